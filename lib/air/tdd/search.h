// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/period_meter.h"
#include "sync_search.h"

namespace gr::tfci::air::tdd {

using sighting = basic_sighting<link_target, frame_timing>;

/*!
 * Finds the cells in a window. sync_search proposes subframes, find_frame() fits a frame
 * to each, and a tracker of the search's own, the probe, must then accept that frame.
 * All FFTs are planned in the constructor.
 */
class search
{
public:
    search(const link_target& example, double resolution_samples);

    //! Gives the strongest cell first. For any_cell, it tries the \p most_cells
    //! likeliest.
    std::vector<sighting>
    find(const window& input, const link_target& target, std::size_t most_cells);

    //! Looks for a \p known cell at its known timing and carrier, in another window.
    std::optional<sighting> find_again(const window& input, const sighting& known);

    //! Looks for a \p known cell at any timing and carrier. This is far cheaper than a
    //! search for any cell.
    std::optional<sighting> find_moved(const window& input, const sighting& known);

    // Only FDD needs these two further searches. In TDD, find() hears all they could.
    static std::vector<sighting> find_in_halves(const window& /*input*/) { return {}; }
    static std::vector<sighting> find_neighbours(const window& /*input*/,
                                                 const sighting& /*known*/)
    {
        return {};
    }

    //! The true sample rate over the stated one, if that is why searches fail.
    std::optional<double> rate_ratio() const
    {
        return d_period.ratio_beyond(frame_timing::most_drift);
    }
    void forget_rate() { d_period.reset(); }

private:
    std::vector<sighting>
    find_cells(const window& input, int cell, std::size_t most_cells);

    bool tracks_one_of(int frames, const window& input);

    sync_search d_sync_search;
    period_meter d_period;
    tracker d_probe;
};

//! The parts of TDD, for a synchroniser and a survey.
struct link_parts {
    using target = link_target;
    using timing = frame_timing;
    using frame = tracked_frame;
    using tracker = tdd::tracker;
    using search = tdd::search;
    static constexpr int search_window_samples = tdd::search_window_samples;
    static constexpr double chip_rate = tdd::chip_rate;
    //! The front end removes the mean of each block of this length. A block spans several
    //! slots, so that a strong slot's mean leaves little DC in its neighbours.
    static constexpr double block_seconds = 3e-3;

    static link_target every_cell() { return { any_cell }; }

    //! A cell's frames can be cut in only one way.
    static sighting recut(const sighting& seen, const link_target& /*wanted*/)
    {
        return seen;
    }
};

} // namespace gr::tfci::air::tdd
