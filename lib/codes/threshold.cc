// SPDX-License-Identifier: GPL-3.0-or-later
#include "threshold.h"

#include <boost/math/special_functions/beta.hpp>

#include <cmath>

namespace gr::tfci {

std::vector<float>
validity_thresholds(int length, int bits, int values, double false_alarm)
{
    namespace policies = boost::math::policies;
    const auto in_doubles = policies::make_policy(policies::promote_double<false>());
    constexpr float never = 2, always = -1; // A confidence lies from 0 to 1.

    // In noise, one word's squared confidence is Beta(1/2, (n-1)/2), and half of that
    // tail has the right sign. The union bound covers the other words.
    const double tail = std::min(1.0, 2 * false_alarm / values);
    std::vector<float> thresholds(length + 1, never);
    for (int count = bits; count <= length; ++count) {
        if (false_alarm == 1)
            thresholds[count] = always;
        else if (count > 1 && tail > 1e-100)
            thresholds[count] = static_cast<float>(std::sqrt(
                boost::math::ibetac_inv(0.5, (count - 1) / 2.0, tail, in_doubles)));
    }
    return thresholds;
}

} // namespace gr::tfci
