// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the best metric under each mask, on lanes of floats or of integers alike.
//
// A mask and the first two stages of the transform only choose the signs with which each
// quad (four adjacent points) is summed. So the 16 signed sums of each quad are made
// once, and serve every mask. Each mask then looks its sums up in plan::quad_offsets, and
// runs only the later stages.
#pragma once

#include "byte_vectors.h"
#include "lane_words.h"

namespace gr::tfci::kernel {
namespace {

//! Hadamard transforms load(first) to load(first + Size - 1) into x. It works depth
//! first, so that few vectors need a register at once.
template <int Size, typename Vector, typename Load>
TFCI_INLINE void hadamard(Vector* x, int first, const Load& load)
{
    if constexpr (Size == 1) {
        x[0] = load(first);
    } else {
        hadamard<Size / 2>(x, first, load);
        hadamard<Size / 2>(x + Size / 2, first + Size / 2, load);
#pragma GCC unroll 32
        for (int i = 0; i < Size / 2; ++i) {
            const Vector a = x[i], b = x[i + Size / 2];
            x[i] = a + b;
            x[i + Size / 2] = difference(a, b);
        }
    }
}

//! The largest of Size terms from term(first) on. They are compared as a tree, so that
//! each maximum need not wait for the one before.
template <int Size, typename Term>
TFCI_INLINE auto largest(int first, const Term& term)
{
    if constexpr (Size == 1)
        return term(first);
    else
        return max(largest<Size / 2>(first, term),
                   largest<Size / 2>(first + Size / 2, term));
}

//! Adds Size terms from term(first) on, in the order of the transform.
template <int Size, typename Term>
TFCI_INLINE auto tree_sum(int first, const Term& term)
{
    if constexpr (Size == 1)
        return term(first);
    else
        return tree_sum<Size / 2>(first, term) +
               tree_sum<Size / 2>(first + Size / 2, term);
}

//! The metric of the better allowed value of the two that a transform output stands for.
template <candidates Mode, typename Vector, typename Penalty>
TFCI_INLINE Vector metric_of(Vector x, const Penalty* penalties)
{
    if constexpr (Mode == candidates::both)
        return abs(x);
    else if constexpr (Mode == candidates::plus)
        return x;
    else
        return max(splat(penalties[0]) + x, splat(penalties[1]) - x);
}

//! Writes the 16 signed sums of the quad \p y. Bit i of a sum's index says that y[i] is
//! negated. Half of the sums are written as the negatives of the other half.
template <typename Vector>
TFCI_INLINE void sum_sign_patterns(const Vector* y, Vector* sums)
{
    const Vector low[] = { y[0] + y[1], y[1] - y[0], y[0] - y[1], -(y[0] + y[1]) };
    const Vector plus = y[2] + y[3], minus = y[2] - y[3];
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
        sums[i] = i < 2 ? low[i] + plus : -(low[3 - i] - plus);
        sums[4 + i] = i < 2 ? low[i] - minus : -(low[3 - i] + minus);
        sums[8 + i] = i < 2 ? low[i] + minus : -(low[3 - i] - minus);
        sums[12 + i] = i < 2 ? low[i] - plus : -(low[3 - i] + plus);
    }
}

//! Runs the later stages on one signed sum from each quad. That gives the quarter of the
//! outputs that share their two lowest index bits, and it returns their best metric.
template <int Quads, candidates Mode, typename Vector, typename Penalty>
TFCI_INLINE Vector best_of_quads(const Vector* sums,
                                 const std::uint16_t* offsets,
                                 const Penalty* penalties)
{
    const auto load = [&](int quad) { return vector_at(sums, offsets[quad]); };
    Vector x[Quads];
    constexpr int half = Quads / 2;
    hadamard<half>(x, 0, load);
    hadamard<half>(x + half, half, load);
    // The last stage is not run, since the larger of a + b and a - b is a + |b|. Where
    // both signs count, the best of all four is |a| + |b|.
    return largest<half>(
        0, [&](int i) __attribute__((always_inline)) {
            const Vector a = x[i], b = x[half + i];
            if constexpr (Mode == candidates::listed) {
                // These outputs lie 4 apart and each has 2 penalties, so their penalties
                // lie 8 apart.
                const Penalty *of_sum = penalties + 8 * i,
                              *of_difference = penalties + 8 * (half + i);
                return max(max(splat(of_sum[0]) + b, splat(of_difference[0]) - b) + a,
                           max(splat(of_sum[1]) - b, splat(of_difference[1]) + b) - a);
            } else {
                return metric_of<Mode>(a, penalties) + abs(b);
            }
        });
}

//! Calls take(mask, metric) with the best metric of each mask that has an allowed value.
template <int Points, candidates Mode, typename Vector, typename Penalty, typename Take>
TFCI_INLINE void each_mask(const plan& p,
                           const Vector* points,
                           const Penalty* all_penalties,
                           const Take& take)
{
    constexpr int quads = Points / 4;
    Vector sums[16 * quads];
    for (int quad = 0; quad < quads; ++quad)
        sum_sign_patterns(points + 4 * quad, sums + 16 * quad);

    for (int i = 0; i < p.live_mask_count; ++i) {
        const int mask = p.live_masks[i];
        const std::uint16_t* offsets = p.quad_offsets + mask * Points;
        const Penalty* penalties = all_penalties + 2 * mask * Points;
        take(mask, largest<4>(
                       0, [&](int w) __attribute__((always_inline)) {
                           return best_of_quads<quads, Mode>(sums, offsets + w * quads,
                                                             penalties + 2 * w);
                       }));
    }
}

/*!
 * Calls take(mask, bound) with a number that no metric of that mask exceeds. The later
 * stages can do no better than to give every quad's sum a plus sign, so this adds up
 * their magnitudes. That takes a quarter of the work, and in a good word only the
 * winner's mask comes near the winner.
 */
template <int Points, typename Vector, typename Take>
TFCI_INLINE void each_mask_bound(const plan& p, const Vector* points, const Take& take)
{
    constexpr int quads = Points / 4;
    alignas(8 * sizeof(Vector)) Vector magnitudes[8 * quads];
    for (int quad = 0; quad < quads; ++quad) {
        Vector sums[16];
        sum_sign_patterns(points + 4 * quad, sums);
#pragma GCC unroll 8
        for (int i = 0; i < 8; ++i)
            magnitudes[8 * quad + i] = abs(sums[i]);
    }
    for (int i = 0; i < p.live_mask_count; ++i) {
        const int mask = p.live_masks[i];
        const std::uint16_t* offsets = p.magnitude_offsets + mask * quads;
        Vector bounds[4] = {};
#pragma GCC unroll 16
        for (int quad = 0; quad < quads; ++quad) {
            // The other Walsh functions on the quad flip these bits of the index, one
            // after another. The table is aligned, so that can be done to the address
            // itself.
            constexpr std::uintptr_t next_flips[] = { 0b101, 0b011, 0b101, 0 };
            auto address =
                reinterpret_cast<std::uintptr_t>(&vector_at(magnitudes, offsets[quad]));
#pragma GCC unroll 4
            for (int w = 0; w < 4; ++w) {
                // NOLINTNEXTLINE(performance-no-int-to-ptr)
                bounds[w] += *reinterpret_cast<const Vector*>(address);
                // Or GCC would make all the addresses first, and spill them.
                asm("" : TFCI_VECTOR(bounds[w]), "+r"(address));
                address ^= next_flips[w] * sizeof(Vector);
            }
        }
        take(mask, largest<4>(0, [&](int w) { return bounds[w]; }));
    }
}

} // namespace
} // namespace gr::tfci::kernel
