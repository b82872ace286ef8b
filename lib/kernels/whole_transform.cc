// SPDX-License-Identifier: GPL-3.0-or-later
#include "whole_transform.h"

#include <array>
#include <cmath>
#include <cstring>

// The templates below are inlined into one function for each instruction set, at the end
// of this file. In all of them, "row" counts the vectors that hold one row of values.
#define TFCI_INLINE inline __attribute__((always_inline))

namespace gr::tfci::kernel {
namespace {

//! The 16 x 16 Hadamard matrix, which is the first four stages of the transform.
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
    // If the number of stages is odd, one is left.
    for (Vector* at = x; span < count && at < x + span; ++at) {
        const Vector a = at[0], b = at[span];
        at[0] = a + b;
        at[span] = a - b;
    }
}

//! For each of the 16 places in a row, tops gets the best metric of any row, and firsts
//! the first value of the earliest row that has it. The best of those places then wins.
template <typename Vector>
TFCI_INLINE int best_value(const whole_plan& p, const float* metrics)
{
    constexpr int lanes = sizeof(Vector) / sizeof(float), row = row_values / lanes;
    const auto* x = reinterpret_cast<const Vector*>(metrics);
    const auto* bias = reinterpret_cast<const Vector*>(p.bias);
    Vector tops[row], firsts[row] = {}, first = {}; // A float holds any value exactly.
    for (int i = 0; i < row; ++i)
        tops[i] = x[i] + bias[i];
    for (int at = row; at < p.values / lanes; at += row) {
        first += static_cast<float>(row_values);
        for (int i = 0; i < row; ++i) {
            const Vector metric = x[at + i] + bias[at + i];
            firsts[i] = metric > tops[i] ? first : firsts[i];
            tops[i] = tops[i] > metric ? tops[i] : metric;
        }
    }
    float place_tops[row_values], place_firsts[row_values], top = -HUGE_VALF;
    std::memcpy(place_tops, tops, sizeof(tops));
    std::memcpy(place_firsts, firsts, sizeof(firsts));
    for (const float place_top : place_tops)
        top = place_top > top ? place_top : top;
    // The lowest value with that metric wins. Adding p.values rules the other places out.
    int best = p.values - 1;
    for (int place = 0; place < row_values; ++place) {
        const int value = static_cast<int>(place_firsts[place]) + place +
                          (place_tops[place] < top ? p.values : 0);
        best = value < best ? value : best;
    }
    return best;
}

template <typename Vector>
TFCI_INLINE void transform(const whole_plan& p, const float* inputs, float* metrics)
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
}

//! exp(x) to a part in 10^6, for x from -86 to 0. It gives 0 below that, and 1 above.
template <typename Vector>
TFCI_INLINE void exponentiate(Vector& x)
{
    // exp(x) = 2^doublings x exp(r), with whole doublings and a small r for the Taylor
    // series. Adding 1.5 x 2^23 rounds a float, and leaves the integer in its low bits.
    constexpr float least = -86, whole_numbers = 0x1.8p23F, log2_e = 1.442695F;
    // ln 2 in two parts, so that the first one's product is exact.
    constexpr float ln2_high = 0.693359375F, ln2_low = -2.12194440e-4F;
    using whole_vector = decltype(x < 0);
    const Vector low = x < 0 ? x : 0, clamped = low > least ? low : least;
    const Vector shifted = clamped * log2_e + whole_numbers,
                 doublings = shifted - whole_numbers;
    const Vector r = clamped - doublings * ln2_high - doublings * ln2_low;
    const Vector series =
        1 +
        r * (1 + r * (0.5F + r * (1 / 6.0F + r * (1 / 24.0F +
                                                  r * (1 / 120.0F + r * (1 / 720.0F))))));
    // 2^doublings is built in a float's exponent: 8 bits from bit 23, biased by 127.
    const whole_vector exponent = (((whole_vector)shifted + 127) & 255) << 23;
    x = x > least ? series * (Vector)exponent : 0;
}

//! Adds a row's 16 floats in an order that does not depend on the width of the vectors.
TFCI_INLINE float sum_of_row(const void* row)
{
    using four = float __attribute__((vector_size(16)));
    four parts[row_values / 4];
    std::memcpy(parts, row, sizeof(parts));
    const four sum = (parts[0] + parts[1]) + (parts[2] + parts[3]);
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

//! The even and the odd entries of a list give the two sums for the lowest bit of its
//! index. Adding them in pairs halves the list, and makes the next bit the lowest. This
//! is done to whole rows for the bits from 4 up, and then within the one row left for
//! bits 0 to 3.
template <typename Vector>
TFCI_INLINE bit_sums
weigh(const whole_plan& p, const float* metrics, float top, float factor, float* work)
{
    constexpr int lanes = sizeof(Vector) / sizeof(float), row = row_values / lanes;
    const auto* const x = reinterpret_cast<const Vector*>(metrics);
    const auto* const bias = reinterpret_cast<const Vector*>(p.bias);
    auto* const weights = reinterpret_cast<Vector*>(work);
    for (int i = 0; i < p.values / lanes; ++i) {
        Vector weight = (x[i] + bias[i] - top) * factor;
        exponentiate(weight);
        weights[i] = weight;
    }

    bit_sums sums{};
    for (int rows = p.values / row_values, bit = 4; rows > 1; rows /= 2, ++bit) {
        Vector halves[2][row] = {};
        for (int pair = 0; pair < rows / 2; ++pair)
            for (int i = 0; i < row; ++i) {
                const Vector even = weights[2 * pair * row + i],
                             odd = weights[(2 * pair + 1) * row + i];
                halves[0][i] += even;
                halves[1][i] += odd;
                weights[pair * row + i] = even + odd;
            }
        for (int side = 0; side < 2; ++side)
            sums.of[bit][side] = sum_of_row(halves[side]);
    }
    for (int count = row_values, bit = 0; count > 1; count /= 2, ++bit)
        for (int pair = 0; pair < count / 2; ++pair) {
            sums.of[bit][0] += work[2 * pair];
            sums.of[bit][1] += work[2 * pair + 1];
            work[pair] = work[2 * pair] + work[2 * pair + 1];
        }
    return sums;
}

} // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): an attribute cannot stand in parentheses.
#define TFCI_WHOLE_KERNEL(name, bytes, attributes)                                       \
    namespace name##_parts                                                               \
    {                                                                                    \
        using vector = float __attribute__((vector_size(bytes)));                        \
        attributes static void run(const whole_plan& p, const float* in, float* metrics) \
        {                                                                                \
            transform<vector>(p, in, metrics);                                           \
        }                                                                                \
        attributes static int best(const whole_plan& p, const float* metrics)            \
        {                                                                                \
            return best_value<vector>(p, metrics);                                       \
        }                                                                                \
        attributes static bit_sums sums(const whole_plan& p, const float* metrics,       \
                                        float top, float factor, float* work)            \
        {                                                                                \
            return weigh<vector>(p, metrics, top, factor, work);                         \
        }                                                                                \
    }                                                                                    \
    const whole_kernel name = { name##_parts::run, name##_parts::best,                   \
                                name##_parts::sums };
// NOLINTEND(bugprone-macro-parentheses)

TFCI_WHOLE_KERNEL(whole_generic, 16, )
#if defined(__x86_64__)
TFCI_WHOLE_KERNEL(whole_avx2, 32, [[gnu::target("avx2")]])
TFCI_WHOLE_KERNEL(whole_avx512, 64, [[gnu::target("avx512f,avx512dq")]])
#endif

} // namespace gr::tfci::kernel
