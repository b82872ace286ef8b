// SPDX-License-Identifier: GPL-3.0-or-later
#include "samples.h"

#include <volk/volk.h>
#include <volk/volk_version.h>

#include <array>

namespace gr::tfci::air {

void rotate(sample* out, const sample* in, int count, double phase, double step)
{
    const sample turn(std::polar(1.0, step));
    sample first(std::polar(1.0, phase));
#if VOLK_VERSION >= 030100 // VOLK 3.1 deprecates the older form.
    volk_32fc_s32fc_x2_rotator2_32fc(out, in, &turn, &first, count);
#else
    volk_32fc_s32fc_x2_rotator_32fc(out, in, turn, &first, count);
#endif
}

float energy_of(const sample* x, int count)
{
    const auto* parts = reinterpret_cast<const float*>(x);
    float energy = 0;
    volk_32f_x2_dot_prod_32f(&energy, parts, parts, 2 * count);
    return energy;
}

float sum_of(const float* values, int count)
{
    float sum = 0;
    volk_32f_accumulator_s32f(&sum, values, count);
    return sum;
}

int strongest(const float* powers, int count)
{
    std::uint32_t index = 0;
    volk_32f_index_max_32u(&index, powers, count);
    return static_cast<int>(index);
}

sample correlation_of(const sample* x, const sample* y, int count)
{
    sample sum;
    volk_32fc_x2_conjugate_dot_prod_32fc(&sum, x, y, count);
    return sum;
}

void sum_runs(sample* sums, const sample* x, int count, int length)
{
    // Four complex sums are kept side by side, so that the compiler vectorises the loop.
    // A call of VOLK would cost more than a short run does.
    const auto* parts = reinterpret_cast<const float*>(x);
    for (int run = 0; run < count; ++run) {
        std::array<float, 8> sum{};
        for (int i = 0; i < length; i += 4, parts += sum.size())
            for (std::size_t lane = 0; lane < sum.size(); ++lane)
                sum[lane] += parts[lane];
        sums[run] = { (sum[0] + sum[4]) + (sum[2] + sum[6]),
                      (sum[1] + sum[5]) + (sum[3] + sum[7]) };
    }
}

samples stuffed(const sample* chips, int count)
{
    samples out(2 * count);
    for (int i = 0; i < count; ++i)
        out[2 * i] = chips[i];
    return out;
}

samples limited(const samples& x)
{
    // The median is taken from every 16th sample, with the silent ones left out.
    constexpr int stride = 16;
    constexpr float silent_size = 1e-15F;
    volk::vector<float> sizes(x.size());
    volk_32fc_magnitude_32f(sizes.data(), x.data(), x.size());
    std::vector<float> some;
    for (std::size_t i = 0; i < sizes.size(); i += stride)
        if (sizes[i] > silent_size)
            some.push_back(sizes[i]);
    if (some.empty())
        return {};
    const float limit = 2 * median_of(some);

    samples out(x.size());
    for (std::size_t i = 0; i < x.size(); ++i)
        out[i] = x[i] / std::max(sizes[i], limit);
    const float gain = std::sqrt(stride * static_cast<float>(some.size()) /
                                 energy_of(out.data(), static_cast<int>(out.size())));
    for (sample& value : out)
        value *= gain;
    return out;
}

double vertex(double before, double at, double after)
{
    const double bend = 2 * at - before - after;
    return bend > 0 ? std::clamp((after - before) / (2 * bend), -0.5, 0.5) : 0;
}

} // namespace gr::tfci::air
