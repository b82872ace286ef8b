// SPDX-License-Identifier: GPL-3.0-or-later
#include "pilot_errors.h"

#include <numeric>

namespace gr::tfci::air::fdd {
namespace {

// In a clean signal the estimate's own errors exceed the noise. So the errors may have
// these shares of the pilot's power, in one slot and over the frame.
constexpr float slot_error_share = 0.25F;
constexpr float frame_error_share = 0.1F;

//! The level that the mean power of \p count noise symbols passes once in 10^5. The cube
//! root of such a mean is nearly Gaussian (Wilson and Hilferty), and a Gaussian has that
//! chance of lying 4.3 standard deviations out.
float noise_bound(int count)
{
    constexpr double deviations = 4.3;
    const double variance = 1.0 / (9 * count);
    return static_cast<float>(
        std::pow(1 - variance + deviations * std::sqrt(variance), 3));
}

} // namespace

pilot_errors::pilot_errors(const std::vector<finger>& fingers,
                           const std::vector<symbol_values>& symbols,
                           const link_layout& layout,
                           slot_set ignored)
    : d_pilot_symbols(layout.pilot_symbols),
      d_slots(static_cast<int>(frame_slots - ignored.count()))
{
    for (const finger& path : fingers)
        d_total_power += path.pilot_power;
    for (const finger& path : fingers)
        d_mean_power += path.pilot_power * path.pilot_power / d_total_power;
    for (int symbol = 0; symbol < frame_symbols; ++symbol)
        if (symbol % slot_symbols < d_pilot_symbols && !ignored[symbol / slot_symbols])
            add_symbol(fingers, symbols, layout, symbol);
}

void pilot_errors::add_symbol(const std::vector<finger>& fingers,
                              const std::vector<symbol_values>& symbols,
                              const link_layout& layout,
                              int symbol)
{
    const int slot = symbol / slot_symbols;
    const auto count = static_cast<float>(d_pilot_symbols);
    const float from_middle = static_cast<float>(symbol % slot_symbols) - (count - 1) / 2;
    std::array<sample, 2> combined{};
    for (std::size_t i = 0; i < fingers.size(); ++i) {
        const std::vector<symbol_values>& gains = fingers[i].gains;
        sample expected;
        for (std::size_t antenna = 0; antenna < gains.size(); ++antenna)
            expected += gains[antenna][symbol] * layout.pilots[antenna][symbol];
        const sample error = symbols[i][symbol] - expected;

        const float power = std::norm(error) * fingers[i].pilot_power / d_total_power;
        d_error_power[slot] += power / count;
        d_place_error_power[symbol % slot_symbols] += power / static_cast<float>(d_slots);
        d_turn[slot] += (error * std::conj(expected)).imag() * from_middle;
        d_turn_weight[slot] += std::norm(expected * from_middle);
        for (std::size_t antenna = 0; antenna < gains.size(); ++antenna) {
            combined[antenna] += std::conj(gains[antenna][symbol]) * error;
            d_combined_weight += std::norm(gains[antenna][symbol]);
        }
    }
    d_combined_error[symbol % slot_symbols] +=
        std::norm(combined[0]) + std::norm(combined[1]);
}

std::optional<int> pilot_errors::worst_misfit() const
{
    const int worst = index_of_max(d_error_power);
    const float limit =
        std::max(noise_bound(d_pilot_symbols), 1 + slot_error_share * d_mean_power);
    return d_error_power[worst] > limit ? std::optional(worst) : std::nullopt;
}

bool pilot_errors::frame_fits() const
{
    const float limit = std::max(noise_bound(d_slots * d_pilot_symbols),
                                 1 + frame_error_share * d_mean_power);
    const float sum = std::accumulate(d_error_power.begin(), d_error_power.end(), 0.0F);
    return sum <= static_cast<float>(d_slots) * limit && !turns_inside_slots();
}

/*!
 * Whether the pilots of some run of slots turn against their estimate. That is what a
 * carrier alias leaves behind, and it shows in far more noise than the errors' power.
 */
bool pilot_errors::turns_inside_slots() const
{
    // A turn counts only if it is both too large for noise and fast enough to matter.
    constexpr float least_deviations = 5;
    constexpr double least_hz = 400;
    constexpr auto least_slope =
        static_cast<float>(2 * M_PI * least_hz * symbol_chips / chip_rate);
    for (int first = 0; first < frame_slots; ++first) {
        float turn = d_turn[first], weight = d_turn_weight[first];
        for (int last = first + 1; last < frame_slots; ++last) {
            turn += d_turn[last];
            weight += d_turn_weight[last];
            if (std::abs(turn) >
                std::max(least_slope * weight, least_deviations * std::sqrt(weight / 2)))
                return true;
        }
    }
    return false;
}

float pilot_errors::pilot_snr() const
{
    constexpr float most_snr = 1e6F; // 60 dB, which keeps a clean signal's finite.
    float error = sum_of(d_combined_error.data(), slot_symbols);
    if (d_pilot_symbols == slot_symbols) // The SCH lies on the worst place.
        error = (error - d_combined_error[index_of_max(d_combined_error)]) *
                slot_symbols / (slot_symbols - 1);
    const float power = d_combined_weight / static_cast<float>(d_slots * d_pilot_symbols);
    return power / std::max(error / d_combined_weight, power / most_snr);
}

noise_levels pilot_errors::noise() const
{
    // The errors of one slot, or of one place in the slots, are means of few symbols.
    // They count as extra noise only above these multiples of the usual noise.
    constexpr float least_slot_factor = 2.5F, least_place_factor = 1.6F;
    constexpr float least_noise_power = 1e-3F;
    noise_levels noise{ std::max(least_noise_power,
                                 sum_of(d_combined_error.data(), slot_symbols) /
                                     d_combined_weight) };
    for (int symbol = 0; symbol < frame_symbols; ++symbol) {
        const float of_slot = d_error_power[symbol / slot_symbols] / noise.usual;
        const float of_place = d_place_error_power[symbol % slot_symbols] / noise.usual;
        noise.factors[symbol] = std::max(of_slot > least_slot_factor ? of_slot : 1,
                                         of_place > least_place_factor ? of_place : 1);
    }
    return noise;
}

} // namespace gr::tfci::air::fdd
