// SPDX-License-Identifier: GPL-3.0-or-later
#include "acquisition.h"
#include "front_end.h"

#include <algorithm>
#include <map>

namespace gr::tfci {

using namespace air;

std::vector<cell>
find_cells(const std::complex<float>* baseband, std::size_t count, double sample_rate)
{
    front_end input(sample_rate);
    input.push(baseband, std::min(count, static_cast<std::size_t>(sample_rate / 10)));
    input.finish(window_samples);

    // Each window meets other interference, so together they find more.
    std::map<int, std::vector<sighting>> sightings;
    const double last = std::max(0.0, input.input_end() - 1.5 * frame_samples);
    for (int start = 0; start <= last; start += 3 * frame_samples / 2) {
        const sample* first = input.at(start - window_lead);
        for (auto [code, seen] : search_cells({ first, first + window_samples })) {
            seen.timing.start += start - window_lead;
            if (sightings.count(code) == 0 ||
                seen.timing.start + frame_samples < input.input_end())
                sightings[code].push_back(seen);
        }
    }

    std::vector<cell> cells;
    for (const auto& [code, all] : sightings) {
        double power = 0, carrier_hz = 0;
        for (const sighting& seen : all) {
            power += (seen.power - 1.0) / static_cast<double>(all.size());
            carrier_hz += seen.timing.carrier_hz / static_cast<double>(all.size());
        }
        const frame_timing& timing = all[0].timing;
        const double start =
            std::fmod(timing.start + 2, frame_samples + timing.drift) - 2;
        cells.push_back({ code, std::llround(std::max(0.0, input.input_sample(start))),
                          carrier_hz, 10 * std::log10(power / slot_chips) });
    }
    std::sort(cells.begin(), cells.end(),
              [](const cell& a, const cell& b) { return a.ec_io_db > b.ec_io_db; });
    return cells;
}

} // namespace gr::tfci
