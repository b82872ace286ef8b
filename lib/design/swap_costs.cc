// SPDX-License-Identifier: GPL-3.0-or-later
#include "swap_costs.h"

namespace gr::tfci {

void swap_costs::assign(const std::vector<std::int16_t>& weights)
{
    const std::size_t size = weights.size();
    d_spectrum.assign(size, 0);
    double* const x = d_spectrum.data();
    for (std::size_t value = 1; value < size; ++value)
        x[value] = cost_of(weights[value]);
    for (std::size_t span = 1; span < size; span *= 2)
        for (std::size_t block = 0; block < size; block += 2 * span)
            for (std::size_t i = block; i < block + span; ++i) {
                const double a = x[i], b = x[i + span];
                x[i] = a + b;
                x[i + span] = a - b;
            }
}

} // namespace gr::tfci
