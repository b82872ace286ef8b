// SPDX-License-Identifier: GPL-3.0-or-later
#include "search.h"
#include "frame_finder.h"

namespace gr::tfci::air::tdd {

search::search(const link_target& example, double resolution_samples)
    : d_period(frame_samples),
      d_probe(example, resolution_samples)
{
}

std::vector<sighting>
search::find_cells(const window& input, int cell, std::size_t most_cells)
{
    const samples x = levelled(input.x);
    std::vector<sighting> found;
    for (const candidate& subframe : d_sync_search.find(x, cell, most_cells)) {
        std::optional<frame_timing> timing = find_frame(x, subframe);
        if (!timing)
            continue;
        timing->start += static_cast<double>(input.first);
        timing->carrier_hz += input.tuning_hz;
        // A carrier step inside a frame can make a wrong edge fit that one frame. So one
        // of the next two frames must fit as well.
        const auto seen = find_again(input, { { subframe.cell }, *timing, 0 });
        if (!seen)
            continue;
        if (tracks_one_of(2, input))
            found.push_back(*seen);
    }
    std::sort(found.begin(), found.end(),
              [](const sighting& a, const sighting& b) { return a.ec_io > b.ec_io; });
    return found;
}

//! Runs the probe on, and says whether it tracks any of its next \p frames.
bool search::tracks_one_of(int frames, const window& input)
{
    for (int frame = 0; frame < frames; ++frame)
        if (d_probe.track(input))
            return true;
    return false;
}

std::vector<sighting>
search::find(const window& input, const link_target& target, std::size_t most_cells)
{
    std::vector<sighting> found = find_cells(input, target.scrambling_code, most_cells);
    // A window without a cell goes to the period meter, in case the sample rate is wrong.
    if (!found.empty())
        d_period.reset();
    else if (const samples x = limited(input.x); !x.empty())
        d_period.add(x);
    return found;
}

std::optional<sighting> search::find_again(const window& input, const sighting& known)
{
    frame_timing timing = known.timing;
    timing.move_into(input, tracker::margin);
    d_probe.set_target(known.target);
    d_probe.expect(timing);
    const std::optional<tracked_frame> frame = d_probe.track(input);
    if (!frame)
        return std::nullopt;
    return sighting{ known.target, frame->timing, frame->ec_io };
}

std::optional<sighting> search::find_moved(const window& input, const sighting& known)
{
    const std::vector<sighting> found =
        find_cells(input, known.target.scrambling_code, 1);
    return found.empty() ? std::nullopt : std::optional(found[0]);
}

} // namespace gr::tfci::air::tdd
