// SPDX-License-Identifier: GPL-3.0-or-later
#include "phase_check.h"
#include "sequences.h"

namespace gr::tfci::air::tdd {
namespace {

constexpr double hz_a_radian = chip_rate / sync_lag_chips / (2 * M_PI);
constexpr double alias_hz = hz_a_radian * M_PI / 2;

//! The turns, less the phases that fit best, if a frame starts \p late subframes before.
sample best_match(const std::array<pilot_reading, 2>& frame, int late)
{
    sample best = -HUGE_VALF;
    for (const int first : { late, late + 2 })
        for (const int kind : { 0, 1 })
            for (const int next_kind : { 0, 1 }) {
                if (next_kind != kind && first < 3)
                    continue;
                const sample match =
                    frame[0].turn * std::conj(sync_phase(kind, first)) +
                    frame[1].turn * std::conj(sync_phase(next_kind, first + 1));
                best = match.real() > best.real() ? match : best;
            }
    return best;
}

//! Within a frame the phase steps by a quarter turn. Across S1's frames it never does.
float step_evidence(sample first, sample second)
{
    const auto either_sign = [first](sample other) {
        return std::max(std::abs(first + other), std::abs(first - other));
    };
    return either_sign(second) - either_sign(second * sample(0, 1));
}

} // namespace

// It must be cleared in full. An alias that let a frame pass now and then would keep the
// search from mending it.
bool phase_check::doubt::add(double evidence)
{
    sum = std::clamp(sum + evidence, 0.0, most_doubt);
    is_too_great = sum == most_doubt || (is_too_great && sum > 0);
    return is_too_great;
}

std::optional<double> phase_check::residual_hz(const std::array<pilot_reading, 2>& frame)
{
    const sample match = best_match(frame, 0);
    bool is_in_doubt = d_edge_doubt.add(best_match(frame, 1).real() - match.real());
    // Half-way to an alias, both edges fit the phases alike, and only their step tells.
    is_in_doubt |= d_step_doubt.add(step_evidence(frame[0].turn, frame[1].turn));
    for (std::size_t i = 0; i < aliases.size(); ++i) {
        const double alias = aliases[i] * alias_hz;
        double evidence = 0;
        for (const pilot_reading& pilots : frame)
            evidence += alias * (pilots.beacon.carrier_hz - alias / 2) /
                        pilots.beacon.carrier_variance;
        is_in_doubt |= d_carrier_doubts[i].add(evidence);
    }
    if (is_in_doubt || frame[0].beacon.is_far_off || frame[1].beacon.is_far_off)
        return std::nullopt;
    return hz_a_radian * std::arg(match);
}

} // namespace gr::tfci::air::tdd
