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
    //! The mean power of its correlations. Noise gives about 1.
    float power;
};

//! A copy that is scaled to a short-term power of 1 throughout, so that a strong burst in
//! another timeslot cannot correlate better than the beacon.
samples levelled(const samples& x);

/*!
 * Finds where subframes start, and which cell sent them.
 *
 * It correlates the SYNC-DL codes at every start and on a grid of carriers, and keeps the
 * highest peaks. A SYNC-DL names a group of four cells. The beacon's midamble, which lies
 * just before it, then tells those four apart.
 */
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
    std::vector<samples> d_sync_patterns; // One for each group of cells.
    std::vector<samples> d_midambles;     // One for each cell, from stuffed().
};

} // namespace gr::tfci::air::tdd
