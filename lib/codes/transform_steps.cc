// SPDX-License-Identifier: GPL-3.0-or-later
#include "transform_steps.h"
#include "check.h"
#include "kernels/generic.h"

#include <cmath>
#include <limits>

namespace gr::tfci {

std::vector<std::vector<float>>
stages_of(const kernel::plan& plan, std::vector<float> word, int mask)
{
    check_range("the number of soft bits", word.size(), plan.inputs, plan.inputs);
    check_range("mask", mask, 0, plan.masks - 1);
    double magnitudes = 0;
    for (float& bit : word) {
        bit = std::isnan(bit) ? 0 : bit;
        magnitudes += std::abs(bit);
    }
    if (magnitudes > std::numeric_limits<float>::max() / 2)
        refuse("the sum of the soft bits' magnitudes", magnitudes,
               "finite as a float, to show the stages");

    std::vector<float> combined(std::size_t{ 1 } << plan.stages), points(combined.size());
    kernel::combine(plan, word.data(), combined.data());
    kernel::apply_mask(plan, mask, combined.data(), points.data());
    std::vector<std::vector<float>> rows{ points };
    for (int stage = 0; stage < plan.stages; ++stage) {
        kernel::butterflies(plan, 1 << stage, points.data());
        rows.push_back(points);
    }
    for (std::vector<float>& row : rows)
        for (float& point : row)
            point += 0.0F; // A flipped zero would print as -0.
    return rows;
}

transform_place place_in(const kernel::plan& plan, int value)
{
    const bool has_ones = (value & plan.ones_step) != 0;
    return { value / plan.mask_step, (value / plan.walsh_step) % (1 << plan.stages),
             has_ones ? -1 : 1 };
}

} // namespace gr::tfci
