// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_estimate.h"
#include "path_tracker.h"
#include "wiener_filter.h"

#include <numeric>

namespace gr::tfci::air::fdd {
namespace {

constexpr std::size_t most_misfit_slots = 4;

using slot_powers = std::array<float, frame_slots>;

//! What the mean of \p count exponentials passes once in 10^5 (Wilson and Hilferty).
float noise_bound(int count)
{
    const double variance = 1.0 / (9 * count);
    return static_cast<float>(std::pow(1 - variance + 4.3 * std::sqrt(variance), 3));
}

class estimator
{
public:
    estimator(std::vector<finger>& fingers, const link_layout& layout)
        : d_fingers(fingers),
          d_layout(layout),
          d_symbols(fingers.size())
    {
        for (std::size_t i = 0; i < fingers.size(); ++i)
            sum_runs(d_symbols[i].data(), fingers[i].chips.data(), frame_symbols,
                     symbol_chips);
        measure_pilots(layout.antennas());
        if (d_antennas == 2 && !hears_second_antenna())
            measure_pilots(1);
    }

    std::optional<channel_fit> run()
    {
        if (!fills_most_slots())
            return std::nullopt;
        slot_set misfits;
        slot_powers errors{};
        // A slot that does not fit spoils its neighbours' estimates, so the worst goes
        // first. Clean signals have errors that are not noise, and those may be a share.
        const float slot_limit =
            std::max(noise_bound(d_layout.pilot_symbols), 1 + 0.25F * usual_power());
        for (;;) {
            set_gains(misfits);
            errors = pilot_errors(misfits);
            const int worst = index_of_max(errors);
            if (errors[worst] <= slot_limit)
                break;
            if (misfits.set(worst).count() > most_misfit_slots)
                return std::nullopt;
        }
        const auto slots = static_cast<int>(frame_slots - misfits.count());
        const float frame_limit = std::max(noise_bound(slots * d_layout.pilot_symbols),
                                           1 + 0.1F * usual_power());
        if (std::accumulate(errors.begin(), errors.end(), 0.0F) > slots * frame_limit ||
            turns_inside_slots())
            return std::nullopt;
        return channel_fit{ residual_hz(d_pilots, misfits), combined_noise() };
    }

private:
    //! Each slot's gain by least squares: at an odd offset the two patterns overlap.
    void measure_pilots(int antennas)
    {
        d_antennas = antennas;
        d_pilots.assign(d_fingers.size() * antennas, {});
        const auto count = static_cast<float>(d_layout.pilot_symbols);
        for (std::size_t path = 0; path < d_fingers.size(); ++path) {
            slot_values* pilots = &d_pilots[path * antennas];
            for (int slot = 0; slot < frame_slots; ++slot) {
                const auto match = [&](const symbol_values& x, int antenna) {
                    return correlation_of(&x[slot * slot_symbols],
                                          &d_layout.pilots[antenna][slot * slot_symbols],
                                          d_layout.pilot_symbols) /
                           std::sqrt(count);
                };
                const sample first = pilots[0][slot] = match(d_symbols[path], 0);
                if (antennas == 1)
                    continue;
                const sample second = match(d_symbols[path], 1);
                const float overlap =
                    match(d_layout.pilots[0], 1).real() / std::sqrt(count);
                pilots[0][slot] = (first - overlap * second) / (1 - overlap * overlap);
                pilots[1][slot] = (second - overlap * first) / (1 - overlap * overlap);
            }
            float power = 0;
            for (int antenna = 0; antenna < antennas; ++antenna)
                power += power_of(pilots[antenna]) - 1;
            d_fingers[path].pilot_power = std::max(0.1F, power) / count;
        }
    }

    bool hears_second_antenna() const
    {
        std::array<float, 2> strongest{};
        for (std::size_t i = 0; i < d_pilots.size(); ++i)
            strongest[i % 2] = std::max(strongest[i % 2], power_of(d_pilots[i]));
        // A turning channel leaks a little of the first antenna into the second.
        return strongest[1] > std::max(path_threshold, strongest[0] / 50);
    }

    bool fills_most_slots() const
    {
        slot_powers power{};
        for (const slot_values& path : d_pilots)
            for (int slot = 0; slot < frame_slots; ++slot)
                power[slot] += std::norm(path[slot]) - 1;
        const float mean =
            std::accumulate(power.begin(), power.end(), 0.0F) / frame_slots;
        return median_of(power) > mean / 8;
    }

    //! The fingers' mean of some value, weighted as combining will weight them.
    template <typename Value>
    float finger_mean(Value value) const
    {
        float sum = 0, weights = 0;
        for (std::size_t path = 0; path < d_fingers.size(); ++path) {
            sum += d_fingers[path].pilot_power * value(path);
            weights += d_fingers[path].pilot_power;
        }
        return sum / weights;
    }

    float usual_power() const
    {
        return finger_mean([&](std::size_t path) { return d_fingers[path].pilot_power; });
    }

    void set_gains(slot_set misfits)
    {
        const auto scale = static_cast<float>(1 / std::sqrt(d_layout.pilot_symbols));
        auto gains = estimate_gains(d_pilots, d_layout.pilot_symbols, misfits);
        for (symbol_values& path : gains)
            for (int i = 0; i < frame_symbols; ++i)
                path[i] *= misfits[i / slot_symbols] ? 0 : scale;
        auto next = gains.begin();
        for (finger& path : d_fingers) {
            path.gains.assign(next, next + d_antennas);
            next += d_antennas;
        }
    }

    sample expected_pilot(std::size_t path, int symbol) const
    {
        sample sum;
        for (int antenna = 0; antenna < d_antennas; ++antenna)
            sum +=
                d_fingers[path].gains[antenna][symbol] * d_layout.pilots[antenna][symbol];
        return sum;
    }

    sample pilot_error(std::size_t path, int symbol) const
    {
        return d_symbols[path][symbol] - expected_pilot(path, symbol);
    }

    /*!
     * Whether the pilots of some run of slots turn against their estimate. That is what a
     * carrier alias leaves behind, and it shows in far more noise than the errors' power.
     */
    bool turns_inside_slots() const
    {
        // A least-squares line through the phase errors has the slope turn / weight, in
        // radians a symbol, and the variance 1 / (2 weight).
        constexpr float least_deviations = 5;
        constexpr auto least_slope =
            static_cast<float>(2 * M_PI * 400 * symbol_chips / chip_rate);
        slot_powers turns{}, weights{};
        for (int slot = 0; slot < frame_slots; ++slot)
            for (int i = 0; i < d_layout.pilot_symbols; ++i)
                for (std::size_t path = 0; path < d_fingers.size(); ++path) {
                    const int symbol = slot * slot_symbols + i;
                    const sample lever =
                        expected_pilot(path, symbol) *
                        (static_cast<float>(2 * i + 1 - d_layout.pilot_symbols) / 2);
                    turns[slot] += (pilot_error(path, symbol) * std::conj(lever)).imag();
                    weights[slot] += std::norm(lever);
                }
        for (int first = 0; first < frame_slots; ++first) {
            float turn = turns[first], weight = weights[first];
            for (int last = first + 1; last < frame_slots; ++last) {
                turn += turns[last];
                weight += weights[last];
                if (std::abs(turn) > std::max(least_slope * weight,
                                              least_deviations * std::sqrt(weight / 2)))
                    return true;
            }
        }
        return false;
    }

    //! The mean power of a pilot symbol's error. Noise alone gives at most 1.
    slot_powers pilot_errors(slot_set ignored) const
    {
        slot_powers errors{};
        for (int slot = 0; slot < frame_slots; ++slot)
            for (int i = 0; i < d_layout.pilot_symbols && !ignored[slot]; ++i)
                errors[slot] += finger_mean([&](std::size_t path) {
                    return std::norm(pilot_error(path, slot * slot_symbols + i)) /
                           static_cast<float>(d_layout.pilot_symbols);
                });
        return errors;
    }

    //! Measured after combining, since close fingers share their noise.
    float combined_noise() const
    {
        float error = 0, weight = 1e-20F;
        for (int symbol = 0; symbol < frame_symbols; ++symbol) {
            if (symbol % slot_symbols >= d_layout.pilot_symbols)
                continue;
            for (int antenna = 0; antenna < d_antennas; ++antenna) {
                sample sum;
                for (std::size_t path = 0; path < d_fingers.size(); ++path) {
                    const sample gain = d_fingers[path].gains[antenna][symbol];
                    sum += std::conj(gain) * pilot_error(path, symbol);
                    weight += std::norm(gain);
                }
                error += std::norm(sum);
            }
        }
        return std::max(1e-3F, error / weight);
    }

    std::vector<finger>& d_fingers;
    const link_layout& d_layout;
    std::vector<symbol_values> d_symbols; // [finger]
    std::vector<slot_values> d_pilots;    // [finger][antenna]
    int d_antennas = 1;
};

} // namespace

std::optional<channel_fit> estimate_channel(std::vector<finger>& fingers,
                                            const link_layout& layout)
{
    return estimator(fingers, layout).run();
}

} // namespace gr::tfci::air::fdd
