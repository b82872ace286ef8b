// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/code.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

/*!
 * \brief Encodes each value into a word of unpacked bits, b_0 first.
 *
 * A value that the code lacks is sent as 0, and its word is tagged tags::error.
 */
class TFCI_API encoder_sb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder_sb>;

    static sptr make(const code& code,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

} // namespace gr::tfci
