// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/track/rake.h"
#include "air/sliding_correlator.h"

namespace gr::tfci::air::fdd {

//! A search tries one frame's worth of starts, and each needs a whole frame after it. The
//! rake needs its margin at both ends.
constexpr int search_window_samples = 2 * frame_samples + 2 * rake::margin;

//! Where a frame may be. Its start counts from the window's first sample.
struct candidate {
    int scrambling_code;
    frame_timing timing;
    //! The correlation's power, scaled so that noise gives about 1.
    float power;
};

/*!
 * Finds a signal by its pilot. It needs no synchronisation channel.
 *
 * It correlates the pilots of two slots with the window at every start and carrier. The
 * strongest peaks are then ranked with the pilots of four more slots.
 *
 * Six pilot symbols are added in phase, so carriers must be tried 1250 Hz apart. That
 * costs as much as adding the powers of six symbols at steps of 7.5 kHz, and is as
 * sensitive as adding those of twelve.
 */
class pilot_search
{
public:
    pilot_search();

    //! The likeliest frames of one signal in a limited() window, 3 for each layout.
    std::vector<candidate> find(const samples& x, const link_target& target);

    //! The likeliest frame at a \p known carrier and drift. With only one carrier to try,
    //! it can afford to add the powers of all 15 slots.
    candidate
    find_at(const samples& x, const link_target& target, const frame_timing& known);

    //! P-CPICH frames of every primary code, at the carrier and drift of a \p known cell.
    std::vector<candidate> sweep_codes(const samples& x, const frame_timing& known);

private:
    sliding_correlator::blocks
    cut_slot(const samples& x, int slot, const frame_timing& known);
    std::vector<candidate> find_in_layout(const samples& x, const link_layout& layout);
    std::vector<candidate> find_peaks(const samples& x, const link_layout& layout);

    sliding_correlator d_correlator;
};

} // namespace gr::tfci::air::fdd
