// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sync_search.h"

namespace gr::tfci::air::tdd {

/*!
 * Fits the clock, the carrier and the frame's edge to a candidate's subframes in the
 * levelled() window \p x. It gives nothing unless their phases follow the quadruples,
 * which those of a signal that repeats every 5 or 10 ms cannot.
 */
std::optional<frame_timing> find_frame(const samples& x, const candidate& found);

} // namespace gr::tfci::air::tdd
