// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "plan.h"

// The steps of decoding one word, in plain scalar code and as the proposal draws them.
namespace gr::tfci::kernel {

//! Zero insertion and combining: sums the inputs onto their 2^stages points.
void combine(const plan& p, const float* soft, float* points);

//! Flips the signs of \p points by one mask.
void apply_mask(const plan& p, int mask, const float* points, float* masked);

//! One stage of the transform, in place: each two points \p span apart become their sum
//! and their difference.
void butterflies(const plan& p, int span, float* points);

//! Applies one mask to \p points, and Hadamard transforms them into \p spectrum.
void transform(const plan& p, int mask, const float* points, float* spectrum);

//! Calls visit(value, metric) for each value of a mask.
template <typename Visit>
void each_value(const plan& p, int mask, const float* spectrum, Visit visit)
{
    for (int w = 0; w < 1 << p.stages; ++w) {
        const int value = mask * p.mask_step + w * p.walsh_step;
        visit(value, spectrum[w]);
        if (p.ones_step)
            visit(value + p.ones_step, -spectrum[w]);
    }
}

struct winner {
    int value;
    float metric;
};

//! The best allowed value of one mask.
winner compare(const plan& p, int mask, const float* spectrum);

//! Writes entry \p word of the results, from its best value. Returns whether the word is
//! unsettled because its energy is out of range.
bool write_result(
    const plan& p, winner best, float energy, int nonzero, std::size_t word, results out);

} // namespace gr::tfci::kernel
