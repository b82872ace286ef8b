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

//! Adds \p gain times \p x to \p sums. The product is written out, since that of
//! std::complex would check each result for NaN.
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

//! The index of the largest power.
int strongest(const float* powers, int count);

//! The sum of x conj(y).
sample correlation_of(const sample* x, const sample* y, int count);

//! Sums \p count consecutive runs of \p length samples. \p length is a multiple of 4.
void sum_runs(sample* sums, const sample* x, int count, int length);

//! Chips with a zero after each, to correlate at two samples a chip.
samples stuffed(const sample* chips, int count);

//! A copy whose magnitudes are clipped at twice their median, so that no burst dominates.
//! The part that is not silent gets a mean power of 1. Empty if all of \p x is silent.
samples limited(const samples& x);

//! Where a parabola through three evenly spaced values peaks, in spacings from the middle
//! value and limited to half a spacing. It is 0 if the parabola has no maximum.
double vertex(double before, double at, double after);

template <typename Values>
int index_of_max(const Values& values)
{
    return static_cast<int>(std::max_element(values.begin(), values.end()) -
                            values.begin());
}

//! For an even count, this is the lower of the two middle values.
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
