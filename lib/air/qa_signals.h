// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/qa_sizes.h"
#include "samples.h"
#include "simulation/random_source.h"

#include <gtest/gtest.h>

// Signals for the air tests.
namespace gr::tfci::qa {

using air::sample;
using air::samples;

inline double uniform(random_source& random, double low, double high)
{
    return low + (high - low) * static_cast<double>(random.bits() >> 11) * 0x1p-53;
}

inline double from_db(double db) { return std::pow(10, db / 10); }

inline double mean_power(const samples& x)
{
    return air::energy_of(x.data(), static_cast<int>(x.size())) /
           static_cast<double>(x.size());
}

inline samples noise(random_source& random, std::size_t count, double power = 1)
{
    samples x(count);
    random.normal(reinterpret_cast<float*>(x.data()), 2 * count);
    for (sample& value : x)
        value *= static_cast<float>(std::sqrt(power / 2));
    return x;
}

//! exp(j 2 pi i x cycles_per_sample)
inline samples tone(std::size_t count, double cycles_per_sample, double size = 1)
{
    samples x(count);
    for (std::size_t i = 0; i < count; ++i)
        x[i] = std::polar(size, 2 * M_PI * cycles_per_sample * static_cast<double>(i));
    return x;
}

inline samples operator+(samples x, const samples& y)
{
    for (std::size_t i = 0; i < x.size(); ++i)
        x[i] += y.at(i);
    return x;
}

//! Jakes fading as a sum of sinusoids, with a mean power of 1.
inline sample fade(double doppler_hz, double seconds, std::uint64_t key)
{
    if (doppler_hz == 0)
        return 1;
    random_source random({ key });
    const auto angle = [&] {
        return 2 * M_PI * static_cast<double>(random.below(4096)) / 4096;
    };
    std::complex<double> sum;
    for (int i = 0; i < 16; ++i) {
        const double shift = doppler_hz * std::cos(angle());
        sum += std::polar(0.25, 2 * M_PI * shift * seconds + angle());
    }
    return sample(sum);
}

} // namespace gr::tfci::qa
