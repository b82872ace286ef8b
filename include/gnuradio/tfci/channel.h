// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/code.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

/*!
 * \brief The simulator's channel, from unpacked bits to log-likelihood ratios.
 *
 * \p code gives a word's length and the bits that share its energy. The other arguments
 * are those of simulation_settings. Each word fades independently of the one before it.
 */
class TFCI_API channel_bf : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<channel_bf>;
    static sptr make(const code& code,
                     double ebn0_db,
                     const std::string& modulation = "bpsk",
                     bool hard = false,
                     const std::string& channel = "awgn",
                     double speed_kmh = 30,
                     const std::string& timing = "fdd",
                     int paths = 1,
                     double eb_bits = 0,
                     std::uint64_t seed = 1,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    //! Each setter acts at a word boundary. A bad value throws, and the old one stays.
    virtual void set_ebn0_db(double ebn0_db) = 0;
    virtual void set_hard(bool hard) = 0;
    virtual void set_channel(const std::string& channel) = 0;
    virtual void set_speed_kmh(double speed_kmh) = 0;
};

/*!
 * \brief The same channel, from unpacked bits to noisy "8psk" or "qpsk" symbols.
 *
 * The optional second output is each symbol's gain. A word must fill its last symbol.
 */
class TFCI_API channel_bc : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<channel_bc>;
    static sptr make(const code& code,
                     double ebn0_db,
                     const std::string& modulation = "8psk",
                     const std::string& channel = "awgn",
                     double speed_kmh = 30,
                     const std::string& timing = "fdd",
                     int paths = 1,
                     double eb_bits = 0,
                     std::uint64_t seed = 1,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    //! Each setter acts at a word boundary. A bad value throws, and the old one stays.
    virtual void set_ebn0_db(double ebn0_db) = 0;
    virtual void set_channel(const std::string& channel) = 0;
    virtual void set_speed_kmh(double speed_kmh) = 0;

    //! The variance of a complex noise sample, as psk8_demapper_cf takes it.
    virtual float noise_power() const = 0;
};

} // namespace gr::tfci
