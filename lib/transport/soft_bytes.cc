// SPDX-License-Identifier: GPL-3.0-or-later
#include "soft_bytes.h"

#include <volk/volk.h>

#include <algorithm>
#include <cmath>

namespace gr::tfci::transport {
namespace {

void round_to_nearest(const float* soft, int count, std::int8_t* bytes)
{
    // A byte then holds five deviations, and rounding adds noise 38 dB below the signal.
    constexpr double root_mean_square = 24, largest_byte = 127;
    float energy = 0;
    volk_32f_x2_dot_prod_32f(&energy, soft, soft, count);
    if (energy > 1e-30F && energy < 1e30F) {
        const double scale = root_mean_square * std::sqrt(count / double{ energy });
        volk_32f_s32f_convert_8i(bytes, soft, static_cast<float>(scale), count);
        return;
    }
    double finite_energy = 1e-100;
    for (int i = 0; i < count; ++i)
        finite_energy += std::isfinite(soft[i]) ? double{ soft[i] } * soft[i] : 0;
    const double scale = root_mean_square * std::sqrt(count / finite_energy);
    std::transform(soft, soft + count, bytes, [&](float x) {
        return std::isnan(x)
                   ? 0
                   : std::lround(std::clamp(x * scale, -largest_byte, largest_byte));
    });
}

} // namespace

void round_to_bytes(const float* soft, int count, std::int8_t* bytes)
{
    round_to_nearest(soft, count, bytes);
    // An uplink frame at SF 256 outweighs one at SF 4 by hundreds, and both are needed.
    std::transform(soft, soft + count, bytes, bytes, [](float x, std::int8_t byte) {
        const auto sign = static_cast<std::int8_t>((x > 0) - (x < 0));
        return byte == 0 ? sign : byte;
    });
}

} // namespace gr::tfci::transport
