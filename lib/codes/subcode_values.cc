// SPDX-License-Identifier: GPL-3.0-or-later
#include "subcode_values.h"
#include "catalogue.h"
#include "kernels/generic.h"

#include <cmath>

namespace gr::tfci {

subcode_values::subcode_values(const code& code)
{
    const code_definition& definition = code.definition();
    if (definition.subcode_rows.empty())
        return;
    d_own.assign(1U << definition.rows.bits(), -1);
    for (int value = 0, last = -1; value < 1 << code.k(); ++value) {
        const int outer = sum_of_rows(definition.subcode_rows, value);
        d_own[outer] = static_cast<short>(value);
        d_keeps_order = d_keeps_order && outer > last;
        last = outer;
    }
}

std::vector<std::uint8_t>
subcode_values::kernel_flags(const std::vector<std::uint8_t>& allowed) const
{
    std::vector<std::uint8_t> flags(d_own.size());
    for (std::size_t outer = 0; outer < d_own.size(); ++outer)
        flags[outer] = d_own[outer] >= 0 && allowed[d_own[outer]];
    return d_own.empty() ? allowed : flags;
}

void subcode_values::translate(short* values, std::size_t count) const
{
    if (d_own.empty())
        return;
    for (std::size_t i = 0; i < count; ++i)
        if (values[i] != kernel::unsettled)
            values[i] = d_own[values[i]];
}

short subcode_values::lowest_best(const kernel::plan& plan, const float* soft) const
{
    std::vector<float> points(1U << plan.stages), spectrum(points.size());
    kernel::combine(plan, soft, points.data());
    // The pair is a metric and a negated value, so that the lowest value wins a tie.
    std::pair<float, int> best{ -HUGE_VALF, 0 };
    for (int i = 0; i < plan.live_mask_count; ++i) {
        kernel::transform(plan, plan.live_masks[i], points.data(), spectrum.data());
        kernel::each_value(plan, plan.live_masks[i], spectrum.data(),
                           [&](int outer, float metric) {
                               if (plan.allowed[outer])
                                   best = std::max(best, { metric, -d_own[outer] });
                           });
    }
    return static_cast<short>(-best.second);
}

} // namespace gr::tfci
