// SPDX-License-Identifier: GPL-3.0-or-later
#include "search.h"

namespace gr::tfci::air::fdd {

sighting link_parts::recut(sighting seen, const link_target& wanted)
{
    seen.timing.start +=
        seen.timing.period() * (wanted.offset - seen.target.offset) / frame_symbols;
    seen.target.offset = wanted.offset;
    return seen;
}

search::search(const link_target& example, double resolution_samples)
    : d_period(frame_samples),
      d_probe(example, resolution_samples)
{
    if (!example.is_uplink)
        d_sync_search.emplace();
}

std::vector<sighting>
search::find(const window& input, const link_target& target, std::size_t most_cells)
{
    const samples x = limited(input.x);
    if (x.empty())
        return {};
    std::vector<sighting> found;
    if (target.scrambling_code == any_cell) {
        std::vector<candidate> cells = d_sync_search.value().find(x);
        keep_strongest(cells, most_cells);
        for (candidate& cell : cells) {
            cell.timing.start += cell.timing.period() * target.offset / frame_symbols;
            if (const auto seen = confirm(input, target, cell))
                found.push_back(*seen);
        }
    } else {
        for (const candidate& frame : d_pilot_search.find(x, target))
            if (const auto seen = confirm(input, target, frame)) {
                found.push_back(*seen);
                break;
            }
    }
    if (found.empty())
        d_period.add(x);
    else
        d_period.reset();
    std::sort(found.begin(), found.end(),
              [](const sighting& a, const sighting& b) { return a.ec_io > b.ec_io; });
    return found;
}

std::vector<sighting> search::find_in_halves(const window& input)
{
    return find(input, { false, any_cell, 0, frame_symbols / 2 }, 1);
}

std::vector<sighting> search::find_neighbours(const window& input, const sighting& known)
{
    const samples x = limited(input.x);
    if (x.empty())
        return {};
    frame_timing timing = known.timing;
    timing.carrier_hz -= input.tuning_hz;
    std::vector<sighting> found;
    for (const candidate& cell : d_pilot_search.sweep_codes(x, timing))
        if (const auto seen = confirm(input, { false, any_cell }, cell))
            found.push_back(*seen);
    return found;
}

std::optional<sighting> search::find_again(const window& input, const sighting& known)
{
    return confirm(input, known.target, known.timing);
}

std::optional<sighting> search::find_moved(const window& input, const sighting& known)
{
    const samples x = limited(input.x);
    frame_timing timing = known.timing;
    timing.carrier_hz -= input.tuning_hz;
    if (x.empty() || std::abs(timing.carrier_hz) > search_range_hz)
        return std::nullopt;
    std::optional<sighting> seen =
        confirm(input, known.target, d_pilot_search.find_at(x, known.target, timing));
    // The old drift is kept. One frame gives only a rough fit, whose error would add up
    // as the synchroniser goes back over earlier frames.
    if (seen)
        seen->timing.drift = known.timing.drift;
    return seen;
}

//! A candidate's start and carrier count from the window's, so they are first made
//! absolute.
std::optional<sighting>
search::confirm(const window& input, link_target target, const candidate& found)
{
    target.scrambling_code = found.scrambling_code;
    return confirm(input, target,
                   frame_timing{ found.timing.start + static_cast<double>(input.first),
                                 found.timing.drift,
                                 found.timing.carrier_hz + input.tuning_hz });
}

//! Moves \p timing by whole frames into the window, and has the rake try the frame there.
std::optional<sighting>
search::confirm(const window& input, const link_target& target, frame_timing timing)
{
    timing.move_into(input, rake::margin);
    d_probe.set_target(target);
    const std::optional<tracked_frame> frame = d_probe.confirm(input, timing);
    if (!frame)
        return std::nullopt;
    return sighting{ target, frame->timing,
                     frame->fingers[0].pilot_power / symbol_chips };
}

} // namespace gr::tfci::air::fdd
