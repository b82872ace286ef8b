// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/digital/constellation.h>
#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

/*!
 * \brief Fits a mother word to 8PSK: 6, 12, 24 or 48 bits for 1 to 10 information bits.
 *
 * \p mode "puncture" takes the mother word of tdd-8psk, and "repeat" that of
 * tdd-8psk-repeat.
 */
class TFCI_API psk8_repeater_puncturer_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<psk8_repeater_puncturer_bb>;
    static sptr make(int bits,
                     const std::string& mode = "puncture",
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

//! \brief The inverse of psk8_repeater_puncturer_bb: sums repeats and inserts zeros.
class TFCI_API psk8_combiner_ff : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<psk8_combiner_ff>;
    static sptr make(int bits,
                     const std::string& mode = "puncture",
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

//! \brief Unpacked bits to the "8psk" or "qpsk" symbols of TS 25.223.
class TFCI_API psk8_mapper_bc : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<psk8_mapper_bc>;
    static sptr make(const std::string& modulation = "8psk",
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

/*!
 * \brief Symbols to exact log-likelihood ratios, ln P(1)/P(0), in the order sent.
 *
 * The optional second input is the complex channel gain of each symbol; without it the
 * gain is 1. \p noise_power is the variance of a complex noise sample.
 */
class TFCI_API psk8_demapper_cf : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<psk8_demapper_cf>;
    static sptr make(float noise_power = 1,
                     const std::string& modulation = "8psk",
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    virtual void set_noise_power(float noise_power) = 0;
    virtual float noise_power() const = 0;
};

/*!
 * \brief Decodes each word straight from its symbols, by decoder::decode_symbols().
 *
 * The optional second input is the complex gain of each symbol. The outputs are those of
 * ifht_decoder_fs. A word must fill its last symbol.
 */
class TFCI_API psk8_decoder_cs : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<psk8_decoder_cs>;
    static sptr make(const code& code,
                     const std::vector<int>& allowed = {},
                     std::optional<double> false_alarm = std::nullopt,
                     const std::string& modulation = "8psk",
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    //! Each setter acts at a word boundary. A bad value throws, and the old one stays.
    virtual void set_allowed(const std::vector<int>& allowed) = 0;
    virtual void set_false_alarm(std::optional<double> false_alarm) = 0;
};

//! The "8psk" or "qpsk" points of TS 25.223. The earlier bit is the more significant.
TFCI_API gr::digital::constellation_sptr
tdd_constellation(const std::string& modulation = "8psk");

} // namespace gr::tfci
