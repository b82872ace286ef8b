// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/period_meter.h"
#include "sync_search.h"

namespace gr::tfci::air::fdd {

using sighting = basic_sighting<link_target, frame_timing>;

//! A function from a window to the signals in it. The constructor plans all its FFTs.
class search
{
public:
    //! It will serve any target on the same link as \p example.
    search(const link_target& example, double resolution_samples);

    //! The strongest first. For any_cell, it tries \p most_cells of the likeliest.
    std::vector<sighting>
    find(const window& input, const link_target& target, std::size_t most_cells);

    //! Any cell, in a recording that ends with one frame's first half.
    std::vector<sighting> find_in_halves(const window& input);

    //! Every cell near the carrier and clock of a \p known one, however weak its SCH.
    std::vector<sighting> find_neighbours(const window& input, const sighting& known);

    //! Looks for a \p known signal again, some frames later.
    std::optional<sighting> find_again(const window& input, const sighting& known);

    //! The same at any timing, as after an overflow. It is more sensitive than find().
    std::optional<sighting> find_moved(const window& input, const sighting& known);

    //! The true sample rate over the stated one, if that is why searches fail.
    std::optional<double> rate_ratio() const { return d_period.ratio_beyond(most_drift); }
    void forget_rate() { d_period.reset(); }

private:
    std::optional<sighting>
    confirm(const window& input, const link_target& target, frame_timing timing);
    std::optional<sighting>
    confirm(const window& input, link_target target, const candidate& found);

    pilot_search d_pilot_search;
    std::optional<sync_search> d_sync_search;
    period_meter d_period;
    rake d_probe;
};

//! The parts of FDD, for a synchroniser and a survey.
struct link_parts {
    using target = link_target;
    using timing = frame_timing;
    using frame = tracked_frame;
    using tracker = rake;
    using search = fdd::search;
    static constexpr int search_window_samples = fdd::search_window_samples;
    static constexpr double chip_rate = fdd::chip_rate;
    static constexpr double block_seconds = 0.5e-3;

    static link_target every_cell() { return { false, any_cell }; }

    //! The same signal, with its frames cut at the offset of \p wanted.
    static sighting recut(sighting seen, const link_target& wanted);
};

} // namespace gr::tfci::air::fdd
