// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "layout.h"

namespace gr::tfci::air::tdd {

//! The 16 chips that a cell's symbols are multiplied by, over and over (TS 25.223 6).
samples spreading_chips(int cell, int sf, int ovsf);

//! The 64 chips of a cell's SYNC-DL, before its phase (TS 25.223 8.1).
samples sync_dl(int cell);

//! The 144 chips of m(\p number), where a slot allows \p count (TS 25.221 5A.2.3).
samples midamble(int cell, int number, int count);

inline samples beacon_midamble(int cell) { return midamble(cell, 1, beacon_midambles); }

//! The phase of the SYNC-DL. \p quadruple is 0 for S1 and 1 for S2, and \p subframe
//! counts from the start of an even frame.
inline sample sync_phase(int quadruple, int subframe)
{
    return sample(
        std::polar(1.0, quadruples.at(quadruple).at(subframe % 4) * M_PI / 180));
}

} // namespace gr::tfci::air::tdd
