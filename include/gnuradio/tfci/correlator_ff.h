// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tfci/code.h>
#include <gnuradio/tfci/tags.h>

namespace gr::tfci {

//! \brief Gives each soft word's correlation with all 2^k values, lowest value first.
class TFCI_API correlator_ff : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<correlator_ff>;
    static sptr make(const code& code,
                     const std::string& start_tag = tags::start,
                     const std::string& length_tag = tags::length);
};

} // namespace gr::tfci
