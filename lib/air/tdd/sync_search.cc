// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync_search.h"
#include "sequences.h"

#include <volk/volk.h>

#include <set>

namespace gr::tfci::air::tdd {
namespace {

constexpr int forward_size = 1536;
constexpr int inverse_size = 1024;
//! The SYNC-DL's 64 chips, rounded up so that a block gives a whole number of outputs.
constexpr int padded_sync_chips = 66;
constexpr double bin_hz = working_rate / forward_size;
//! Carriers are tried 10 kHz apart. A signal between two of them loses at most 0.9 dB.
constexpr int bins_per_step = 6;
constexpr int most_shift_bins =
    static_cast<int>(search_range_hz * forward_size / working_rate);

//! Every start, carrier and SYNC-DL is tried on this many subframes.
constexpr int first_subframes = 2;
constexpr std::size_t checked_peaks = 300;

} // namespace

samples levelled(const samples& x)
{
    // Each run of samples is scaled by the mean power of itself and three on each side.
    constexpr int run = 32, reach = 3;
    const auto runs = static_cast<int>(x.size()) / run;
    std::vector<float> energies(runs + 2 * reach);
    for (int i = 0; i < runs; ++i)
        energies[reach + i] = energy_of(&x[i * run], run);
    samples out(x.size());
    for (int i = 0; i < runs; ++i) {
        const float power = sum_of(&energies[i], 2 * reach + 1) / (run * (2 * reach + 1));
        if (power > 1e-30F)
            add_scaled(&out[i * run], &x[i * run], run, 1 / std::sqrt(power));
    }
    return out;
}

sync_search::sync_search() : d_correlator(forward_size, inverse_size, padded_sync_chips)
{
    for (int cell = 0; cell < cells; ++cell) {
        d_midambles.push_back(stuffed(beacon_midamble(cell).data(), midamble_chips));
        if (cell % cells_a_group == 0)
            d_sync_patterns.push_back(
                d_correlator.pattern(sync_dl(cell).data(), sync_chips));
    }
}

std::vector<candidate>
sync_search::find_peaks(const samples& x, int first_group, int groups)
{
    // A frame may start with the recording, so the first start is a little early.
    constexpr int first_start = tracker::margin - 16;
    std::vector<sliding_correlator::blocks> signals;
    signals.reserve(first_subframes);
    for (int subframe = 0; subframe < first_subframes; ++subframe)
        signals.push_back(d_correlator.cut(
            x, first_start + 2 * sync_start + subframe * subframe_samples,
            subframe_samples));

    const int outputs = signals[0].outputs;
    // Each run of this many outputs gives one peak. With a single group there are fewer
    // correlations, so each of them may give more peaks.
    const int run = groups == 1 ? 256 : outputs / 2;
    volk::vector<float> sums(outputs);
    std::vector<candidate> peaks;
    for (int group = first_group; group < first_group + groups; ++group)
        for (int shift = -most_shift_bins; shift <= most_shift_bins;
             shift += bins_per_step) {
            std::fill(sums.begin(), sums.end(), 0.0F);
            for (const auto& signal : signals)
                d_correlator.add_power(signal, d_sync_patterns[group], shift,
                                       sums.data());
            for (int first = 0; first < outputs; first += run) {
                const int at =
                    first + strongest(&sums[first], std::min(run, outputs - first));
                const double start = first_start + at * d_correlator.samples_per_output();
                peaks.push_back(
                    { group * cells_a_group, { start, 0, shift * bin_hz }, sums[at] });
            }
        }
    keep_strongest(peaks, checked_peaks);
    return peaks;
}

//! Tries the four cells of the peak's group, and the starts and carriers beside its own.
candidate sync_search::with_best_midamble(const samples& x, const candidate& peak) const
{
    constexpr int length = 2 * midamble_chips, starts = 3;
    constexpr double step_hz = bins_per_step * bin_hz / 2;
    const auto first_start =
        static_cast<int>(std::lround(peak.timing.start)) - starts / 2;
    candidate best = peak;
    samples turned(length + starts);
    for (const double step : { -step_hz, 0.0, step_hz }) {
        const double carrier_hz = peak.timing.carrier_hz + step;
        // Entry i is for the group's cell i / starts, at the start i % starts.
        std::array<float, cells_a_group * starts> powers{};
        for (int subframe = 0; subframe < first_subframes; ++subframe) {
            rotate(turned.data(),
                   &x[first_start + 2 * field_chips + subframe * subframe_samples],
                   length + starts, 0, -2 * M_PI * carrier_hz / working_rate);
            for (std::size_t i = 0; i < powers.size(); ++i)
                powers[i] += std::norm(
                    correlation_of(&turned[i % starts],
                                   d_midambles[peak.cell + i / starts].data(), length));
        }
        const int at = index_of_max(powers), start = first_start + at % starts;
        if (const float power = peak.power + powers[at] / midamble_chips;
            power > best.power)
            best = { peak.cell + at / starts,
                     { static_cast<double>(start), 0, carrier_hz },
                     power };
    }
    best.power /= 2 * first_subframes; // Each subframe gave a SYNC-DL and a midamble.
    return best;
}

std::vector<candidate> sync_search::find(const samples& x, int cell, std::size_t most)
{
    std::vector<candidate> peaks = cell == any_cell
                                       ? find_peaks(x, 0, cells / cells_a_group)
                                       : find_peaks(x, cell / cells_a_group, 1);
    for (candidate& peak : peaks)
        peak = with_best_midamble(x, peak);
    keep_strongest(peaks, peaks.size()); // This only sorts them.

    std::vector<candidate> found;
    std::set<int> seen;
    for (const candidate& peak : peaks) {
        const bool is_wanted = cell == any_cell || peak.cell == cell;
        if (found.size() < most && is_wanted && seen.count(peak.cell) == 0) {
            seen.insert(peak.cell);
            found.push_back(peak);
        }
    }
    return found;
}

} // namespace gr::tfci::air::tdd
