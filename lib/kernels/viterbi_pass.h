// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "short_vectors.h"
#include "trellis.h"

namespace gr::tfci::kernel {
namespace {

/*!
 * The Viterbi decoder, with a state in each lane. A state is the last 8 inputs, with the
 * newest as its lowest bit, so the generators' bits are in reverse here.
 *
 * States i and i + 128 lead to 2i and 2i + 1. Every generator taps the oldest and the
 * newest input, so those four branches have one metric, with either sign.
 */
template <int... Generators>
class viterbi_pass
{
public:
    static void run(const viterbi_work& work)
    {
        shorts lane_signs[outputs];
        for (int output = 0; output < outputs; ++output)
            for (int lane = 0; lane < short_lanes; ++lane)
                lane_signs[output][lane] = sends_one(lane, output) ? 1 : 0xFFFF;

        shorts metrics[2][vectors];
        for (shorts& some : metrics[0])
            some = filled(impossible_metric);
        metrics[0][0][0] = 0;
        for (int step = 0; step < work.steps; ++step) {
            shorts signed_soft[outputs];
            TFCI_UNROLL
            for (int output = 0; output < outputs; ++output)
                signed_soft[output] =
                    lane_signs[output] * filled(work.soft[step * outputs + output]);
            shorts* const next = metrics[~step & 1];
            advance(metrics[step & 1], signed_soft, next, work.decisions + step * room);
            if (step % steps_without_wrap == steps_without_wrap - 1) {
                const shorts level = filled(next[0][0]);
                TFCI_UNROLL
                for (int i = 0; i < vectors; ++i)
                    next[i] -= level;
            }
        }
        trace_back(work);
    }

private:
    static constexpr int outputs = sizeof...(Generators);
    static constexpr int generators[] = { Generators... };
    static constexpr int vectors = 256 / short_lanes;
    //! Each lane of a step's decisions has a bit for each vector of states.
    static constexpr int decision_vectors = (vectors + 15) / 16;
    static constexpr int room = decision_vectors * short_lanes;
    static constexpr int steps_without_wrap = 32;

    //! Whether the branch from \p state with an input of 0 sends a 1.
    static constexpr bool sends_one(int state, int output)
    {
        return __builtin_parity(2 * state & generators[output]);
    }

    TFCI_INLINE void advance(const shorts* from,
                             const shorts* signed_soft,
                             shorts* to,
                             std::uint16_t* decisions)
    {
        shorts came_from_low[decision_vectors] = {};
        TFCI_UNROLL
        for (int i = 0; i < vectors / 2; ++i) {
            // With the first output's sign taken out, few different sums remain.
            const bool is_negated = sends_one(i * short_lanes, 0);
            shorts branch = signed_soft[0];
            TFCI_UNROLL
            for (int output = 1; output < outputs; ++output)
                branch = sends_one(i * short_lanes, output) == is_negated
                             ? branch + signed_soft[output]
                             : branch - signed_soft[output];
            const shorts low = from[i], high = from[i + vectors / 2];
            shorts best[2];
            TFCI_UNROLL
            for (int input = 0; input < 2; ++input) {
                const bool adds = (input == 0) != is_negated;
                const shorts by_low = adds ? low + branch : low - branch,
                             by_high = adds ? high - branch : high + branch;
                best[input] = max(by_low, by_high);
                // A tie takes the path of a 1, so that silence is not the all-zero block.
                const int place = 2 * i + input;
                shorts& flags = came_from_low[place / 16];
                flags = added(flags, (signed_shorts)by_low > (signed_shorts)by_high,
                              filled(1 << place % 16));
            }
            interleave(best[0], best[1], to[2 * i], to[2 * i + 1]);
        }
        TFCI_UNROLL
        for (int i = 0; i < decision_vectors; ++i)
            store(decisions + i * short_lanes, came_from_low[i]);
    }

    static void trace_back(const viterbi_work& work)
    {
        const std::uint16_t* const decisions = work.decisions;
        std::uint8_t* const bits = work.bits;
        unsigned state = 0;
        for (int step = work.steps - 1; step >= 0; --step) {
            const unsigned input = state & 1, low = state >> 1;
            const unsigned place = low / short_lanes * 2 + input;
            const unsigned flags =
                decisions[step * room + place / 16 * short_lanes + low % short_lanes];
            bits[step] = input;
            state = low | (~flags >> place % 16 & 1) << 7;
        }
    }
};

} // namespace
} // namespace gr::tfci::kernel
