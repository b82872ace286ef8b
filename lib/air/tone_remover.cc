// SPDX-License-Identifier: GPL-3.0-or-later
#include "tone_remover.h"

#include <volk/volk.h>

#include <array>

namespace gr::tfci::air {
namespace {

constexpr int most_tones = 4;
//! The FFT that finds a tone is this many times shorter than the block.
constexpr int fft_parts = 8;
//! The fit first adds the block up into this many sums, each of consecutive samples.
constexpr int fit_sums = 32;

//! The sum of exp(j turn i) over \p count samples.
std::complex<double> sum_of_tone(double turn, int count)
{
    // The closed form of a geometric series. Its quotient tends to count at a turn of 0.
    const double below = std::sin(turn / 2);
    return std::polar(1.0, turn * (count - 1) / 2) *
           (std::abs(below) < 1e-12 ? count : std::sin(turn * count / 2) / below);
}

} // namespace

tone_remover::tone_remover(int block_samples)
    : d_block_samples(block_samples),
      d_fft(block_samples / fft_parts),
      d_power(block_samples / fft_parts),
      d_ones(block_samples, 1),
      d_work(block_samples)
{
}

void tone_remover::clean(sample* block, int count)
{
    remove_mean(block, count);
    for (int i = 0; i < most_tones && count >= d_fft.inbuf_length(); ++i) {
        const auto turn = find_tone(block + (count - d_fft.inbuf_length()) / 2);
        if (!turn)
            break;
        subtract(block, count, refine(block, *turn));
    }
}

void tone_remover::remove_mean(sample* x, int count) const
{
    sample mean;
    sum_runs(&mean, x, 1, d_block_samples);
    mean /= static_cast<float>(std::max(1, count));
    std::for_each(x, x + count, [mean](sample& value) { value -= mean; });
}

std::optional<double> tone_remover::find_tone(const sample* x)
{
    const int size = d_fft.inbuf_length();
    std::copy_n(x, size, d_fft.get_inbuf());
    d_fft.execute();
    volk_32fc_magnitude_squared_32f(d_power.data(), d_fft.get_outbuf(), size);
    std::uint32_t peak = 0;
    volk_32f_index_max_32u(&peak, d_power.data(), size);

    // The signal is not flat across the input's band, so the floor comes from the bins on
    // both sides of the peak.
    constexpr int nearest_bins = 4, farthest_bins = 19;
    constexpr float least_ratio = 20; // Noise reaches it in one bin of 6 million.
    float floor = 0;
    for (int apart = nearest_bins; apart <= farthest_bins; ++apart)
        floor += d_power[(peak + apart) % size] + d_power[(peak + size - apart) % size];
    floor /= 2 * (farthest_bins - nearest_bins + 1);
    if (d_power[peak] <= least_ratio * floor)
        return std::nullopt;
    return std::remainder(2 * M_PI * peak / size, 2 * M_PI);
}

double tone_remover::refine(const sample* x, double coarse_turn)
{
    const int length = d_block_samples / fit_sums;
    std::array<sample, fit_sums> summed;
    rotate(d_work.data(), x, d_block_samples, 0, -coarse_turn);
    sum_runs(summed.data(), d_work.data(), fit_sums, length);

    // The energy that a tone at coarse_turn + extra_turn explains. Its correlation with
    // the sums is corrected for two losses: like_dc is the tone's share that went with
    // the block's mean, and run_gain is what summing a run does to the tone's power.
    const auto explained = [&](double extra_turn) {
        const std::complex<double> step = std::polar(1.0, extra_turn * length);
        std::complex<double> sum;
        for (const sample value : summed)
            sum = sum * step + std::complex<double>(value);
        const double like_dc =
            std::norm(sum_of_tone(coarse_turn + extra_turn, d_block_samples)) /
            d_block_samples / d_block_samples;
        const double run_gain = std::norm(sum_of_tone(extra_turn, length));
        return std::norm(sum) / run_gain / std::max(1 - like_dc, 1e-6);
    };
    // The first grid spans one bin of the FFT to each side. Each later grid is four times
    // finer, and lies around the best turn so far.
    double best = 0, spacing = M_PI / d_block_samples;
    for (const int reach : { 2 * fft_parts, 2, 2, 2, 2 }) {
        std::pair<double, double> found{ -1, 0 }; // The most energy, and its turn.
        for (int i = -reach; i <= reach; ++i)
            found =
                std::max(found, { explained(best + i * spacing), best + i * spacing });
        best = found.second;
        spacing /= 4;
    }
    return coarse_turn + best;
}

void tone_remover::subtract(sample* x, int count, double turn)
{
    rotate(d_work.data(), d_ones.data(), count, 0, turn);
    std::fill(d_work.begin() + count, d_work.end(), 0);
    remove_mean(d_work.data(), count);
    const sample amplitude = correlation_of(x, d_work.data(), count) /
                             std::max(energy_of(d_work.data(), count), 1e-6F);
    for (int i = 0; i < count; ++i)
        x[i] -= amplitude * d_work[i];
}

} // namespace gr::tfci::air
