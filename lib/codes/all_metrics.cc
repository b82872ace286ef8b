// SPDX-License-Identifier: GPL-3.0-or-later
#include "all_metrics.h"
#include "kernels/dispatch.h"

#include <cmath>

namespace gr::tfci {

std::vector<int> generator_columns(const code& code)
{
    std::vector<int> columns(code.n());
    for (int bit = 0; bit < code.k(); ++bit) {
        const std::vector<std::uint8_t> word =
            code.encode({ static_cast<short>(1 << bit) });
        for (int i = 0; i < code.n(); ++i)
            columns[i] |= word[i] << bit;
    }
    return columns;
}

all_metrics::all_metrics(int bits,
                         std::vector<int> points,
                         const std::vector<std::uint8_t>& allowed,
                         const std::string& kernel)
    : d_values(1 << bits),
      d_points(std::move(points)),
      d_bias(d_values),
      d_kernel(kernel::find(kernel).whole)
{
    // A small code's table is padded to a whole row, and the padding must never win.
    for (int value = 0; value < plan().values; ++value) {
        const bool is_allowed = value < d_values && (allowed.empty() || allowed[value]);
        d_bias.data()[value] = is_allowed ? 0 : -HUGE_VALF;
    }
}

float* all_metrics::transform(const float* inputs) const
{
    thread_local value_table kept;
    value_table& metrics = kept;
    metrics.make_room(d_values);
    d_kernel->transform(plan(), inputs, metrics.data());
    return metrics.data();
}

} // namespace gr::tfci
