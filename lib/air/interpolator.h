// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

#include <array>

namespace gr::tfci::air {

//! Gives the value between samples at a fixed position, from the four samples around it.
//! A cubic is enough, since the pulse is smooth at two samples a chip.
struct interpolator {
    explicit interpolator(double position) : first(static_cast<int>(position) - 1)
    {
        // The cubic convolution kernel, whose slope at a distance of one sample is a.
        constexpr float a = -0.75F;
        const auto t = static_cast<float>(position - first - 1), u = 1 - t;
        const auto near = [](float d) { return ((a + 2) * d - (a + 3)) * d * d + 1; };
        weights = { a * t * u * u, near(t), near(u), a * t * t * u };
    }

    sample operator()(const sample* x) const
    {
        x += first;
        return (weights[0] * x[0] + weights[1] * x[1]) +
               (weights[2] * x[2] + weights[3] * x[3]);
    }

    int first;
    std::array<float, 4> weights{};
};

} // namespace gr::tfci::air
