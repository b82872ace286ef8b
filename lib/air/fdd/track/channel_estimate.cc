// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimate.h"
#include "air/path_tracker.h"
#include "pilot_errors.h"

namespace gr::tfci::air::fdd {
namespace {

constexpr std::size_t most_misfit_slots = 4;

//! Each slot's gain, measured on its pilots and scaled so that noise has a power of 1.
//! Row path x antennas + antenna belongs to that finger and antenna.
std::vector<slot_values> slot_pilots(const std::vector<symbol_values>& symbols,
                                     const link_layout& layout,
                                     int antennas)
{
    const float scale = 1 / std::sqrt(static_cast<float>(layout.pilot_symbols));
    std::vector<slot_values> pilots(symbols.size() * antennas);
    for (std::size_t path = 0; path < symbols.size(); ++path)
        for (int slot = 0; slot < frame_slots; ++slot) {
            const auto match = [&](const symbol_values& x, int antenna) {
                const int first = slot * slot_symbols;
                return scale * correlation_of(&x[first], &layout.pilots[antenna][first],
                                              layout.pilot_symbols);
            };
            sample& first = pilots[path * antennas][slot];
            first = match(symbols[path], 0);
            if (antennas == 1)
                continue;
            // At an odd offset the two antennas' patterns are not orthogonal within a
            // slot, so their gains are solved together by least squares.
            const float overlap = scale * match(layout.pilots[0], 1).real();
            sample& second = pilots[path * antennas + 1][slot];
            second =
                (match(symbols[path], 1) - overlap * first) / (1 - overlap * overlap);
            first -= overlap * second;
        }
    return pilots;
}

bool hears_second_antenna(const std::vector<slot_values>& pilots_of_two)
{
    std::array<float, 2> strongest{};
    for (std::size_t i = 0; i < pilots_of_two.size(); ++i)
        strongest[i % 2] = std::max(strongest[i % 2], power_of(pilots_of_two[i]));
    // A channel whose phase turns leaks a little of the first antenna into the second.
    constexpr float first_over_leak = 50; // A ratio of powers.
    return strongest[1] > std::max(least_path_power, strongest[0] / first_over_leak);
}

bool fills_most_slots(const std::vector<slot_values>& pilots, const frame_gap& gap)
{
    // The median slot must have this share of the mean pilot power. A larger share would
    // reject more frames that are mostly silent, but also more that only fade.
    constexpr float least_share = 0.125F;
    std::vector<float> power(frame_slots);
    for (const slot_values& path : pilots)
        for (int slot = 0; slot < frame_slots; ++slot)
            power[slot] += std::norm(path[slot]) - 1;
    power.erase(power.begin() + gap.first, power.begin() + gap.first + gap.slots);
    const float mean = sum_of(power) / static_cast<float>(power.size());
    return median_of(power) > least_share * mean;
}

void set_gains(std::vector<finger>& fingers,
               const std::vector<slot_values>& pilots,
               const link_layout& layout,
               slot_set ignored)
{
    const auto count = static_cast<float>(layout.pilot_symbols);
    const float sent_share = static_cast<float>(layout.sent_slots()) / frame_slots;
    const std::size_t antennas = pilots.size() / fingers.size();
    const std::vector<symbol_values> gains =
        estimate_gains(pilots, layout.pilot_symbols, ignored);
    for (std::size_t path = 0; path < fingers.size(); ++path) {
        float power = 0;
        fingers[path].gains.clear();
        for (std::size_t row = path * antennas; row < (path + 1) * antennas; ++row) {
            power += power_of(pilots[row]) / sent_share - 1; // Less the noise's 1.
            symbol_values& own = fingers[path].gains.emplace_back(gains[row]);
            // The gains go from the scale of a slot's pilots to that of one symbol.
            for (int i = 0; i < frame_symbols; ++i)
                own[i] *= ignored[i / slot_symbols] ? 0 : 1 / std::sqrt(count);
        }
        fingers[path].pilot_power = std::max(least_snr, power) / count;
    }
}

} // namespace

std::variant<channel_fit, reason> estimate_channel(std::vector<finger>& fingers,
                                                   const link_layout& layout)
{
    std::vector<symbol_values> symbols(fingers.size());
    for (std::size_t i = 0; i < fingers.size(); ++i)
        sum_runs(symbols[i].data(), fingers[i].chips.data(), frame_symbols, symbol_chips);
    std::vector<slot_values> pilots = slot_pilots(symbols, layout, layout.antennas());
    if (layout.antennas() == 2 && !hears_second_antenna(pilots))
        pilots = slot_pilots(symbols, layout, 1);
    if (!fills_most_slots(pilots, layout.gap))
        return reason::no_pilot;

    // The gap's slots are ignored from the start. A compressed frame may lose no others,
    // since a slot that does not fit may mean a longer gap, which moves the TFCI's bits.
    slot_set ignored = ((1U << layout.gap.slots) - 1) << layout.gap.first;
    const std::size_t most_ignored = ignored.any() ? ignored.count() : most_misfit_slots;
    // A slot that does not fit spoils its neighbours' estimates, so the worst goes first.
    while (ignored.count() <= most_ignored) {
        set_gains(fingers, pilots, layout, ignored);
        const pilot_errors errors(fingers, symbols, layout, ignored);
        if (const std::optional<int> slot = errors.worst_misfit())
            ignored.set(*slot);
        else if (errors.frame_fits())
            return channel_fit{ residual_hz(pilots, ignored), errors.noise(),
                                errors.pilot_snr() };
        else
            break;
    }
    return reason::pilot_misfit;
}

} // namespace gr::tfci::air::fdd
