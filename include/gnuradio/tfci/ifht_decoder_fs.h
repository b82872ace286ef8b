// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

/*!
 * \brief Decodes each word of soft bits into its most likely value.
 *
 * The outputs are the value (short) and, if connected, its confidence (float) and
 * validity (byte). The parameters are those of gr::tfci::decoder.
 */
class TFCI_API ifht_decoder_fs : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ifht_decoder_fs>;

    static sptr make(const code& code,
                     const std::vector<int>& allowed = {},
                     std::optional<double> false_alarm = std::nullopt,
                     bool invert = false,
                     const std::string& kernel = "auto",
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    //! Each setter acts at a word boundary. A bad value throws, and the old one stays.
    virtual void set_allowed(const std::vector<int>& allowed) = 0;
    virtual void set_false_alarm(std::optional<double> false_alarm) = 0;
    virtual void set_invert(bool invert) = 0;

    //! The name of the kernel in use.
    virtual std::string kernel() const = 0;
};

} // namespace gr::tfci
