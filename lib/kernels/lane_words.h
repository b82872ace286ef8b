// SPDX-License-Identifier: GPL-3.0-or-later
// The two ends of a fused pass: words into lanes, and results out of them. A column is a
// vector that holds the same input of every lane's word.
#pragma once

#include "plan.h"
#include "simd.h"

#include <type_traits>

namespace gr::tfci::kernel {
namespace {

//! The vector that one of the plan's offsets picks.
template <typename Vector>
TFCI_INLINE Vector& vector_at(Vector* vectors, std::size_t offset)
{
    using byte = std::conditional_t<std::is_const_v<Vector>, const char, char>;
    const std::size_t place = offset * (sizeof(Vector) / offset_unit);
    return *reinterpret_cast<Vector*>(reinterpret_cast<byte*>(vectors) + place);
}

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
template <typename Item, typename Take>
TFCI_INLINE void each_column(const Item* soft, int inputs, const Take& take)
{
    constexpr int step = 4 * sizeof(float) / sizeof(Item); // The inputs of one load.
    const std::size_t stride = inputs * sizeof(Item);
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
    // Bytes are transposed four at a time, as if they were floats.
    const auto input_in = [&](int i) __attribute__((always_inline))
    {
        if constexpr (step == 4)
            return column[i];
        else
            return __builtin_convertvector(
                (signed_ints)((ints)column[i / 4] << (24 - 8 * (i % 4))) >> 24, floats);
    };
    int at = 0;
    for (; at + step <= inputs; at += step) {
        load_at(at, column);
        // Prefetches as many bytes as were just read, from the words two vectors ahead.
#pragma GCC unroll 4
        for (int line = 0; line < lanes / 4; ++line) // Cache lines of 64 bytes.
            // NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie past the array.
            __builtin_prefetch(reinterpret_cast<const void*>(
                reinterpret_cast<std::uintptr_t>(soft + lanes * at) + 2 * lanes * stride +
                64 * line));
#pragma GCC unroll 16
        for (int i = 0; i < step; ++i)
            take(at + i, input_in(i));
    }
    if (at == inputs)
        return;
    // To stay inside the word, the last load overlaps the one before, and the inputs that
    // were already taken are skipped.
    load_at(inputs - step, column);
#pragma GCC unroll 15
    for (int i = 1; i < step; ++i)
        if (inputs - step + i >= at)
            take(inputs - step + i, input_in(i));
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
    const std::uint16_t* const offsets = p.point_offsets;
    floats energy = {};
    floats least_square = splat(1.0F);
    signed_ints count = {};
    columns([&](int input, floats x) __attribute__((always_inline)) {
        floats& point = vector_at(points, offsets[input]);
        point = HasRepeats ? point + x : x;
        const floats square = x * x;
        energy += square;
        if constexpr (HasRepeats)
            count = counted(count, x != 0);
        else
            least_square = min(least_square, square);
    });
    const int point_count = 1 << p.stages;
    // It is faster to see that no input is 0 than to count them.
    if (!HasRepeats && !any(least_square == 0))
        count += p.inputs;
    else if (!HasRepeats)
#pragma GCC unroll 4
        for (int i = 0; i < point_count; ++i)
            count = counted(count, points[i] != 0);
    sums = { count, __builtin_convertvector(count, floats) * energy,
             (energy > least_energy) & (energy < most_energy) };
}

//! For a word in every lane, of at least one load.
template <bool HasRepeats, typename Item>
__attribute__((noinline)) void
load_whole(const plan& p, const Item* soft, floats* points, word_sums& sums)
{
    const int inputs = p.inputs;
    combine<HasRepeats>(
        p, points, sums, [&](const auto& take) __attribute__((always_inline)) {
            each_column(soft, inputs, take);
        });
}

//! This slower path is for fewer words than lanes, or fewer than four inputs. Spare lanes
//! repeat the last word.
template <bool HasRepeats>
__attribute__((noinline)) void load_few(
    const plan& p, const float* soft, std::size_t words, floats* points, word_sums& sums)
{
    const int inputs = p.inputs;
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
    //! Call it once. A point that no input lies on then stays 0 in every load.
    void clear_unsent(const plan& p)
    {
        for (std::uint64_t left = p.unsent_points; left != 0; left &= left - 1)
            points[__builtin_ctzll(left)] = floats{};
    }

    template <typename Item>
    void load(const plan& p, const Item* soft)
    {
        (p.has_repeats ? load_whole<true, Item> : load_whole<false, Item>)(p, soft,
                                                                           points, *this);
    }

    void load(const plan& p, const float* soft, std::size_t words)
    {
        if (words >= lanes && p.inputs >= 4)
            return load(p, soft);
        (p.has_repeats ? load_few<true> : load_few<false>)(p, soft, words, points, *this);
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
