// SPDX-License-Identifier: GPL-3.0-or-later
// The two ends of a fused pass: words into lanes, and results out of them. A column is a
// vector that holds the same input of every lane's word.
#pragma once

#include "plan.h"
#include "simd.h"

namespace gr::tfci::kernel {
namespace {

//! Transposes the four inputs that start at row(lane) in each word.
template <typename Row>
TFCI_INLINE void load_columns(const Row& row, floats* column)
{
    const floats a = load_quads(row, 0), b = load_quads(row, 1);
    const floats c = load_quads(row, 2), d = load_quads(row, 3);
    column[0] = zip_low(zip_low(a, c), zip_low(b, d));
    column[1] = zip_high(zip_low(a, c), zip_low(b, d));
    column[2] = zip_low(zip_high(a, c), zip_high(b, d));
    column[3] = zip_high(zip_high(a, c), zip_high(b, d));
}

//! Calls take(input, column) for each input of a word in every lane, in order.
template <typename Take>
TFCI_INLINE void each_column(const float* soft, int inputs, const Take& take)
{
    const std::size_t stride = inputs * sizeof(float);
    const auto load_at = [&](int at, floats* column) __attribute__((always_inline))
    {
        // Only every fourth word has a pointer, since a pointer for each word would not
        // fit the registers. The empty asm keeps the compiler from rearranging them.
        const char* groups[lanes / 4];
#pragma GCC unroll 4
        for (int i = 0; i < lanes / 4; ++i) {
            groups[i] = reinterpret_cast<const char*>(soft + at) + 4 * i * stride;
            asm("" : "+r"(groups[i]));
        }
        load_columns(
            [&](int lane) {
                return reinterpret_cast<const float*>(groups[lane / 4] +
                                                      lane % 4 * stride);
            },
            column);
    };
    floats column[4];
    int at = 0;
    for (; at + 4 <= inputs; at += 4) {
        load_at(at, column);
        // Prefetches as many bytes as were just read, from the words two vectors ahead.
#pragma GCC unroll 4
        for (int line = 0; line < lanes / 4; ++line) // Cache lines of 64 bytes.
            // NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie past the array.
            __builtin_prefetch(reinterpret_cast<const void*>(
                reinterpret_cast<std::uintptr_t>(soft + lanes * at) + 2 * lanes * stride +
                64 * line));
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i)
            take(at + i, column[i]);
    }
    if (at == inputs)
        return;
    // Fewer than four inputs are left. To stay inside the word, this load overlaps the
    // one before, and the inputs that were already taken are skipped.
    load_at(inputs - 4, column);
#pragma GCC unroll 3
    for (int i = 1; i < 4; ++i)
        if (inputs - 4 + i >= at)
            take(inputs - 4 + i, column[i]);
}

//! What confidence needs of the word in each lane.
struct word_sums {
    signed_ints nonzero;
    //! The non-zero inputs' count times their energy. By the Cauchy-Schwarz inequality,
    //! no metric can exceed its square root.
    floats squared_norm;
    //! Whether the energy lies between least_energy and most_energy.
    signed_ints is_ordinary;
};

//! Sums the inputs onto their points, so that repeated bits add up and punctured ones
//! stay 0. \p columns(take) must call take(input, column) for each input.
template <bool HasRepeats, typename Columns>
TFCI_INLINE void
combine(const plan& p, floats* points, word_sums& sums, const Columns& columns)
{
    if (HasRepeats)
        for (int i = 0; i < 1 << p.stages; ++i)
            points[i] = floats{};
    const int* const point = p.point;
    floats energy = {};
    signed_ints count = {};
    columns([&](int input, floats x) __attribute__((always_inline)) {
        points[point[input]] = HasRepeats ? points[point[input]] + x : x;
        energy += x * x;
        count = counted(count, x != 0);
    });
    sums = { count, __builtin_convertvector(count, floats) * energy,
             (energy > least_energy) & (energy < most_energy) };
}

template <bool HasRepeats>
__attribute__((noinline)) void load_words(
    const plan& p, const float* soft, std::size_t words, floats* points, word_sums& sums)
{
    const int inputs = p.inputs;
    if (words >= lanes && inputs >= 4)
        return combine<HasRepeats>(
            p, points, sums, [&](const auto& take) __attribute__((always_inline)) {
                each_column(soft, inputs, take);
            });

    // This slower path is for fewer words than lanes, or fewer than four inputs. Spare
    // lanes repeat the last word.
    const auto row = [&](std::size_t lane) {
        return soft + (lane < words ? lane : words - 1) * inputs;
    };
    combine<HasRepeats>(
        p, points, sums, [&](const auto& take) __attribute__((always_inline)) {
            int at = 0;
            for (; words > 1 && at + 4 <= inputs; at += 4) {
                floats column[4];
                load_columns([&](int lane) { return row(lane) + at; }, column);
                for (int i = 0; i < 4; ++i)
                    take(at + i, column[i]);
            }
            for (; at < inputs; ++at) {
                floats x = splat(soft[at]);
                for (std::size_t lane = 1; words > 1 && lane < lanes; ++lane)
                    x[lane] = row(lane)[at];
                take(at, x);
            }
        });
}

//! One word in each lane, after zero insertion and combining.
template <int Points>
struct lane_words : word_sums {
    //! Clears the points once. A point that no input lies on then stays 0 in every load.
    lane_words() : word_sums{}
    {
#pragma GCC unroll 64
        for (floats& point : points)
            point = floats{};
    }

    void load(const plan& p, const float* soft, std::size_t words)
    {
        (p.has_repeats ? load_words<true> : load_words<false>)(p, soft, words, points,
                                                               *this);
    }

    //! These have not yet been multiplied by plan::input_sign.
    floats points[Points];
};

//! Writes up to \p count lanes of \p x from out[first] on, unless \p out is null.
template <typename Item, typename Vector>
TFCI_INLINE void store(Item* out, std::size_t first, std::size_t count, Vector x)
{
    if (out && count < lanes) {
        const Vector copy = x;
        for (std::size_t lane = 0; lane < count; ++lane)
            out[first + lane] = static_cast<Item>(copy[lane]);
    } else if constexpr (sizeof(Item) == sizeof(float)) {
        if (out)
            __builtin_memcpy(out + first, &x, sizeof(x));
    } else if (out) {
        store_narrowed(out + first, x);
    }
}

//! Writes up to \p count words from \p first on. Returns whether any is unsettled.
TFCI_INLINE bool write_results(const plan& p,
                               const word_sums& words,
                               signed_ints value,
                               signed_ints is_settled,
                               floats metric,
                               std::size_t first,
                               std::size_t count,
                               const results& out)
{
    const floats ratio = metric / sqrt(words.squared_norm);
    const floats confidence = min(ratio > 0 ? ratio : floats{}, splat(1.0F));
    floats threshold = splat(p.thresholds[p.inputs]);
    if (out.valid && any(words.nonzero != p.inputs))
        for (int lane = 0; lane < lanes; ++lane)
            threshold[lane] = p.thresholds[words.nonzero[lane]];
    // An unsettled lane is ORed with all ones, which makes its value -1.
    static_assert(unsettled == -1);
    store(out.value, first, count, value | ~is_settled);
    store(out.confidence, first, count, confidence);
    store(out.valid, first, count, (confidence > threshold) & 1);
    return any(~is_settled);
}

} // namespace
} // namespace gr::tfci::kernel
