// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

/*!
 * \brief Decodes each word of log-likelihood ratios, and says how sure its value is.
 *
 * The outputs are the value (short) and, if connected, its probability (float), the
 * runner-up (short), and the information bits' ratios (a vector of k floats). See
 * decoder::posterior().
 */
class TFCI_API posterior_decoder_fs : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<posterior_decoder_fs>;

    static sptr make(const code& code,
                     const std::vector<int>& allowed = {},
                     double scale = 1,
                     bool invert = false,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);

    //! Each setter acts at a word boundary. A bad value throws, and the old one stays.
    virtual void set_allowed(const std::vector<int>& allowed) = 0;
    virtual void set_scale(double scale) = 0;
    virtual void set_invert(bool invert) = 0;
};

} // namespace gr::tfci
