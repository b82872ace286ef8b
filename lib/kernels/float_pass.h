// SPDX-License-Identifier: GPL-3.0-or-later
// The pass in floats. It settles every word whose energy lies between least_energy and
// most_energy. fused.cc gives the method.
#pragma once

#include "best_mask.h"
#include "lane_words.h"

namespace gr::tfci::kernel {
namespace {

//! Transforms each lane's word under that lane's own \p mask.
template <int Points>
TFCI_INLINE void
transform_winners(const plan& p, const floats* points, signed_ints mask, floats* spectrum)
{
    // A lane's flips have a bit for each point that its mask negates, 32 in each half.
    constexpr int halves = Points > 32 ? 2 : 1;
    ints flips[halves] = {};
    for (int row = p.first_mask_row; row < p.rows; ++row, mask >>= 1)
        for (int half = 0; half < halves; ++half)
            flips[half] ^= (ints) - (mask & 1) &
                           static_cast<std::uint32_t>(p.row_bits[row] >> (32 * half));
    // Point i is negated by moving its flip onto the float's sign bit.
    hadamard<Points>(spectrum, 0, [&](int i) {
        return (floats)((ints)points[i] ^ ((flips[i / 32] << (31 - i % 32)) & sign_bit));
    });
}

//! Sets bit w of hits where output w equals the target.
template <int Points>
TFCI_INLINE void find(const floats* spectrum, floats target, ints* hits)
{
#pragma GCC unroll 64
    for (int w = 0; w < Points; ++w)
        hits[w / 32] =
            added(hits[w / 32], spectrum[w] == target, ints{} + (1U << (w % 32)));
}

//! The place of each lane's lowest set bit, or 256 if it has none. x & -x keeps that bit
//! alone. Converted to a float, it has its place plus 127 in the exponent field, which is
//! the 8 bits from bit 23 up.
template <int Points>
TFCI_INLINE signed_ints lowest_bit(const ints* hits)
{
    signed_ints place = signed_ints{} + 256;
    for (int half = (Points - 1) / 32; half >= 0; --half) {
        const floats bit =
            __builtin_convertvector((signed_ints)(hits[half] & -hits[half]), floats);
        place =
            hits[half] != 0 ? (((signed_ints)bit >> 23) & 255) - 127 + 32 * half : place;
    }
    return place;
}

//! The lowest allowed value of each lane's mask that has the \p best metric.
template <int Points, candidates Mode>
TFCI_INLINE signed_ints
name_winners(const plan& p, const floats* spectrum, floats best, signed_ints mask)
{
    ints hits[2][2] = {}; // [plus, minus][outputs 0 to 31, outputs 32 to 63]
    find<Points>(spectrum, best, hits[0]);
    if constexpr (Mode != candidates::plus)
        find<Points>(spectrum, -best, hits[1]);
    if constexpr (Mode == candidates::listed)
        for (int sign = 0; sign < 2; ++sign)
            for (int half = 0; 32 * half < Points; ++half) {
                ints allowed = {};
                for (int lane = 0; lane < lanes; ++lane)
                    allowed[lane] = static_cast<std::uint32_t>(
                        p.allowed_bits[2 * mask[lane] + sign] >> (32 * half));
                hits[sign][half] &= allowed;
            }
    // A sign without a hit has the place 256, so the other sign's value is the lower.
    const signed_ints plus = lowest_bit<Points>(hits[0]) * p.walsh_step;
    const signed_ints minus = lowest_bit<Points>(hits[1]) * p.walsh_step + p.ones_step;
    return (mask << p.first_mask_row) + (plus < minus ? plus : minus);
}

template <int Points, candidates Mode>
struct float_pass {
    static bool
    run(const plan& p, const float* soft, std::size_t count, const results out)
    {
        bool has_unsettled = false;
        lane_words<Points> words;
        words.clear_unsent(p);
        for (std::size_t at = 0; at < count; at += lanes) {
            words.load(p, soft + at * p.inputs, count - at);
            floats spectrum[Points], best = splat(-__builtin_inff());
            signed_ints winner = {};
            const floats sign = splat(p.input_sign);
            if (Points < 8 || p.masks == 1) {
                hadamard<Points>(spectrum, 0,
                                 [&](int i) { return words.points[i] * sign; });
                best = largest<Points>(0, [&](int w) {
                    return metric_of<Mode>(spectrum[w], p.penalties + 2 * w);
                });
            } else if constexpr (Points >= 8) {
                // Maxima alone find the first mask with the best metric. That mask is
                // then transformed again, to name the value.
                floats points[Points];
                for (int i = 0; i < Points; ++i)
                    points[i] = words.points[i] * sign;
                each_mask<Points, Mode>(
                    p, points, p.penalties,
                    [&](int mask, floats metric) __attribute__((always_inline)) {
                        winner = metric > best ? signed_ints{} + mask : winner;
                        best = max(best, metric);
                    });
                forget(points);
                transform_winners<Points>(p, points, winner, spectrum);
            }
            const signed_ints value =
                name_winners<Points, Mode>(p, spectrum, best, winner);
            has_unsettled |= write_results(p, words, value, words.is_ordinary, best, at,
                                           count - at, out);
        }
        return has_unsettled;
    }
};

} // namespace
} // namespace gr::tfci::kernel
