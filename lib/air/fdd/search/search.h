// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/period_meter.h"
#include "sync_search.h"

namespace gr::tfci::air::fdd {

using sighting = basic_sighting<link_target, frame_timing>;

/*!
 * Finds the signals in a window of samples.
 *
 * Candidates come from pilot_search if the scrambling code is known, and from sync_search
 * if it is not. A candidate becomes a sighting only if a rake can take a whole frame
 * there. Windows without a sighting go to a period_meter, which notices a wrong sample
 * rate. The constructor plans all the FFTs.
 */
class search
{
public:
    //! It will serve any target on the same link as \p example.
    search(const link_target& example, double resolution_samples);

    //! The signals that match \p target, the strongest first. For any_cell, only the
    //! likeliest \p most_cells candidates are tried.
    std::vector<sighting>
    find(const window& input, const link_target& target, std::size_t most_cells);

    //! Looks for any cell with frames cut from their middle, since a short recording may
    //! hold only the end of one frame and the start of the next.
    std::vector<sighting> find_in_halves(const window& input);

    //! Every cell near the carrier and clock of a \p known one, however weak its SCH.
    std::vector<sighting> find_neighbours(const window& input, const sighting& known);

    //! Looks for a \p known signal a whole number of frames from where it was seen.
    std::optional<sighting> find_again(const window& input, const sighting& known);

    //! Looks for a \p known signal at its old carrier but at any timing, as after a
    //! discontinuity. It is more sensitive than find().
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
    rake d_probe; // Confirms the candidates.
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
