// SPDX-License-Identifier: GPL-3.0-or-later
#include "acquisition.h"
#include "coarse_search.h"
#include "front_end.h"

#include <volk/volk.h>

#include <algorithm>
#include <map>

namespace gr::tfci::air {
namespace {

//! 1.6 ms of control channel: enough at an Eb/N0 of 12 dB, and too short to drift.
constexpr int control_symbols = 24;
constexpr int sync_slots = 28;
constexpr int groups = 64;

//! The power of 256 chips at a time in a window, with one carrier offset taken out.
class symbol_meter
{
public:
    symbol_meter(const samples& x, int time, double carrier_hz) : d_chips(symbol_chips)
    {
        for (int i = 0; i < symbol_chips; ++i)
            d_chips[i] = x[time + 2 * i];
        rotate(d_chips.data(), d_chips.data(), symbol_chips, 0,
               -2 * M_PI * carrier_hz / chip_rate);
    }

    //! Noise gives 1.
    float power(const sample* code) const
    {
        sample sum;
        volk_32fc_x2_conjugate_dot_prod_32fc(&sum, d_chips.data(), code, symbol_chips);
        return std::norm(sum) / symbol_samples;
    }

private:
    samples d_chips;
};

struct frame_guess {
    float power;
    int group;
    int first_slot; //!< How many slots after the peak the frame starts.
};

//! Step 2: the likeliest code groups and frame starts, from the secondary codes.
std::vector<frame_guess> guess_frames(const samples& x, const search_peak& peak)
{
    static const std::vector<samples> codes = [] {
        std::vector<samples> all(16);
        for (int i = 0; i < 16; ++i)
            all[i] = secondary_sync(i);
        return all;
    }();
    std::array<std::array<float, 16>, frame_slots> power{};
    for (int slot = 0; slot < sync_slots; ++slot) {
        const symbol_meter meter(x, window_lead + peak.time + slot * slot_samples,
                                 peak.carrier_hz);
        for (int i = 0; i < 16; ++i)
            power[slot % frame_slots][i] += meter.power(codes[i].data());
    }
    std::vector<frame_guess> guesses;
    for (int group = 0; group < groups; ++group)
        for (int first = 0; first < frame_slots; ++first) {
            guesses.push_back({ 0, group, first });
            for (int slot = 0; slot < frame_slots; ++slot)
                guesses.back().power += power[(first + slot) % frame_slots]
                                             [secondary_sync_index(group, slot)];
        }
    constexpr int kept = 3;
    std::partial_sort(guesses.begin(), guesses.begin() + kept, guesses.end(),
                      [](const auto& a, const auto& b) { return a.power > b.power; });
    guesses.resize(kept);
    return guesses;
}

//! Step 3: the P-CPICH's power and the primary code, for the best code of the group.
std::pair<float, int> best_code(const samples& x, int start, double carrier_hz, int group)
{
    constexpr int symbols = 2 * control_symbols;
    std::vector<symbol_meter> meters;
    meters.reserve(symbols);
    for (int i = 0; i < symbols; ++i)
        meters.emplace_back(x, start + i * symbol_samples, carrier_hz);
    std::pair<float, int> best;
    for (int primary = 8 * group; primary < 8 * group + 8; ++primary) {
        const samples code = downlink_scrambling(primary, symbols * symbol_chips);
        float power = 0;
        for (int i = 0; i < symbols; ++i)
            power += meters[i].power(&code[i * symbol_chips]) / symbols;
        best = std::max(best, { power, primary });
    }
    return best;
}

} // namespace

std::vector<acquired> find_signal(const samples& window, const link_layout& layout)
{
    const samples x = limited(window);
    if (x.empty())
        return {};
    std::vector<search_symbol> symbols(control_symbols);
    for (int i = 0; i < control_symbols; ++i)
        symbols[i] = { &layout.control[i * symbol_chips],
                       window_lead + i * symbol_samples };
    rake probe(layout);
    for (const search_peak& peak : coarse_search(x, symbols, frame_samples, 2))
        if (const auto seen = probe.confirm(
                window.data(), { 0.0 + window_lead + peak.time, 0, peak.carrier_hz }))
            return { { layout.scrambling_code, *seen } };
    return {};
}

std::vector<acquired> search_cells(const samples& window)
{
    const samples x = limited(window);
    if (x.empty())
        return {};
    const samples primary = primary_sync();
    std::vector<search_symbol> symbols(sync_slots);
    for (int slot = 0; slot < sync_slots; ++slot)
        symbols[slot] = { primary.data(), window_lead + slot * slot_samples };

    // Step 1: slot starts. Each code keeps its strongest, as paths show up one by one.
    std::map<int, search_peak> candidates;
    for (const search_peak& peak : coarse_search(x, symbols, slot_samples, 48))
        for (const frame_guess& guess : guess_frames(x, peak)) {
            const int start = window_lead + peak.time + guess.first_slot * slot_samples;
            const auto [power, code] = best_code(x, start, peak.carrier_hz, guess.group);
            if (power > 1.9F && power > candidates[code].power) // Six sigma above noise.
                candidates[code] = { start, peak.carrier_hz, power };
        }

    std::vector<acquired> cells;
    for (const auto& [code, peak] : candidates)
        if (const auto seen =
                rake(downlink_layout(code, {}))
                    .confirm(window.data(), { 0.0 + peak.time, 0, peak.carrier_hz }))
            cells.push_back({ code, *seen });
    std::sort(cells.begin(), cells.end(),
              [](const auto& a, const auto& b) { return a.seen.power > b.seen.power; });
    return cells;
}

} // namespace gr::tfci::air
