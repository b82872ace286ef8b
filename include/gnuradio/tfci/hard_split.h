// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/api.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

/*!
 * \brief Punctures the DCH's and the DSCH's mother words, and merges them into one word.
 *
 * \p dch_bits is the DCH's share of the 10 information bits, from 1 to 9. The word has
 * 32 bits, or 30 with \p draft, the first proposal's scheme. All four hard-split blocks
 * obey a tags::split tag on any input, and pass it on.
 */
class TFCI_API hard_split_puncturer_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<hard_split_puncturer_bb>;
    static sptr make(int dch_bits,
                     bool draft = false,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

//! \brief The inverse of hard_split_puncturer_bb: two soft mother words, zeros inserted.
class TFCI_API hard_split_depuncturer_ff : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<hard_split_depuncturer_ff>;
    static sptr make(int dch_bits,
                     bool draft = false,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

//! \brief Two mother encoders and the puncturer: a DCH and a DSCH value to one word.
class TFCI_API hard_split_encoder_sb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<hard_split_encoder_sb>;
    static sptr make(int dch_bits,
                     bool draft = false,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    //! Acts at a word boundary. The first word in the new ratio is tagged tags::split.
    virtual void set_dch_bits(int dch_bits) = 0;
    virtual int dch_bits() const = 0;
};

/*!
 * \brief The depuncturer and two decoders: one soft word to a DCH and a DSCH value.
 *
 * The outputs are the two values and, if connected, their confidences and then their
 * validities.
 */
class TFCI_API hard_split_decoder_fs : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<hard_split_decoder_fs>;
    static sptr make(int dch_bits,
                     bool draft = false,
                     bool invert = false,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    //! Acts at a word boundary; or at its tag, if the encoder is given the same value.
    virtual void set_dch_bits(int dch_bits) = 0;
    virtual int dch_bits() const = 0;

    //! Acts at a word boundary.
    virtual void set_invert(bool invert) = 0;
};

} // namespace gr::tfci
