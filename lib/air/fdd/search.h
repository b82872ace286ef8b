// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/history.h"
#include "air/period_meter.h"
#include "sync_search.h"

namespace gr::tfci::air::fdd {

//! A frame that a search found, and that a rake could track.
struct sighting {
    link_target target;
    frame_timing timing;
    //! On the strongest path, over 256 chips and over all received power.
    float pilot_power;
};

//! The window of a search whose first start is \p first_start.
window search_window(const history& input, std::int64_t first_start);

//! A function from a window to the signals in it. All its FFTs are planned when it is
//! made.
class search
{
public:
    //! It will serve any target on the same link as \p example.
    search(const link_target& example, double resolution_samples);

    //! The strongest first. For any_cell, it tries \p most_cells of the likeliest.
    std::vector<sighting>
    find(const window& input, const link_target& target, std::size_t most_cells);

    //! Every cell near the carrier and clock of a \p known one, however weak its SCH.
    std::vector<sighting> find_neighbours(const window& input, const sighting& known);

    //! Looks for a \p known signal again, some frames later.
    std::optional<sighting> find_again(const window& input, const sighting& known);

    //! The same at any timing, as after an overflow. It hears a weaker signal than
    //! find().
    std::optional<sighting> find_moved(const window& input, const sighting& known);

    //! The true sample rate over the stated one, if that is why searches fail.
    std::optional<double> rate_ratio() const;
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

} // namespace gr::tfci::air::fdd
