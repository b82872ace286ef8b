// SPDX-License-Identifier: GPL-3.0-or-later
#include "whole_transform.h"

#include <array>
#include <cmath>

// One source, inlined into a function for each instruction set.
#define TFCI_INLINE inline __attribute__((always_inline))

namespace gr::tfci::kernel {
namespace {

struct alignas(64) walsh_rows {
    constexpr walsh_rows()
    {
        for (int point = 0; point < row_values; ++point)
            for (int value = 0; value < row_values; ++value)
                signs[point * row_values + value] =
                    __builtin_parity(point & value) ? -1 : 1;
    }

    std::array<float, row_values * row_values> signs{};
};

constexpr walsh_rows walsh;

//! Does two stages at a time, to halve the loads and stores. Spans count vectors.
template <typename Vector>
TFCI_INLINE void butterflies(Vector* x, int count, int span)
{
    for (; 4 * span <= count; span *= 4)
        for (int block = 0; block < count; block += 4 * span)
            for (Vector* at = x + block; at < x + block + span; ++at) {
                const Vector a = at[0] + at[span], b = at[0] - at[span];
                const Vector c = at[2 * span] + at[3 * span],
                             d = at[2 * span] - at[3 * span];
                at[0] = a + c;
                at[span] = b + d;
                at[2 * span] = a - c;
                at[3 * span] = b - d;
            }
    for (Vector* at = x; span < count && at < x + span; ++at) {
        const Vector a = at[0], b = at[span];
        at[0] = a + b;
        at[span] = a - b;
    }
}

//! Finds the best metric for each place in a row first, and then looks down those places.
template <typename Vector>
TFCI_INLINE int best_value(const whole_plan& p, const float* metrics)
{
    constexpr int lanes = sizeof(Vector) / sizeof(float), row = row_values / lanes;
    const auto* x = reinterpret_cast<const Vector*>(metrics);
    const auto* bias = reinterpret_cast<const Vector*>(p.bias);
    Vector tops[row];
    for (int i = 0; i < row; ++i)
        tops[i] = x[i] + bias[i];
    for (int first = row; first < p.values / lanes; first += row)
        for (int i = 0; i < row; ++i) {
            const Vector metric = x[first + i] + bias[first + i];
            tops[i] = metric > tops[i] ? metric : tops[i];
        }
    float top = -HUGE_VALF;
    for (int place = 0; place < row_values; ++place)
        top = std::max<float>(top, tops[place / lanes][place % lanes]);
    int best = p.values - 1;
    for (int place = 0; place < row_values; ++place)
        if (tops[place / lanes][place % lanes] == top)
            for (int value = place; value < best; value += row_values)
                if (metrics[value] + p.bias[value] == top)
                    best = value;
    return best;
}

template <typename Vector>
TFCI_INLINE int transform(const whole_plan& p, const float* inputs, float* metrics)
{
    constexpr int lanes = sizeof(Vector) / sizeof(float), row = row_values / lanes;
    auto* const x = reinterpret_cast<Vector*>(metrics);
    const auto* const signs = reinterpret_cast<const Vector*>(walsh.signs.data());
    for (int i = 0; i < p.values / lanes; ++i)
        x[i] = Vector{};
    for (int input = 0; input < p.inputs; ++input) {
        const auto point = static_cast<unsigned>(p.point[input]);
        const float size = inputs[input];
        for (int i = 0; i < row; ++i)
            x[point / row_values * row + i] += size * signs[point % row_values * row + i];
    }
    butterflies(x, p.values / lanes, row);
    return best_value<Vector>(p, metrics);
}

using four = float __attribute__((vector_size(16)));

} // namespace

int whole_generic(const whole_plan& p, const float* inputs, float* metrics)
{
    return transform<four>(p, inputs, metrics);
}

#if defined(__x86_64__)

__attribute__((target("avx2"))) int
whole_avx2(const whole_plan& p, const float* inputs, float* metrics)
{
    using eight = float __attribute__((vector_size(32)));
    return transform<eight>(p, inputs, metrics);
}

__attribute__((target("avx512f"))) int
whole_avx512(const whole_plan& p, const float* inputs, float* metrics)
{
    using sixteen = float __attribute__((vector_size(64)));
    return transform<sixteen>(p, inputs, metrics);
}

#endif

} // namespace gr::tfci::kernel
