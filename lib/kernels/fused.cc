// SPDX-License-Identifier: GPL-3.0-or-later
// The fused search: one word in each lane, so that a butterfly needs no shuffle. Built
// once for each instruction set, with TFCI_SEARCH as the name of its entry point.
#include "plan.h"
#include "simd.h"

namespace gr::tfci::kernel {
namespace {

constexpr float infinity = __builtin_inff();

//! Zero insertion and combining, with the sums that confidence needs.
struct combiner {
    const int* point;
    floats sign;
    floats* points;
    floats energy = {};
    ints nonzero = {};

    __attribute__((always_inline)) void add(int input, floats x)
    {
        points[point[input]] += x * sign;
        energy += x * x;
        nonzero -= (ints)(x != 0);
    }
};

TFCI_INLINE void load_columns(const float* const* rows, int at, floats* column)
{
    const floats a = load_quads(rows, at), b = load_quads(rows + 1, at);
    const floats c = load_quads(rows + 2, at), d = load_quads(rows + 3, at);
    column[0] = zip_low(zip_low(a, c), zip_low(b, d));
    column[1] = zip_high(zip_low(a, c), zip_low(b, d));
    column[2] = zip_low(zip_high(a, c), zip_high(b, d));
    column[3] = zip_high(zip_high(a, c), zip_high(b, d));
}

TFCI_INLINE void combine(const float* const* rows, int inputs, combiner& sums)
{
    floats column[4] = {};
    int at = 0;
    for (; at + 4 <= inputs; at += 4) {
        load_columns(rows, at, column);
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i)
            sums.add(at + i, column[i]);
    }
    if (at == inputs)
        return;
    if (inputs > 4) { // The last load overlaps the one before, to stay inside the word.
        load_columns(rows, inputs - 4, column);
#pragma GCC unroll 3
        for (int i = 1; i < 4; ++i)
            if (inputs - 4 + i >= at)
                sums.add(inputs - 4 + i, column[i]);
        return;
    }
    for (; at < inputs; ++at) {
        floats x = {};
        for (int lane = 0; lane < lanes; ++lane)
            x[lane] = rows[lane][at];
        sums.add(at, x);
    }
}

//! Transforms load(first)... into x. Depth first, which keeps few vectors live.
template <int Size, typename Load>
TFCI_INLINE void hadamard(floats* x, int first, const Load& load)
{
    if constexpr (Size == 1) {
        x[0] = load(first);
    } else {
        hadamard<Size / 2>(x, first, load);
        hadamard<Size / 2>(x + Size / 2, first + Size / 2, load);
#pragma GCC unroll 32
        for (int i = 0; i < Size / 2; ++i) {
            const floats a = x[i], b = x[i + Size / 2];
            x[i] = a + b;
            x[i + Size / 2] = difference(a, b);
        }
    }
}

//! The largest of term(first)..., as a tree, so that the maxima do not wait in line.
template <int Size, typename Term>
TFCI_INLINE floats largest(int first, const Term& term)
{
    if constexpr (Size == 1)
        return term(first);
    else
        return max(largest<Size / 2>(first, term),
                   largest<Size / 2>(first + Size / 2, term));
}

//! The better of the two values that a transform output stands for.
template <candidates Mode>
TFCI_INLINE floats metric_of(floats x, const float* caps)
{
    if constexpr (Mode == candidates::both)
        return abs(x);
    else if constexpr (Mode == candidates::plus)
        return x;
    else
        return max(min(x, splat(caps[0])), -max(x, splat(caps[1])));
}

//! Masks and the first two stages only flip signs, so 16 sums serve every mask.
TFCI_INLINE void sum_sign_patterns(const floats* y, floats* sums)
{
    const floats low[] = { y[0] + y[1], y[1] - y[0], y[0] - y[1], -(y[0] + y[1]) };
    const floats plus = y[2] + y[3], minus = y[2] - y[3];
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
        sums[i] = i < 2 ? low[i] + plus : -(low[3 - i] - plus);
        sums[4 + i] = i < 2 ? low[i] - minus : -(low[3 - i] + minus);
        sums[8 + i] = i < 2 ? low[i] + minus : -(low[3 - i] - minus);
        sums[12 + i] = i < 2 ? low[i] - plus : -(low[3 - i] + plus);
    }
}

//! The best metric among the outputs that share their two lowest index bits.
template <int Quads, candidates Mode>
TFCI_INLINE floats best_of_quads(const floats* sums,
                                 const std::uint16_t* offsets,
                                 const float* caps)
{
    const auto load = [&](int quad) {
        const std::size_t bytes = offsets[quad] * (sizeof(floats) / quad_unit);
        return *reinterpret_cast<const floats*>(reinterpret_cast<const char*>(sums) +
                                                bytes);
    };
    floats x[Quads];
    if constexpr (Mode == candidates::listed) {
        hadamard<Quads>(x, 0, load);
        return largest<Quads>(0,
                              [&](int i) { return metric_of<Mode>(x[i], caps + 8 * i); });
    } else {
        // The last stage folds away: the larger of a + b and a - b is a + |b|.
        constexpr int half = Quads / 2;
        hadamard<half>(x, 0, load);
        hadamard<half>(x + half, half, load);
        return largest<half>(
            0, [&](int i) { return metric_of<Mode>(x[i], caps) + abs(x[half + i]); });
    }
}

//! Finds each lane's best metric and the first mask that reaches it, by maxima alone.
template <int Points, candidates Mode>
TFCI_INLINE floats search_masks(const plan& p, const floats* points, ints& winner)
{
    constexpr int quads = Points / 4;
    floats sums[16 * quads];
    for (int quad = 0; quad < quads; ++quad)
        sum_sign_patterns(points + 4 * quad, sums + 16 * quad);

    floats best = splat(-infinity);
    for (int i = 0; i < p.live_mask_count; ++i) {
        const int mask = p.live_masks[i];
        const std::uint16_t* offsets = p.quad_offsets + mask * Points;
        const float* caps = p.caps + 2 * mask * Points;
        const floats metric = largest<4>(
            0, [&](int w) __attribute__((always_inline)) {
                return best_of_quads<quads, Mode>(sums, offsets + w * quads,
                                                  caps + 2 * w);
            });
        winner = metric > best ? ints{} + static_cast<std::uint32_t>(mask) : winner;
        best = max(best, metric);
    }
    return best;
}

//! Transforms each lane under its own mask.
template <int Points>
TFCI_INLINE void
transform_winners(const plan& p, const floats* points, ints mask, floats* spectrum)
{
    ints flips[2] = {};
#pragma GCC unroll 16
    for (int lane = 0; lane < lanes; ++lane) {
        flips[0][lane] = static_cast<std::uint32_t>(p.flip_bits[mask[lane]]);
        flips[1][lane] = static_cast<std::uint32_t>(p.flip_bits[mask[lane]] >> 32);
    }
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
        hits[w / 32] |= (ints)(spectrum[w] == target) & (1U << (w % 32));
}

template <int Points, candidates Mode>
TFCI_INLINE void
name_winners(const plan& p, const floats* spectrum, floats best, ints mask, short* value)
{
    ints plus[2] = {}, minus[2] = {};
    find<Points>(spectrum, best, plus);
    if constexpr (Mode != candidates::plus)
        find<Points>(spectrum, -best, minus);

    const auto lowest = [&](const ints* hits, int lane, int sign) {
        std::uint64_t bits = hits[0][lane];
        if constexpr (Points > 32)
            bits |= std::uint64_t{ hits[1][lane] } << 32;
        if constexpr (Mode == candidates::listed)
            bits &= p.allowed_bits[2 * mask[lane] + sign];
        // Arithmetic, as a branch on which sign won could not be predicted.
        const int none = static_cast<int>(bits == 0) << 8;
        return (__builtin_ctzll(bits | 1ULL << 63) | none) * p.walsh_step;
    };
    for (int lane = 0; lane < lanes; ++lane) {
        const int a = lowest(plus, lane, 0), b = lowest(minus, lane, 1) + p.ones_step;
        value[lane] = static_cast<short>(mask[lane] * p.mask_step + (a < b ? a : b));
    }
}

template <int Points, candidates Mode>
void search_batches(const plan p, const float* soft, std::size_t words, results out)
{
    for (std::size_t at = 0; at < words; at += lanes) {
        const float* rows[lanes]; // Spare lanes repeat the last word.
        for (std::size_t lane = 0; lane < lanes; ++lane)
            rows[lane] = soft + (at + lane < words ? at + lane : words - 1) * p.inputs;

        floats points[Points], spectrum[Points], best;
#pragma GCC unroll 64
        for (floats& point : points)
            point = floats{};
        combiner sums{ p.point, splat(p.input_sign), points };
        combine(rows, p.inputs, sums);

        ints mask = {};
        if (Points < 8 || p.masks == 1) {
            hadamard<Points>(spectrum, 0, [&](int i) { return points[i]; });
            best = largest<Points>(
                0, [&](int w) { return metric_of<Mode>(spectrum[w], p.caps + 2 * w); });
        } else if constexpr (Points >= 8) {
            best = search_masks<Points, Mode>(p, points, mask);
            transform_winners<Points>(p, points, mask, spectrum);
        }
        name_winners<Points, Mode>(p, spectrum, best, mask, out.value + at);
        __builtin_memcpy(out.metric + at, &best, sizeof(best));
        __builtin_memcpy(out.energy + at, &sums.energy, sizeof(sums.energy));
        __builtin_memcpy(out.nonzero + at, &sums.nonzero, sizeof(sums.nonzero));
    }
}

//! The nested IFHT: a short code runs only the stages that it has.
template <int Stages>
void search_nested(const plan& p, const float* soft, std::size_t words, results out)
{
    if constexpr (Stages > 0)
        if (p.stages < Stages)
            return search_nested<Stages - 1>(p, soft, words, out);
    if (p.mode == candidates::both)
        search_batches<1 << Stages, candidates::both>(p, soft, words, out);
    else if (p.mode == candidates::plus)
        search_batches<1 << Stages, candidates::plus>(p, soft, words, out);
    else
        search_batches<1 << Stages, candidates::listed>(p, soft, words, out);
}

} // namespace

void TFCI_SEARCH(const plan& p, const float* soft, std::size_t words, results out)
{
    if (p.flip_bits)
        search_nested<max_fused_stages>(p, soft, words, out);
    else
        search_volk(p, soft, words, out);
}

} // namespace gr::tfci::kernel
