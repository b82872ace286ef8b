// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "rake.h"

namespace gr::tfci::air {

//! A search looks for a frame that starts in the 76800 samples after this many.
constexpr int window_lead = 2 * slot_correlator::margin + 64;
//! And so takes two frames of samples, with room on both sides.
constexpr int window_samples = 2 * frame_samples + 2 * window_lead;

//! A signal that a search found. Its timing counts from the window's first sample.
struct acquired {
    int scrambling_code;
    sighting seen;
};

//! Finds a known signal by its control channel. It needs no synchronisation channel.
std::vector<acquired> find_signal(const samples& window, const link_layout& layout);

//! Finds cells by slot, then frame and code group, then code, strongest first.
std::vector<acquired> search_cells(const samples& window);

} // namespace gr::tfci::air
