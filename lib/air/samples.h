// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <volk/volk_alloc.hh>

#include <algorithm>
#include <complex>
#include <vector>

// Small operations on runs of samples.
namespace gr::tfci::air {

using sample = std::complex<float>;
using samples = volk::vector<sample>;

//! Multiplies sample i by exp(j (phase + i x step)). \p out may be \p in.
void rotate(sample* out, const sample* in, int count, double phase, double step);

//! Adds \p gain times \p x. Written out, since std::complex would check each for NaN.
inline void add_scaled(sample* sums, const sample* x, int count, sample gain)
{
    const float i = gain.real(), q = gain.imag();
    for (int at = 0; at < count; ++at) {
        const float re = x[at].real(), im = x[at].imag();
        sums[at] += sample(i * re - q * im, i * im + q * re);
    }
}

//! The sum of the squared magnitudes.
float energy_of(const sample* x, int count);

float sum_of(const float* values, int count);

inline float sum_of(const std::vector<float>& values)
{
    return sum_of(values.data(), static_cast<int>(values.size()));
}

//! The index of the largest.
int strongest(const float* powers, int count);

//! The sum of x conj(y).
sample correlation_of(const sample* x, const sample* y, int count);

//! The sums of each \p length samples, a multiple of 4, for \p count sums.
void sum_runs(sample* sums, const sample* x, int count, int length);

//! Chips with a zero after each, to correlate at two samples a chip.
samples stuffed(const sample* chips, int count);

//! A copy that no burst can dominate, with a mean power of 1. Empty for silence.
samples limited(const samples& x);

//! Where a parabola through three evenly spaced values peaks, from the middle one.
double vertex(double before, double at, double after);

template <typename Values>
int index_of_max(const Values& values)
{
    return static_cast<int>(std::max_element(values.begin(), values.end()) -
                            values.begin());
}

//! The lower one, for an even count.
template <typename Values>
auto median_of(Values values)
{
    const auto middle = values.begin() + (values.end() - values.begin() - 1) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

//! Keeps the \p count items with the most power, the strongest first.
template <typename Item>
void keep_strongest(std::vector<Item>& items, std::size_t count)
{
    const auto end =
        items.begin() + static_cast<std::ptrdiff_t>(std::min(count, items.size()));
    std::partial_sort(items.begin(), end, items.end(),
                      [](const Item& a, const Item& b) { return a.power > b.power; });
    items.erase(end, items.end());
}

} // namespace gr::tfci::air
