// SPDX-License-Identifier: GPL-3.0-or-later
#include "coarse_search.h"
#include "front_end.h"

#include <gnuradio/fft/fft.h>
#include <volk/volk.h>

#include <algorithm>

namespace gr::tfci::air {
namespace {

// Overlap-save, in which a carrier offset is a shift of the symbol's spectrum.
constexpr int size = 2048;
constexpr int hop = size - symbol_samples;
constexpr int bins_per_step = 2; // 7.5 kHz, which costs a symbol at most 0.9 dB.
constexpr int most_shift = 7 * bins_per_step;

samples spectrum_of(gr::fft::fft_complex_fwd& fft, const sample* x, std::size_t count)
{
    std::fill(std::copy_n(x, count, fft.get_inbuf()), fft.get_inbuf() + size, 0);
    fft.execute();
    return { fft.get_outbuf(), fft.get_outbuf() + size };
}

std::vector<search_peak> best_peaks(const std::vector<search_peak>& all,
                                    std::size_t count)
{
    std::vector<search_peak> peaks;
    for (std::size_t i = 0; i < all.size(); ++i)
        if ((i == 0 || all[i].power > all[i - 1].power) &&
            (i + 1 == all.size() || all[i].power >= all[i + 1].power))
            peaks.push_back(all[i]);
    const auto end =
        peaks.begin() + static_cast<std::ptrdiff_t>(std::min(count, peaks.size()));
    std::partial_sort(peaks.begin(), end, peaks.end(),
                      [](const auto& a, const auto& b) { return a.power > b.power; });
    return { peaks.begin(), end };
}

} // namespace

samples limited(const samples& x)
{
    volk::vector<float> sizes(x.size());
    volk_32fc_magnitude_32f(sizes.data(), x.data(), x.size());
    std::vector<float> some;
    for (std::size_t i = 0; i < sizes.size(); i += 16)
        if (sizes[i] > 1e-15F)
            some.push_back(sizes[i]);
    if (some.empty())
        return {};
    const auto median = some.begin() + static_cast<std::ptrdiff_t>(some.size() / 2);
    std::nth_element(some.begin(), median, some.end());

    samples out(x.size());
    for (std::size_t i = 0; i < x.size(); ++i)
        out[i] = x[i] / std::max(sizes[i], 2 * *median);
    const float gain = std::sqrt(16 * static_cast<float>(some.size()) /
                                 energy_of(out.data(), static_cast<int>(out.size())));
    for (sample& value : out)
        value *= gain;
    return out;
}

std::vector<search_peak> coarse_search(const samples& x,
                                       const std::vector<search_symbol>& symbols,
                                       int times,
                                       std::size_t count)
{
    gr::fft::fft_complex_fwd forward(size);
    gr::fft::fft_complex_rev inverse(size);
    std::vector<samples> blocks, patterns;
    for (int at = 0; at < symbols.back().offset + times; at += hop)
        blocks.push_back(
            spectrum_of(forward, &x.at(at), std::min<std::size_t>(size, x.size() - at)));
    for (const search_symbol& symbol : symbols) {
        // Zero-stuffed chips have a spectrum that repeats, so a shift is an offset here.
        samples pattern = spectrum_of(forward, stuffed(symbol.chips, symbol_chips).data(),
                                      symbol_samples);
        pattern.resize(size + size / 2 + most_shift);
        for (std::size_t i = size; i < pattern.size(); ++i)
            pattern[i] = pattern[i - size];
        patterns.push_back(std::move(pattern));
    }

    const float scale =
        1 / (static_cast<float>(symbols.size()) * symbol_samples * size * size);
    std::vector<search_peak> best(times);
    volk::vector<float> sum(times), power(hop);
    for (int shift = -most_shift; shift <= most_shift; shift += bins_per_step) {
        std::fill(sum.begin(), sum.end(), 0.0F);
        for (std::size_t i = 0; i < symbols.size(); ++i)
            for (int time = 0; time < times;) {
                const int at = symbols[i].offset + time,
                          outputs = std::min(hop - at % hop, times - time);
                volk_32fc_x2_multiply_conjugate_32fc(
                    inverse.get_inbuf(), blocks[at / hop].data(),
                    &patterns[i][size / 2 - shift], size);
                inverse.execute();
                volk_32fc_magnitude_squared_32f(power.data(),
                                                inverse.get_outbuf() + at % hop, outputs);
                volk_32f_x2_add_32f(&sum[time], &sum[time], power.data(), outputs);
                time += outputs;
            }
        for (int time = 0; time < times; ++time)
            if (sum[time] * scale > best[time].power)
                best[time] = { time, shift * working_rate / size, sum[time] * scale };
    }
    return best_peaks(best, count);
}

} // namespace gr::tfci::air
