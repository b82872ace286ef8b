// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "layout.h"

namespace gr::tfci::air::tdd {

//! Some chips of a subframe, at one sample a chip and without the carrier.
class chip_run
{
public:
    //! Chips \p first to \p end - 1 of a subframe. What the window lacks is silent.
    chip_run(const window& input,
             const frame_timing& timing,
             int subframe,
             int first,
             int end);

    //! They are scaled to a mean power of 1, unless they are silent.
    const sample* at(int chip) const { return &d_chips[chip - d_first]; }

    //! What a power of 1 was in the window.
    double power_unit() const { return d_power_unit; }

private:
    int d_first;
    samples d_chips;
    double d_power_unit = 0;
};

} // namespace gr::tfci::air::tdd
