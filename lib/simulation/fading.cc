// SPDX-License-Identifier: GPL-3.0-or-later
#include "fading.h"
#include "codes/check.h"

#include <boost/math/special_functions/bessel.hpp>

#include <algorithm>
#include <cstring>
#include <numeric>

namespace gr::tfci {
namespace {

constexpr int group_samples = 16; // realise() sums this many at once, in registers.
constexpr double frame_seconds = 0.01;
constexpr double light_kmh = 299792458 * 3.6;

} // namespace

jakes_process::jakes_process(int samples, double doppler)
    : d_stride((samples + group_samples - 1) / group_samples * group_samples)
{
    std::vector<double> correlation(samples), unexplained(samples, 1);
    for (int lag = 0; lag < samples; ++lag)
        correlation[lag] = boost::math::cyl_bessel_j(0, 2 * M_PI * doppler * lag);
    std::vector<std::vector<double>> shapes;
    // Each shape pivots on the sample with the most variance that no shape explains yet.
    constexpr double negligible_variance = 1e-6;
    for (int pivot = 0; unexplained[pivot] > negligible_variance; ++d_rank) {
        const double norm = std::sqrt(unexplained[pivot]);
        std::vector<double> shape(d_stride);
        for (int i = 0; i < samples; ++i) {
            shape[i] = correlation[std::abs(i - pivot)];
            for (const auto& earlier : shapes)
                shape[i] -= earlier[i] * earlier[pivot];
            shape[i] /= norm;
            unexplained[i] -= shape[i] * shape[i];
        }
        d_shapes.insert(d_shapes.end(), shape.begin(), shape.end());
        shapes.push_back(std::move(shape));
        pivot =
            static_cast<int>(std::max_element(unexplained.begin(), unexplained.end()) -
                             unexplained.begin());
    }
}

void jakes_process::realise(const float* gaussians, float* out) const
{
    using four = float __attribute__((vector_size(16), aligned(4), may_alias));
    for (int first = 0; first < d_stride; first += group_samples) {
        four sum[group_samples / 4] = {};
        for (int shape = 0; shape < d_rank; ++shape)
            for (int i = 0; i < group_samples / 4; ++i)
                sum[i] +=
                    gaussians[shape] * *reinterpret_cast<const four*>(
                                           &d_shapes[shape * d_stride + first + 4 * i]);
        std::memcpy(out + first, sum, sizeof(sum));
    }
}

std::optional<fading> fading_of(const simulation_settings& settings, int words_per_run)
{
    check_choice("timing", settings.timing, { "fdd", "tdd" });
    check_range("paths", settings.paths, 1, 64);
    check_range("speed_kmh", settings.speed_kmh, 0, 1e5);
    check_range("carrier_hz", settings.carrier_hz, 1e3, 1e12);
    check_choice("channel", settings.channel, { "awgn", "rayleigh" });
    if (settings.channel == "awgn") {
        if (settings.paths > 1 || settings.power_control)
            refuse("channel", "'awgn'", "rayleigh for paths or power control");
        return std::nullopt;
    }
    return fading(settings, words_per_run);
}

fading::fading(const simulation_settings& settings, int words_per_run)
    : d_slots_per_word(settings.timing == "tdd" ? 2 : 15),
      // The power control loop must settle first, so several words share that cost.
      // Without the loop, each word has its own independent stretch of fading.
      d_words_per_run(std::max(words_per_run, settings.power_control ? 8 : 1)),
      d_settling_slots(settings.power_control ? 24 : 0),
      d_paths(settings.paths),
      d_process(d_settling_slots + d_words_per_run * d_slots_per_word,
                settings.speed_kmh / light_kmh * settings.carrier_hz * frame_seconds /
                    d_slots_per_word)
{
    if (!settings.power_control)
        return;
    // Eb/N0 refers to the mean received power. Under power control that mean has no
    // closed form, so it is measured here, with a fixed seed.
    constexpr int runs = 4096;
    random_source random({ 0 });
    std::vector<float> power(runs * d_words_per_run * d_slots_per_word);
    generate(random, runs, power.data());
    d_scale = static_cast<float>(static_cast<double>(power.size()) /
                                 std::accumulate(power.begin(), power.end(), 0.0));
}

void fading::generate(random_source& random, int runs, float* power) const
{
    const int rank = d_process.rank(), samples = d_process.stride(), parts = 2 * d_paths;
    std::vector<float> gaussians(parts * rank), part(samples), total(samples);
    const float share = 1.0F / static_cast<float>(parts);
    for (int run = 0; run < runs; ++run) {
        // Maximum-ratio combining adds the powers of I and Q on every path.
        random.normal(gaussians.data(), gaussians.size());
        std::fill(total.begin(), total.end(), 0.0F);
        for (int i = 0; i < parts; ++i) {
            d_process.realise(&gaussians[i * rank], part.data());
            for (int slot = 0; slot < samples; ++slot)
                total[slot] += share * part[slot] * part[slot];
        }
        if (d_settling_slots > 0)
            control_power(random, total.data());
        power = std::copy_n(&total[d_settling_slots], d_words_per_run * d_slots_per_word,
                            power);
    }
}

//! The power steps by 1 dB a slot, one slot late, and 4 % of the commands are wrong. The
//! (32,10) proposal omits such details; these reproduce its published curves.
void fading::control_power(random_source& random, float* power) const
{
    constexpr std::array<float, 2> step = { 0.79432823F, 1.25892541F }; // -1 dB, +1 dB
    // 4 % of all 64-bit draws lie under this.
    constexpr auto wrong_under = static_cast<std::uint64_t>(0.04 * 0x1p64);
    random_source local({ random.bits() });
    // The loop's target is a received power of 1. It starts within a step of that, at a
    // random power from 0.8 to 1.25, unless the first slot is in a very deep fade.
    float sent = (0.8F + 0.45F * static_cast<float>(local.below(1024)) / 1024) /
                 std::max(power[0], 1e-3F);
    for (int slot = 0; slot < d_settling_slots + d_words_per_run * d_slots_per_word;
         ++slot) {
        const float received = sent * power[slot];
        power[slot] = received * d_scale;
        const bool is_too_weak = received < 1;
        const bool is_command_wrong = local.bits() < wrong_under;
        const bool steps_up = is_too_weak != is_command_wrong;
        sent *= step[steps_up ? 1 : 0];
    }
}

} // namespace gr::tfci
