// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/sliding_correlator.h"
#include "tracker.h"

namespace gr::tfci::air::tdd {

//! A search tries one subframe's starts, and checks each on this many subframes.
constexpr int searched_subframes = 8;
constexpr int search_window_samples =
    (searched_subframes + 1) * subframe_samples + 2 * tracker::margin;

//! Where a subframe may be. Its start counts from the window's first sample.
struct candidate {
    int cell;
    frame_timing timing;
    //! Noise gives about 1.
    float power;
};

//! A copy whose power is 1 all along, so that no strong burst outvotes the beacon.
samples levelled(const samples& x);

//! Finds subframes by their SYNC-DL, and each one's cell by the beacon's midamble.
class sync_search
{
public:
    sync_search();

    //! Gives one candidate for each cell, the likeliest first. \p x is levelled(), and
    //! \p cell may be any_cell.
    std::vector<candidate> find(const samples& x, int cell, std::size_t most);

private:
    std::vector<candidate> find_peaks(const samples& x, int first_group, int groups);
    candidate with_best_midamble(const samples& x, const candidate& peak) const;

    sliding_correlator d_correlator;
    std::vector<samples> d_sync_patterns; // [group]
    std::vector<samples> d_midambles;     // [cell], stuffed
};

} // namespace gr::tfci::air::tdd
