// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync_search.h"

namespace gr::tfci::air::tdd {

/*!
 * Fits the clock, the carrier and the frame's edge to a candidate's subframes in the
 * levelled() window \p x.
 *
 * The clock is the one that gives the midambles and SYNC-DLs the most energy. A carrier
 * error also turns the SYNC-DL against the midamble, so the carrier and the edge are
 * chosen together, by how well those phases follow the quadruples. There is no result
 * unless they clearly do, which rules out a signal that repeats every 5 or 10 ms.
 */
std::optional<frame_timing> find_frame(const samples& x, const candidate& found);

} // namespace gr::tfci::air::tdd
