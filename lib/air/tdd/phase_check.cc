// SPDX-License-Identifier: GPL-3.0-or-later
#include "phase_check.h"
#include "sequences.h"

namespace gr::tfci::air::tdd {
namespace {

// A carrier error turns the SYNC-DL against the midamble, 504 chips before it. The
// aliases lie a quarter turn apart, which is 635 Hz.
constexpr double hz_per_radian = chip_rate / sync_lag_chips / (2 * M_PI);
constexpr double alias_hz = hz_per_radian * M_PI / 2;

//! The sum of a frame's two turns, each with its phase of the best quadruple taken out.
//! \p late is 0 if the frame's edge is right, and 1 if it is a subframe late.
sample best_match(const std::array<pilot_reading, 2>& frame, int late)
{
    sample best = -HUGE_VALF;
    // first is the place of the frame's first subframe in its quadruple, and a kind is S1
    // or S2. The kind can change only after a quadruple's last subframe.
    constexpr int last_place = 3;
    for (const int first : { late, late + 2 })
        for (const int kind : { 0, 1 })
            for (const int next_kind : { 0, 1 }) {
                if (next_kind != kind && first < last_place)
                    continue;
                const sample match =
                    frame[0].turn * std::conj(sync_phase(kind, first)) +
                    frame[1].turn * std::conj(sync_phase(next_kind, first + 1));
                if (match.real() > best.real())
                    best = match;
            }
    return best;
}

//! The evidence that two subframes lie in different frames. Within a frame the SYNC-DL's
//! phase steps by a quarter turn, and between the frames of S1 by none or a half.
float step_evidence(sample first, sample second)
{
    const auto either_sign = [first](sample other) {
        return std::max(std::abs(first + other), std::abs(first - other));
    };
    return either_sign(second) - either_sign(second * sample(0, 1));
}

//! Within a frame the SYNC-DL's phase steps by a quarter turn, either way. A carrier
//! error turns both subframes alike, so what else they differ by is noise or phase noise.
double phase_walk_of(const std::array<pilot_reading, 2>& frame)
{
    const double step = std::abs(std::arg(frame[1].turn * std::conj(frame[0].turn)));
    double excess = (step - M_PI / 2) * (step - M_PI / 2);
    for (const pilot_reading& pilots : frame)
        excess -= (1 / (pilots.sync_snr + 1) + 1 / (pilots.beacon.snr() + 1)) / 2;
    return excess / (2 * sync_lag_chips);
}

} // namespace

// A doubt that has reached its limit stays too great until it is back at 0. Otherwise an
// alias could let a frame pass now and then, and so hold off the search that corrects it.
bool phase_check::doubt::add(double evidence)
{
    sum = std::clamp(sum + evidence, 0.0, most_doubt);
    is_too_great = sum == most_doubt || (is_too_great && sum > 0);
    return is_too_great;
}

std::optional<carrier_reading>
phase_check::read(const std::array<pilot_reading, 2>& frame)
{
    // Every doubt must take this frame's evidence, so none of the calls is skipped.
    const sample match = best_match(frame, 0);
    bool is_in_doubt = d_edge_doubt.add(best_match(frame, 1).real() - match.real());
    // Half-way to an alias, both edges fit the phases alike, and only their step tells.
    is_in_doubt |= d_step_doubt.add(step_evidence(frame[0].turn, frame[1].turn));
    for (std::size_t i = 0; i < aliases.size(); ++i) {
        // The log-likelihood ratio of a Gaussian measurement x, for a mean of a against
        // 0, is a (x - a / 2) / variance.
        const double alias = aliases[i] * alias_hz;
        double evidence = 0;
        for (const pilot_reading& pilots : frame)
            evidence += alias * (pilots.beacon.carrier_hz - alias / 2) /
                        pilots.beacon.carrier_variance;
        is_in_doubt |= d_carrier_doubts[i].add(evidence);
    }
    if (is_in_doubt || frame[0].beacon.is_far_off || frame[1].beacon.is_far_off)
        return std::nullopt;
    return carrier_reading{ hz_per_radian * std::arg(match), phase_walk_of(frame) };
}

} // namespace gr::tfci::air::tdd
