// SPDX-License-Identifier: GPL-3.0-or-later
// The passes in 8 and 16 bits. A vector holds four or two times as many such numbers as
// floats. So these passes try the masks on rounded words, and keep an answer only if they
// can prove that the pass in floats would give it too:
//
// 1. A word is scaled so that each half's magnitudes, once rounded, sum to top_of_half at
//    most. Each half's transform then fits a signed lane. The last stage makes a + b and
//    a - b of a pair of their outputs, so the best of those, |a| + |b|, fits an unsigned
//    one.
// 2. The search keeps the best mask. That is transformed again, to find its best pair.
// The
//    runner-up is the best metric under any other mask, or in any other pair. A bound
//    on a mask's metrics will do in place of the best, and the fastest pass takes that.
// 3. The confidence needs the winner's metric in floats. So the pair is summed again from
//    the unrounded points, in the transform's order, and agrees to the bit. Its signs
//    name the winner within the pair.
// 4. Only the runner-up is then in doubt. Rounding moves each point that is sent by a
// half
//    at most, and plan::margin is the sum of those. The winner is proved if its scaled
//    metric leads by more.
//
// In 8 bits a pass searches all the values of its masks, even if only some are allowed. A
// winner that is allowed then wins among those too. A word without a proof is left
// unsettled.
#pragma once

#include "best_mask.h"
#include "lane_words.h"

namespace gr::tfci::kernel {
namespace {

//! A vector of integers holds the words of several vectors of floats, its parts. Each
//! 32 bits have one word of each part.
template <typename Vector>
struct narrow {
    using lane = std::decay_t<decltype(Vector{}[0])>;
    static constexpr int bits = 8 * sizeof(lane);
    static constexpr int parts = 32 / bits;
    static constexpr int top_of_half = bits == 8 ? 127 : short_penalty / 2 - 1;

    TFCI_INLINE Vector filled(std::uint64_t x) { return Vector{} + static_cast<lane>(x); }

    TFCI_INLINE signed_ints part_of(Vector x, int part)
    {
        return (signed_ints)(((ints)x >> (bits * part)) & ((1U << bits) - 1));
    }
};

//! Step 1. Rounding may add a half to each of a half's points.
template <int Points>
TFCI_INLINE floats scale_for(const floats* points, int top_of_half)
{
    const auto magnitude = [&](int i) { return abs(points[i]); };
    const floats larger = max(tree_sum<Points / 2>(0, magnitude),
                              tree_sum<Points / 2>(Points / 2, magnitude));
    const int room = top_of_half - Points / 4;
    // Repeats may cancel, and the scale must stay finite.
    return static_cast<float>(room) / max(larger, splat(least_energy));
}

//! The two largest of some metrics, and the index of the first. It ignores negative ones.
//! The indices must rise.
template <typename Vector>
struct leaders {
    __attribute__((always_inline)) void take(Vector own_index, Vector metric)
    {
        const Vector larger = max(best, metric);
        index = raised_unless(larger == best, index, own_index);
        second = max(second, min(best, metric));
        best = larger;
    }

    Vector best = {}, second = {}, index = {};
};

//! A bit for each point that each lane's word is negated at.
template <typename Vector, int Points>
struct lane_flips {
    static constexpr int bits = narrow<Vector>::bits;

    //! Takes in \p rows rows from \p first_row on, as the bits of \p chosen say.
    __attribute__((always_inline)) void
    add(const plan& p, Vector chosen, int first_row, int rows)
    {
        const std::uint32_t* row = p.row_pieces[bits / 16] + 8 * first_row;
        Vector bit = narrow<Vector>::filled(1);
        for (int i = 0; i < rows; ++i, row += 8, bit += bit) {
            const auto is_set = (Vector)((chosen & bit) == bit);
#pragma GCC unroll 8
            for (int piece = 0; piece < count; ++piece)
                pieces[piece] ^= is_set & (Vector)(ints{} + row[piece]);
        }
    }

    static constexpr int count = (Points + bits - 1) / bits;
    Vector pieces[count] = {};
};

/*!
 * Step 2's pairs. Unless all values are searched, the winner may be a pair's smaller
 * output, whose index is the pair's plus Points / 2. An output above the \p best metric
 * cannot be allowed then, and is left out.
 */
template <int Points, bool HasAllValues, typename Vector, typename Load>
TFCI_INLINE leaders<Vector> best_pairs(const Load& load, Vector best)
{
    constexpr int half = Points / 2;
    Vector first[half], second[half];
    hadamard<half>(first, 0, load);
    hadamard<half>(second, half, load);
    leaders<Vector> pairs;
    Vector index = {};
#pragma GCC unroll 32
    for (int i = 0; i < half; ++i, index = opaque(index + 1)) {
        const Vector a = abs(first[i]), b = abs(second[i]);
        if constexpr (HasAllValues) {
            pairs.take(index, a + b);
        } else {
            const auto if_allowed = [&](Vector x) { return x > best ? Vector{} : x; };
            pairs.take(index + index, if_allowed(a + b));
            pairs.take(index + index + 1, if_allowed(abs(a - b)));
        }
    }
    if constexpr (!HasAllValues)
        pairs.index = (pairs.index >> 1) + (pairs.index & 1) * half;
    return pairs;
}

//! Unsettles the words whose winner is not allowed. Returns whether there is one.
bool drop_forbidden(const plan& p, short* values, std::size_t count)
{
    bool has_dropped = false;
    for (std::size_t i = 0; i < count; ++i)
        if (values[i] != unsettled && !p.allowed[values[i]]) {
            values[i] = unsettled;
            has_dropped = true;
        }
    return has_dropped;
}

//! The words of one vector of integers, on their way through the four steps.
template <typename Vector, int Points>
class rounded_words
{
public:
    using width = narrow<Vector>;
    static constexpr int parts = width::parts, half = Points / 2;

    explicit rounded_words(const plan& p)
    {
        for (lane_words<Points>& words : d_words)
            words.clear_unsent(p);
    }

    //! A word whose energy is out of range gives meaningless numbers, and is left
    //! unsettled.
    __attribute__((noinline)) void load(const plan& p, soft_words soft, std::size_t first)
    {
#pragma GCC unroll 1
        for (int part = 0; part < parts; ++part) {
            const std::size_t at = (first + part * lanes) * p.inputs;
            if (soft.floats)
                d_words[part].load(p, soft.floats + at, lanes);
            else
                d_words[part].load(p, soft.bytes + at);
            d_scales[part] = p.input_sign *
                             scale_for<Points>(d_words[part].points, width::top_of_half);
        }
        // Adding 1.5 x 2^23 rounds a float, and leaves the integer in its low bits.
        const floats whole_numbers = splat(0x1.8p23F);
#pragma GCC unroll 8
        for (int i = 0; i < Points; ++i) {
            ints rounded[parts];
#pragma GCC unroll 4
            for (int part = 0; part < parts; ++part)
                rounded[part] = (ints)multiply_add(d_words[part].points[i],
                                                   d_scales[part], whole_numbers);
            d_points[i] = packed(rounded);
        }
    }

    template <rounding Kind, candidates Mode>
    __attribute__((noinline)) void find_mask(const plan& p)
    {
        leaders<Vector> masks;
        masks.index = width::filled(p.live_masks[0]);
        const auto take = [&](int mask, Vector metric) __attribute__((always_inline))
        {
            masks.take(width::filled(mask), metric);
        };
        if constexpr (Kind == bounds_in_8_bits)
            each_mask_bound<Points>(p, d_points, take);
        else
            each_mask<Points, Mode>(p, d_points, p.short_penalties, take);
        d_masks = masks;
    }

    template <bool HasAllValues>
    __attribute__((noinline)) void find_pair(const plan& p)
    {
        lane_flips<Vector, Points> flips;
        flips.add(p, d_masks.index, p.first_mask_row, p.rows - p.first_mask_row);
        const auto masked = [&](int i) __attribute__((always_inline))
        {
            return negated_where(d_points[i], flips.pieces[i / width::bits],
                                 i % width::bits);
        };
        const leaders<Vector> pairs =
            best_pairs<Points, HasAllValues>(masked, d_masks.best);
        const int first_walsh_row = p.walsh_step == 1 ? 0 : 1;
        flips.add(p, pairs.index, first_walsh_row, __builtin_ctz(half));
        d_flips = flips;
        d_pair = pairs.index;
        d_runner_up = max(d_masks.second, pairs.second);
    }

    //! Steps 3 and 4, for the words from \p first on. Returns whether any is unsettled.
    __attribute__((noinline)) bool
    prove(const plan& p, std::size_t first, const results out) const
    {
        // In one loop, each part's results would wait for its sums.
        floats first_halves[parts], second_halves[parts];
#pragma GCC unroll 4
        for (int part = 0; part < parts; ++part) {
            // Each point's flip is moved onto its float's sign bit.
            const auto flipped = [&](int i) __attribute__((always_inline))
            {
                const ints signs = (ints)d_flips.pieces[i / width::bits]
                                   << (31 - width::bits * part - i % width::bits);
                return (floats)((ints)d_words[part].points[i] ^ (signs & sign_bit));
            };
            first_halves[part] = tree_sum<half>(0, flipped);
            second_halves[part] = tree_sum<half>(half, flipped);
        }
        bool has_unsettled = false;
#pragma GCC unroll 4
        for (int part = 0; part < parts; ++part)
            has_unsettled |= judge(p, part, first_halves[part], second_halves[part],
                                   first + part * lanes, out);
        return has_unsettled;
    }

private:
    //! \p a and \p b are the winning pair, in floats.
    __attribute__((always_inline)) bool judge(const plan& p,
                                              int part,
                                              floats a,
                                              floats b,
                                              std::size_t first,
                                              const results& out) const
    {
        const lane_words<Points>& words = d_words[part];
        const signed_ints pair = width::part_of(d_pair, part);
        const signed_ints is_smaller = width::bits == 8 ? signed_ints{} : pair >= half;
        const signed_ints subtracts =
            (((signed_ints)a ^ (signed_ints)b) < 0) ^ is_smaller;
        const floats signed_b = (floats)((ints)b ^ ((ints)subtracts & sign_bit));
        const floats output = a + signed_b, metric = abs(output);
        const floats scaled = output * d_scales[part];
        const signed_ints is_negative = scaled < 0;

        const floats runner_up =
            __builtin_convertvector(width::part_of(d_runner_up, part), floats);
        signed_ints is_proved = (abs(scaled) > runner_up + p.margin) & words.is_ordinary;
        is_proved &= is_smaller | (metric > abs(a - signed_b));
        if (p.ones_step == 0)
            is_proved &= ~is_negative;

        const signed_ints point = (pair & (half - 1)) | (subtracts & half);
        const signed_ints value =
            (width::part_of(d_masks.index, part) << p.first_mask_row) +
            (point << (p.walsh_step - 1)) + (is_negative & p.ones_step);
        return write_results(p, words, value, is_proved, metric, first, lanes, out);
    }

    lane_words<Points> d_words[parts];
    floats d_scales[parts]; // With the sign of plan::input_sign.
    Vector d_points[Points];
    lane_flips<Vector, Points> d_flips; // Of the winner's mask and pair.
    leaders<Vector> d_masks;
    Vector d_pair, d_runner_up;
};

template <rounding Kind, int Points, candidates Mode>
bool run_rounded(const plan& p, soft_words soft, std::size_t count, const results out)
{
    constexpr bool has_bytes = Kind != in_16_bits;
    // A byte has no room for the last stage's outputs, which an allowed set would need.
    constexpr candidates searched = has_bytes ? candidates::both : Mode;
    rounded_words<std::conditional_t<has_bytes, bytes, shorts>, Points> words(p);
    bool has_unsettled = false;
    for (std::size_t at = 0; at < count; at += words.parts * lanes) {
        words.load(p, soft, at);
        words.template find_mask<Kind, searched>(p);
        words.template find_pair<searched == candidates::both>(p);
        has_unsettled |= words.prove(p, at, out);
    }
    if constexpr (Mode == candidates::listed)
        has_unsettled |= drop_forbidden(p, out.value, count);
    return has_unsettled;
}

} // namespace
} // namespace gr::tfci::kernel
