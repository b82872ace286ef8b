// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "layout.h"

namespace gr::tfci::air::tdd {

//! Some chips of a subframe, at one sample a chip and without the carrier.
class chip_run
{
public:
    //! Chips \p first to \p end - 1 of a subframe. If the window lacks any of them, the
    //! whole run is silent.
    chip_run(const window& input,
             const frame_timing& timing,
             int subframe,
             int first,
             int end);

    //! The chips from \p chip on. The run is scaled to a mean power of 1, unless silent.
    const sample* at(int chip) const { return &d_chips[chip - d_first]; }

    //! The run's mean power before scaling. It converts a power to the window's units.
    double power_unit() const { return d_power_unit; }

private:
    int d_first;
    samples d_chips;
    double d_power_unit = 0;
};

} // namespace gr::tfci::air::tdd
