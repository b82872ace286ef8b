// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link_layout.h"

namespace gr::tfci::air {

//! 256 chips that are expected \p offset samples after the time searched for.
struct search_symbol {
    const sample* chips;
    int offset;
};

struct search_peak {
    int time;
    double carrier_hz;
    //! The mean over the symbols; noise has 1.
    float power;
};

//! A copy that no burst can dominate, with a mean power of 1. Empty for silence.
samples limited(const samples& x);

/*!
 * Tries each of \p times start times in \p x, at carrier offsets up to 52.5 kHz either
 * way, and adds the symbols' powers. Returns the \p count best peaks, best first.
 */
std::vector<search_peak> coarse_search(const samples& x,
                                       const std::vector<search_symbol>& symbols,
                                       int times,
                                       std::size_t count);

} // namespace gr::tfci::air
