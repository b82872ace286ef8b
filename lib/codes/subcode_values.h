// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/plan.h"

#include <gnuradio/tfci/code.h>

namespace gr::tfci {

//! The kernels decode a subcode as an allowed set of the code around it. This class turns
//! their values into the subcode's own.
class subcode_values
{
public:
    explicit subcode_values(const code& code);

    //! Turns a flag for each value of the subcode into a flag for each of the kernels'.
    std::vector<std::uint8_t>
    kernel_flags(const std::vector<std::uint8_t>& allowed) const;

    //! Whether the kernels' lowest value, which wins a tie, is the code's lowest too.
    bool keeps_order() const { return d_keeps_order; }

    //! Turns the kernels' values into the code's. It leaves an unsettled one as it is.
    void translate(short* values, std::size_t count) const;

    //! Decodes a word again, slowly, and gives a tie to the subcode's lowest value. That
    //! is needed unless keeps_order().
    short lowest_best(const kernel::plan& plan, const float* soft) const;

private:
    //! The subcode's value for each of the kernels', or -1. Empty for a whole code.
    std::vector<short> d_own;
    bool d_keeps_order = true;
};

} // namespace gr::tfci
