// SPDX-License-Identifier: GPL-3.0-or-later
#include "tdd_symbols.h"
#include "check.h"
#include "dtx.h"

#include <volk/volk.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::tfci {
namespace {

constexpr unsigned chunk_symbols = 256;
//! A number for each symbol of a chunk.
struct alignas(64) row : std::array<float, chunk_symbols> {
};

//! Writes ln cosh(argument(i)) for each i below \p count, in a way that neither overflows
//! for large arguments nor vanishes for small ones.
template <typename Argument>
void log_cosh(Argument argument, row& out, unsigned count)
{
    // Under 0.3 it takes the series x^2 / 2 - x^4 / 12 + x^6 / 45. From there on it takes
    // |x| + ln(1 + e^(-2|x|)) - ln 2.
    constexpr float ln2 = 0.69314718F;
    row size, rest; // |x|, and what becomes log2(1 + e^(-2|x|)).
    for (unsigned i = 0; i < count; ++i) {
        size[i] = std::abs(argument(i));
        rest[i] = -2 * std::min(20.0F, size[i]);
    }
    volk_32f_exp_32f(rest.data(), rest.data(), count);
    for (unsigned i = 0; i < count; ++i)
        rest[i] += 1;
    volk_32f_log2_32f(rest.data(), rest.data(), count);
    for (unsigned i = 0; i < count; ++i) {
        const float square = size[i] * size[i];
        const float series =
            square * (0.5F - square * (1.0F / 12 - square * (1.0F / 45)));
        out[i] = size[i] < 0.3F ? series : size[i] + (rest[i] - 1) * ln2;
    }
}

// The 8PSK points are (+-c, +-s) and (+-s, +-c). The first bit is the sign of x, the
// second that of y, and the third picks the pair, so each sum of four likelihoods
// factors into cosh terms.
void demap_8psk(const row& x, const row& y, float* soft, unsigned count)
{
    // These are the cosine and the sine of pi / 8.
    constexpr float c = 0.92387953F, s = 0.38268343F;
    const std::array<const row*, 2> axes = { &x, &y };
    // lean is ln cosh(c u) - ln cosh(s u) for the coordinate u. It says how much that
    // coordinate alone favours the four points near its axis over the other four.
    std::array<row, 2> lean;
    row a, b;
    for (int axis = 0; axis < 2; ++axis) {
        const row& u = *axes[axis];
        log_cosh([&](unsigned i) { return c * u[i]; }, a, count);
        log_cosh([&](unsigned i) { return s * u[i]; }, b, count);
        volk_32f_x2_subtract_32f(lean[axis].data(), a.data(), b.data(), count);
    }
    for (int axis = 0; axis < 2; ++axis) {
        const row &u = *axes[axis], &other = lean[1 - axis];
        log_cosh([&](unsigned i) { return ((c - s) * u[i] - other[i]) / 2; }, a, count);
        log_cosh([&](unsigned i) { return ((c - s) * u[i] + other[i]) / 2; }, b, count);
        for (unsigned i = 0; i < count; ++i)
            soft[3 * i + axis] = (c + s) * u[i] + (a[i] - b[i]);
    }
    for (unsigned i = 0; i < count; ++i)
        soft[3 * i + 2] = lean[0][i] - lean[1][i];
}

} // namespace

tdd_symbols::tdd_symbols(const std::string& modulation)
{
    check_choice("modulation", modulation, { "8psk", "qpsk" });
    if (modulation == "qpsk") {
        d_points = { { 0, 1 }, { 1, 0 }, { -1, 0 }, { 0, -1 } };
        return;
    }
    // The angle of each label's point, in sixteenths of a turn.
    for (const int sixteenths : { 11, 9, 5, 7, 13, 15, 3, 1 })
        d_points.emplace_back(std::polar(1.0, sixteenths * M_PI / 8));
}

int tdd_symbols::symbols_of_word(int word_bits) const
{
    if (word_bits % bits() != 0)
        refuse("the length of code", word_bits,
               "a multiple of " + std::to_string(bits()) + " for " + name());
    return word_bits / bits();
}

void tdd_symbols::map(const std::uint8_t* in, symbol* out, std::size_t symbols) const
{
    const int size = bits();
    for (std::size_t i = 0; i < symbols; ++i) {
        unsigned label = 0;
        bool silent = false;
        for (int bit = 0; bit < size; ++bit, ++in) {
            label = 2 * label + (*in & 1U);
            silent |= *in == dtx;
        }
        out[i] = silent ? 0 : d_points[label];
    }
}

void tdd_symbols::demap(const symbol* in,
                        const symbol* channel,
                        float noise_power,
                        float* soft,
                        std::size_t symbols) const
{
    // (x, y) is a sample times the channel's conjugate, times 2 / noise_power. Every
    // point p has the same energy, so its log-likelihood is the dot product (x, y) . p,
    // plus a constant.
    thread_local std::array<symbol, chunk_symbols> matched;
    row x, y;
    const float gain = 2 / noise_power;
    const auto scale = [gain](float u) { return std::clamp(gain * u, -1e37F, 1e37F); };
    for (std::size_t at = 0; at < symbols; at += chunk_symbols) {
        const auto count =
            static_cast<unsigned>(std::min<std::size_t>(chunk_symbols, symbols - at));
        if (channel)
            volk_32fc_x2_multiply_conjugate_32fc(matched.data(), in + at, channel + at,
                                                 count);
        volk_32fc_deinterleave_32f_x2(x.data(), y.data(),
                                      channel ? matched.data() : in + at, count);
        for (unsigned i = 0; i < count; ++i) {
            const bool erased = std::isunordered(x[i], y[i]);
            x[i] = erased ? 0 : scale(x[i]);
            y[i] = erased ? 0 : scale(y[i]);
        }
        if (bits() == 3) {
            demap_8psk(x, y, soft + 3 * at, count);
            continue;
        }
        // The QPSK points lie on the axes, so the exact ratios are linear in x and y.
        for (unsigned i = 0; i < count; ++i) {
            soft[2 * (at + i)] = -x[i] - y[i];
            soft[2 * (at + i) + 1] = x[i] - y[i];
        }
    }
}

} // namespace gr::tfci
