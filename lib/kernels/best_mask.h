// SPDX-License-Identifier: GPL-3.0-or-later
// Finds the best metric under each mask, on lanes of floats or of 16-bit numbers alike.
//
// A mask and the first two stages of the transform only choose the signs with which each
// quad (four adjacent points) is summed. So the 16 signed sums of each quad are made
// once, and serve every mask. Each mask then looks its sums up in plan::quad_offsets, and
// runs only the later stages.
#pragma once

#include "plan.h"
#include "simd.h"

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

//! The metric of the better allowed value of the two that a transform output stands for.
template <candidates Mode, typename Vector, typename Cap>
TFCI_INLINE Vector metric_of(Vector x, const Cap* caps)
{
    if constexpr (Mode == candidates::both)
        return abs(x);
    else if constexpr (Mode == candidates::plus)
        return x;
    else
        return max(min(x, splat(caps[0])), -max(x, splat(caps[1])));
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
template <int Quads, candidates Mode, typename Vector, typename Cap>
TFCI_INLINE Vector best_of_quads(const Vector* sums,
                                 const std::uint16_t* offsets,
                                 const Cap* caps)
{
    const auto load = [&](int quad) {
        const std::size_t bytes = offsets[quad] * (sizeof(Vector) / quad_unit);
        return *reinterpret_cast<const Vector*>(reinterpret_cast<const char*>(sums) +
                                                bytes);
    };
    Vector x[Quads];
    if constexpr (Mode == candidates::listed) {
        hadamard<Quads>(x, 0, load);
        // Those outputs lie 4 apart and each has 2 caps, so their caps lie 8 apart.
        Vector high = min(x[0], splat(caps[0])), low = max(x[0], splat(caps[1]));
#pragma GCC unroll 16
        for (int i = 1; i < Quads; ++i) {
            high = max(high, min(x[i], splat(caps[8 * i])));
            low = min(low, max(x[i], splat(caps[8 * i + 1])));
        }
        return max(high, -low);
    } else {
        // The last stage is not run, since the larger of a + b and a - b is a + |b|.
        // Where both signs count, the best of all four is |a| + |b|.
        constexpr int half = Quads / 2;
        hadamard<half>(x, 0, load);
        hadamard<half>(x + half, half, load);
        return largest<half>(
            0, [&](int i) { return metric_of<Mode>(x[i], caps) + abs(x[half + i]); });
    }
}

//! Calls take(mask, metric) with the best metric of each mask that has an allowed value.
template <int Points, candidates Mode, typename Vector, typename Cap, typename Take>
TFCI_INLINE void
each_mask(const plan& p, const Vector* points, const Cap* all_caps, const Take& take)
{
    constexpr int quads = Points / 4;
    Vector sums[16 * quads];
    for (int quad = 0; quad < quads; ++quad)
        sum_sign_patterns(points + 4 * quad, sums + 16 * quad);

    for (int i = 0; i < p.live_mask_count; ++i) {
        const int mask = p.live_masks[i];
        const std::uint16_t* offsets = p.quad_offsets + mask * Points;
        const Cap* caps = all_caps + 2 * mask * Points;
        take(mask, largest<4>(
                       0, [&](int w) __attribute__((always_inline)) {
                           return best_of_quads<quads, Mode>(sums, offsets + w * quads,
                                                             caps + 2 * w);
                       }));
    }
}

} // namespace
} // namespace gr::tfci::kernel
