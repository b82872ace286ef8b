// SPDX-License-Identifier: GPL-3.0-or-later
#include "carrier_finder.h"

namespace gr::tfci::air::fdd {
namespace {

// Sums of 16 chips come at 240 kHz, which covers 120 kHz to each side. A slot of them is
// padded to twice its length, so the bins lie 750 Hz apart.
constexpr int sum_chips = 16;
constexpr int symbol_sums = symbol_chips / sum_chips;
constexpr int bins = 2 * slot_chips / sum_chips;
constexpr double carrier_bin_hz = chip_rate / sum_chips / bins;

} // namespace

carrier_finder::carrier_finder() : d_fft(bins) {}

std::vector<float>
carrier_finder::spectrum(const samples& sums, const link_layout& layout, int antenna)
{
    std::vector<float> power(bins);
    const float scale = 1.0F / static_cast<float>(frame_slots * layout.pilot_symbols);
    sample* const in = d_fft.get_inbuf();
    std::fill_n(in, bins, 0);
    for (int first = 0; first < frame_symbols; first += slot_symbols) {
        for (int i = 0; i < layout.pilot_symbols * symbol_sums; ++i)
            in[i] = sums[first * symbol_sums + i] *
                    std::conj(layout.pilots[antenna][first + i / symbol_sums]);
        d_fft.execute();
        for (int bin = 0; bin < bins; ++bin)
            power[bin] += scale * std::norm(d_fft.get_outbuf()[bin]);
    }
    return power;
}

carrier_line carrier_finder::find(const samples& chips, const link_layout& layout)
{
    samples sums(frame_chips / sum_chips);
    sum_runs(sums.data(), chips.data(), static_cast<int>(sums.size()), sum_chips);
    // The line is sought in the stronger antenna, and the background in their mean.
    std::vector<float> power = spectrum(sums, layout, 0), background = power;
    for (int antenna = 1; antenna < layout.antennas(); ++antenna) {
        const std::vector<float> other = spectrum(sums, layout, antenna);
        for (int bin = 0; bin < bins; ++bin) {
            power[bin] = std::max(power[bin], other[bin]);
            background[bin] = (background[bin] + other[bin]) / 2;
        }
    }

    // Another channel's data can be stronger than the pilot, but is a symbol rate wide.
    // So each bin loses twice the mean of the 15 kHz around it, which leaves only a line.
    constexpr int half_width_bins = slot_symbols;
    std::vector<float> excess = power;
    for (int bin = 0; bin < bins; ++bin)
        for (int near = bin - half_width_bins; near < bin + half_width_bins; ++near)
            excess[bin] -= background[(near + bins) % bins] / half_width_bins;
    const int best = index_of_max(excess);
    const auto size = [&](int bin) { return std::sqrt(power[(bin + bins) % bins]); };
    const double bin = best + vertex(size(best - 1), size(best), size(best + 1));
    return { std::remainder(bin, bins) * carrier_bin_hz, power[best], power[0] };
}

} // namespace gr::tfci::air::fdd
