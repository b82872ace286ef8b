// SPDX-License-Identifier: GPL-3.0-or-later
// The pass in 16 bits. A vector holds twice as many 16-bit numbers as floats, and adds
// them faster. So this pass tries the masks on rounded words, and keeps an answer only if
// it can prove that the pass in floats would give it too:
//
// 1. Each word is scaled to full_scale, so that no sum overflows, and is rounded.
// 2. Rounding moves each of the P points that are sent by a half at most. So it moves a
//    metric by P / 2, and one metric's lead over another by P. plan::margin is P + 1.
// 3. The loop over the masks keeps the best mask, and the best metric of any other mask.
//    The winning mask is transformed again, and its outputs within the margin of the best
//    are counted. The winner is proved if no other mask or output comes that near.
// 4. The confidence needs the winner's metric in floats. That is one signed sum of the
//    unrounded points. It is added in the transform's order, so it agrees to the bit.
//
// A word without a proof is left unsettled, for the pass in floats.
#pragma once

#include "best_mask.h"
#include "lane_words.h"

namespace gr::tfci::kernel {
namespace {

//! Each word is scaled so that sqrt(count x energy) becomes this. That bounds the sum of
//! its points' magnitudes, so no sum reaches 2^15, even after rounding.
constexpr float full_scale = 32000;

//! Two vectors of floats share one of shorts: the first has its even lanes, and the
//! second its odd lanes. This takes the even or the odd lanes, with their signs.
TFCI_INLINE signed_ints half_of(shorts pairs, int odd)
{
    return (signed_ints)(odd ? (ints)pairs : (ints)pairs << 16) >> 16;
}

//! Scales and rounds two vectors of words into one of shorts. A word whose energy is out
//! of range gives meaningless numbers, which is harmless since it is left unsettled.
template <int Points>
TFCI_INLINE void
round_points(const plan& p, const lane_words<Points>* words, shorts* points)
{
    // Adding 1.5 x 2^23 rounds a float, and leaves the integer in its low bits.
    const floats whole_numbers = splat(0x1.8p23F);
    const floats scales[] = {
        p.input_sign * full_scale * rough_inverse_sqrt(words[0].squared_norm),
        p.input_sign * full_scale * rough_inverse_sqrt(words[1].squared_norm)
    };
#pragma GCC unroll 64
    for (int i = 0; i < Points; ++i)
        points[i] =
            paired((ints)multiply_add(words[0].points[i], scales[0], whole_numbers),
                   (ints)multiply_add(words[1].points[i], scales[1], whole_numbers));
}

//! A bit for each point that each lane's value negates, with 16 points in each part.
template <int Points>
struct short_flips {
    //! Takes in the value's rows from \p first to \p end - 1. The lowest bit of \p bits
    //! is that of row \p first.
    __attribute__((always_inline)) void
    add(const plan& p, shorts bits, int first, int end)
    {
        for (int row = first; row < end; ++row, bits >>= 1) {
            const shorts is_set = -(bits & 1);
#pragma GCC unroll 4
            for (int part = 0; part < count; ++part)
                parts[part] ^= is_set & splat(p.short_row_bits[4 * row + part]);
        }
    }

    static constexpr int count = (Points + 15) / 16;
    shorts parts[count] = {};
};

/*!
 * Finds the output whose magnitude is \p best, and sets \p value to its value within the
 * mask. Returns whether no other output lies within the margin under it, and \p best is
 * itself above the margin, so that its sign is sure. An output larger than \p best cannot
 * be allowed, or it would be the best. The unsigned difference wraps for such an output,
 * so it does not count as near.
 */
template <int Points>
TFCI_INLINE signed_shorts
name_lone_winners(const plan& p, const shorts* spectrum, shorts best, shorts& value)
{
    const shorts margin = shorts{} + static_cast<std::uint16_t>(p.margin);
    constexpr auto points = static_cast<std::uint16_t>(Points);
    // Each near output adds Points + w to places, so places - Points is under Points only
    // if there is exactly one. It is then that output's w, and sum is that output.
    shorts places = {}, sum = {}, place = shorts{} + points;
#pragma GCC unroll 64
    for (int w = 0; w < Points; ++w, place = opaque(place + 1)) {
        const signed_shorts is_near = best - abs(spectrum[w]) <= margin;
        places = added(places, is_near, place);
        sum = added(sum, is_near, spectrum[w]);
    }
    value = (places - points) * static_cast<std::uint16_t>(p.walsh_step);
    value =
        (signed_shorts)sum < 0 ? value + static_cast<std::uint16_t>(p.ones_step) : value;
    return (places - points < points) & ((signed_shorts)best > (signed_shorts)margin);
}

//! Adds term(first)... in the order of the transform.
template <int Size, typename Term>
TFCI_INLINE floats tree_sum(int first, const Term& term)
{
    if constexpr (Size == 1)
        return term(first);
    else
        return tree_sum<Size / 2>(first, term) +
               tree_sum<Size / 2>(first + Size / 2, term);
}

template <int Points, candidates Mode>
struct rounded_pass {
    static bool
    run(const plan& p, const float* soft, std::size_t count, const results out)
    {
        bool has_unsettled = false;
        lane_words<Points> words[2];
        for (std::size_t at = 0; at < count; at += 2 * lanes) {
#pragma GCC unroll 1
            for (int odd = 0; odd < 2; ++odd)
                words[odd].load(p, soft + (at + odd * lanes) * p.inputs, lanes);
            shorts points[Points], spectrum[Points];
            round_points(p, words, points);
            forget(points);

            // Step 3. best and second are the metrics of the two best masks.
            shorts best = {}, second = {}, winner = {}, value;
            each_mask<Points, Mode>(
                p, points, p.short_caps,
                [&](int mask, shorts metric) __attribute__((always_inline)) {
                    winner = (signed_shorts)metric > (signed_shorts)best
                                 ? shorts{} + static_cast<std::uint16_t>(mask)
                                 : winner;
                    second = max(second, min(best, metric));
                    best = max(best, metric);
                });
            forget(points);
            short_flips<Points> flips;
            flips.add(p, winner, p.first_mask_row, p.rows);
            hadamard<Points>(spectrum, 0, [&](int i) {
                return negated_where(points[i], flips.parts[i / 16] << (15 - i % 16));
            });
            const signed_shorts is_proved =
                name_lone_winners<Points>(p, spectrum, best, value) &
                (best - second > static_cast<std::uint16_t>(p.margin));
            // From here on, flips are those of the winner's whole codeword.
            flips.add(p, value, 0, p.first_mask_row);
            value += winner << p.first_mask_row;
            forget(words);

            // Step 4. Each point's flip is moved onto its float's sign bit.
#pragma GCC unroll 2
            for (int odd = 0; odd < 2; ++odd) {
                const floats metric =
                    p.input_sign * tree_sum<Points>(0, [&](int i) {
                        const ints signs = (ints)flips.parts[i / 16]
                                           << (31 - 16 * odd - i % 16);
                        return (floats)((ints)words[odd].points[i] ^ (signs & sign_bit));
                    });
                const signed_ints is_settled =
                    half_of((shorts)is_proved, odd) & words[odd].is_ordinary;
                has_unsettled |=
                    write_results(p, words[odd], half_of(value, odd), is_settled, metric,
                                  at + odd * lanes, lanes, out);
            }
        }
        return has_unsettled;
    }
};

} // namespace
} // namespace gr::tfci::kernel
