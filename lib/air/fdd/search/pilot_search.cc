// SPDX-License-Identifier: GPL-3.0-or-later
#include "pilot_search.h"

namespace gr::tfci::air::fdd {
namespace {

constexpr int most_symbols = 6; // Of a slot's pilot, that are added in phase.
constexpr int forward_size = 12288;
constexpr int inverse_size = 8192;
constexpr double pilot_bin_hz = working_rate / forward_size;
constexpr int pilot_bins_per_step =
    2; // A carrier between two steps loses at most 0.9 dB.
constexpr int pilot_most_shift_bins = static_cast<int>(search_range_hz / pilot_bin_hz);

// Every start and carrier is tried on the first searched_slots. Only the strongest
// checked_peaks are then tried on the checked_slots that follow.
constexpr int searched_slots = 2;
constexpr int checked_slots = 4;
constexpr std::size_t checked_peaks = 300;

//! The number of the slot that is sent after \p count others. It skips the gap.
int sent_slot(const link_layout& layout, int count)
{
    return count < layout.gap.first ? count : count + layout.gap.slots;
}

//! The first antenna's pilot chips in the slot that is sent after \p count others.
samples pattern_of(const link_layout& layout, int count)
{
    return layout.pilot_chips(0, sent_slot(layout, count),
                              std::min(most_symbols, layout.pilot_symbols));
}

//! The summed power of a peak in the checked slots, whose \p pilots are given in order.
//! It takes the best of three delays: the peak's own, and a sample to either side.
float later_power(const samples& x,
                  const candidate& peak,
                  const link_layout& layout,
                  const std::vector<samples>& pilots)
{
    const auto length = static_cast<int>(pilots[0].size());
    samples turned(length + 2);
    std::array<float, 3> power{};
    int count = searched_slots;
    for (const samples& pilot : pilots) {
        const int slot = sent_slot(layout, count);
        ++count;
        const auto first = std::lround(peak.timing.start) + slot * slot_samples - 1;
        rotate(turned.data(), &x[first], length + 2, 0,
               -2 * M_PI * peak.timing.carrier_hz / working_rate);
        for (std::size_t delay = 0; delay < power.size(); ++delay)
            power[delay] +=
                std::norm(correlation_of(&turned[delay], pilot.data(), length));
    }
    return power[index_of_max(power)] / static_cast<float>(length);
}

} // namespace

pilot_search::pilot_search()
    : d_correlator(forward_size, inverse_size, most_symbols * symbol_chips)
{
}

std::vector<candidate> pilot_search::find_peaks(const samples& x,
                                                const link_layout& layout)
{
    std::vector<sliding_correlator::blocks> signals;
    std::vector<samples> patterns;
    for (int slot = 0; slot < searched_slots; ++slot) {
        const samples chips = pattern_of(layout, slot);
        patterns.push_back(
            d_correlator.pattern(chips.data(), static_cast<int>(chips.size())));
        signals.push_back(d_correlator.cut(
            x, rake::margin + sent_slot(layout, slot) * slot_samples, frame_samples));
    }

    // At each carrier, every run of this many outputs gives only its strongest as a peak.
    constexpr int run_outputs = 2048;
    const int outputs = signals[0].outputs;
    volk::vector<float> sums(outputs);
    std::vector<candidate> peaks;
    for (int shift = -pilot_most_shift_bins; shift <= pilot_most_shift_bins;
         shift += pilot_bins_per_step) {
        std::fill(sums.begin(), sums.end(), 0.0F);
        for (int slot = 0; slot < searched_slots; ++slot)
            d_correlator.add_power(signals[slot], patterns[slot], shift, sums.data());
        for (int first = 0; first < outputs; first += run_outputs) {
            const int at =
                first + strongest(&sums[first], std::min(run_outputs, outputs - first));
            const double start = rake::margin + at * d_correlator.samples_per_output();
            peaks.push_back({ 0, { start, 0, shift * pilot_bin_hz }, sums[at] });
        }
    }
    keep_strongest(peaks, checked_peaks);
    return peaks;
}

std::vector<candidate> pilot_search::find(const samples& x, const link_target& target)
{
    std::vector<candidate> found;
    for (const link_layout& layout : layouts_of(target))
        for (candidate peak : find_in_layout(x, layout)) {
            peak.scrambling_code = target.scrambling_code;
            found.push_back(peak);
        }
    return found;
}

std::vector<candidate> pilot_search::find_in_layout(const samples& x,
                                                    const link_layout& layout)
{
    std::vector<samples> later_pilots;
    for (int slot = searched_slots; slot < searched_slots + checked_slots; ++slot) {
        const samples chips = pattern_of(layout, slot);
        later_pilots.push_back(stuffed(chips.data(), static_cast<int>(chips.size())));
    }
    std::vector<candidate> peaks = find_peaks(x, layout);
    for (candidate& peak : peaks)
        peak.power = (peak.power + later_power(x, peak, layout, later_pilots)) /
                     (searched_slots + checked_slots);
    constexpr std::size_t kept_peaks = 3;
    keep_strongest(peaks, kept_peaks);
    return peaks;
}

sliding_correlator::blocks
pilot_search::cut_slot(const samples& x, int slot, const frame_timing& known)
{
    const auto after_start = std::lround(slot * known.period() / frame_slots);
    return d_correlator.cut(x, rake::margin + static_cast<int>(after_start),
                            frame_samples);
}

candidate pilot_search::find_at(const samples& x,
                                const link_target& target,
                                const frame_timing& known)
{
    const link_layout layout = layout_of(target);
    const auto shift = static_cast<int>(std::lround(known.carrier_hz / pilot_bin_hz));
    volk::vector<float> sums;
    for (int slot = 0; slot < frame_slots; ++slot) {
        const sliding_correlator::blocks signal = cut_slot(x, slot, known);
        const samples chips = pattern_of(layout, slot);
        const samples pattern = d_correlator.pattern(
            chips.data(), static_cast<int>(chips.size()), 1.0F / frame_slots);
        sums.resize(signal.outputs);
        d_correlator.add_power(signal, pattern, shift, sums.data());
    }
    const int at = strongest(sums.data(), static_cast<int>(sums.size()));
    const double start = rake::margin + at * d_correlator.samples_per_output();
    return { target.scrambling_code, { start, known.drift, known.carrier_hz }, sums[at] };
}

std::vector<candidate> pilot_search::sweep_codes(const samples& x,
                                                 const frame_timing& known)
{
    // The slots lie far apart, so that one fade is less likely to take all three.
    constexpr std::array slots = { 0, 5, 10 };
    constexpr int chips = most_symbols * symbol_chips;
    constexpr float threshold = 7; // Noise passes it for about 5 of the 512 codes.
    std::vector<sliding_correlator::blocks> signals;
    signals.reserve(slots.size());
    for (const int slot : slots)
        signals.push_back(cut_slot(x, slot, known));
    const auto shift = static_cast<int>(std::lround(known.carrier_hz / pilot_bin_hz));

    std::vector<candidate> found;
    volk::vector<float> sums(signals[0].outputs);
    for (int code = 0; code < primary_codes; ++code) {
        std::fill(sums.begin(), sums.end(), 0.0F);
        for (std::size_t i = 0; i < slots.size(); ++i) {
            const samples pilot = downlink_scrambling(code, slots[i] * slot_chips, chips);
            d_correlator.add_power(
                signals[i],
                d_correlator.pattern(pilot.data(), chips, 1.0F / slots.size()), shift,
                sums.data());
        }
        const int at = strongest(sums.data(), signals[0].outputs);
        const double start = rake::margin + at * d_correlator.samples_per_output();
        if (sums[at] > threshold)
            found.push_back({ code, { start, known.drift, known.carrier_hz }, sums[at] });
    }
    return found;
}

} // namespace gr::tfci::air::fdd
