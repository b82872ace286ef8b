// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync_search.h"

#include <volk/volk.h>

#include <map>

namespace gr::tfci::air::fdd {
namespace {

constexpr int sync_fft_size = 2048;
constexpr double sync_bin_hz = working_rate / sync_fft_size;
constexpr int sync_bins_per_step = 2; // 7.5 kHz, which costs a symbol at most 0.9 dB.
constexpr int sync_most_shift_bins = static_cast<int>(search_range_hz / sync_bin_hz);

// A clock error moves the slots, but so slowly that runs of four slots are added without
// a correction. The runs are then shifted and added once for each of the drifts, which
// are in samples a frame.
constexpr int run_slots = 4;
constexpr int runs = 7;
constexpr int sync_slots = runs * run_slots;
constexpr std::array drifts = { 0.0, -1.6, 1.6, -3.2, 3.2 };
constexpr int most_slip_samples = 8; // At the largest drift.

constexpr int groups = 64;
constexpr int group_codes = primary_codes / groups;
constexpr int secondary_codes = 16;

// How many guesses each step passes on.
constexpr std::size_t slot_guesses = 160;
constexpr std::size_t frame_guesses = 40;

//! The 256 chips that lie \p symbol symbols after timing.start, with the carrier offset
//! removed.
samples symbol_at(const samples& x, const frame_timing& timing, int symbol)
{
    const auto first =
        std::lround(timing.start + symbol * timing.period() / frame_symbols);
    samples chips(symbol_chips);
    for (int i = 0; i < symbol_chips; ++i)
        chips[i] = x[first + 2 * i];
    rotate(chips.data(), chips.data(), symbol_chips, 0,
           -2 * M_PI * timing.carrier_hz / chip_rate);
    return chips;
}

//! Scales a correlation with any code so that noise gives a power of 1.
const float match_scale = 1 / std::sqrt(2.0F * symbol_chips);

sample match(const samples& chips, const sample* code)
{
    return correlation_of(chips.data(), code, symbol_chips) * match_scale;
}

struct frame_guess {
    frame_timing slot; //!< Of the first slot in the window.
    int slot_number;   //!< That slot's number in its frame.
    int group;
    float power;
};

//! match() with every secondary code. Each is the first code times a Walsh function, so
//! one Hadamard transform gives all 16 results.
std::array<sample, secondary_codes> match_secondary(samples chips)
{
    static const samples first_code = secondary_sync(0);
    volk_32fc_x2_multiply_conjugate_32fc(chips.data(), chips.data(), first_code.data(),
                                         symbol_chips);
    std::array<sample, secondary_codes> sums;
    sum_runs(sums.data(), chips.data(), secondary_codes, symbol_chips / secondary_codes);
    for (int bit = 1; bit < secondary_codes; bit *= 2)
        for (int i = 0; i < secondary_codes; ++i)
            if ((i & bit) == 0)
                std::tie(sums[i], sums[i + bit]) =
                    std::pair(sums[i] + sums[i + bit], sums[i] - sums[i + bit]);
    for (sample& sum : sums)
        sum *= match_scale;
    return sums;
}

//! Step 2: the two likeliest code groups for this slot timing, each with its frame's
//! start. The primary and the secondary code are sent together, so their correlations are
//! added in phase.
std::vector<frame_guess> guess_frames(const samples& x, const frame_timing& slot_timing)
{
    static const samples primary = primary_sync();
    // Each secondary code's power in the window's slots, counted modulo 15. A row holds
    // them twice, so that any cyclic shift can be read without wrapping.
    std::array<std::array<float, 2 * frame_slots>, secondary_codes> power{};
    for (int slot = 0; slot < sync_slots; ++slot) {
        samples chips = symbol_at(x, slot_timing, slot * slot_symbols);
        const sample first = match(chips, primary.data());
        const auto second = match_secondary(std::move(chips));
        for (int i = 0; i < secondary_codes; ++i) {
            float* sum = &power[i][slot % frame_slots];
            sum[0] += std::norm(first + second[i]) / (2 * sync_slots);
            sum[frame_slots] = sum[0];
        }
    }
    std::vector<frame_guess> guesses;
    for (int group = 0; group < groups; ++group) {
        // sums[first] is the group's power if a frame starts at the window's slot first.
        // The 16th sum only repeats sums[0], and is there so that the loop vectorises.
        std::array<float, frame_slots + 1> sums{};
        for (int number = 0; number < frame_slots; ++number) {
            const float* code = &power[secondary_sync_index(group, number)][number];
            for (std::size_t first = 0; first < sums.size(); ++first)
                sums[first] += code[first];
        }
        const int best = index_of_max(sums);
        const int slot_number = (frame_slots - best) % frame_slots;
        guesses.push_back({ slot_timing, slot_number, group, sums[best] });
    }
    keep_strongest(guesses, 2);
    return guesses;
}

//! Step 3: the code of the group whose P-CPICH is strongest.
candidate best_code(const samples& x, const frame_guess& guess)
{
    constexpr int symbols = 48;
    std::vector<samples> received;
    received.reserve(symbols);
    for (int i = 0; i < symbols; ++i)
        received.push_back(symbol_at(x, guess.slot, i));

    candidate best{ 0, guess.slot, 0 };
    const int slots_to_frame = (frame_slots - guess.slot_number) % frame_slots;
    best.timing.start += slots_to_frame * guess.slot.period() / frame_slots;
    for (int code = group_codes * guess.group; code < group_codes * (guess.group + 1);
         ++code) {
        const samples pilot = downlink_scrambling(code, guess.slot_number * slot_chips,
                                                  symbols * symbol_chips);
        float power = 0;
        for (int i = 0; i < symbols; ++i)
            power += std::norm(match(received[i], &pilot[i * symbol_chips])) / symbols;
        if (power > best.power) {
            best.scrambling_code = code;
            best.power = power;
        }
    }
    return best;
}

void add_to(float* sums, const float* more, int count)
{
    volk_32f_x2_add_32f(sums, sums, more, count);
}

} // namespace

sync_search::sync_search()
    : d_correlator(sync_fft_size, sync_fft_size, symbol_chips),
      d_primary_pattern(
          d_correlator.pattern(primary_sync().data(), symbol_chips, 1.0F / sync_slots))
{
}

//! Step 1: the slot timings at which the primary code's power peaks, each with its best
//! carrier and drift.
std::vector<candidate> sync_search::find_slots(const samples& x)
{
    constexpr int lags = sync_slots * slot_samples + 2 * most_slip_samples;
    const auto signal = d_correlator.cut(x, rake::margin - most_slip_samples, lags);
    volk::vector<float> power(lags), sums(slot_samples);
    std::vector<candidate> best(slot_samples);
    for (int shift = -sync_most_shift_bins; shift <= sync_most_shift_bins;
         shift += sync_bins_per_step) {
        std::fill(power.begin(), power.end(), 0.0F);
        d_correlator.add_power(signal, d_primary_pattern, shift, power.data());
        std::vector<volk::vector<float>> run_power(
            runs, volk::vector<float>(slot_samples + 2 * most_slip_samples));
        for (int slot = 0; slot < sync_slots; ++slot)
            add_to(run_power[slot / run_slots].data(), &power[slot * slot_samples],
                   slot_samples + 2 * most_slip_samples);

        for (const double drift : drifts) {
            std::fill(sums.begin(), sums.end(), 0.0F);
            for (int run = 0; run < runs; ++run) {
                const double middle_slot = run * run_slots + (run_slots - 1) / 2.0;
                const auto slip = std::lround(drift * middle_slot / frame_slots);
                add_to(sums.data(), &run_power[run][most_slip_samples + slip],
                       slot_samples);
            }
            for (int time = 0; time < slot_samples; ++time)
                if (sums[time] > best[time].power) {
                    const double start = rake::margin + time;
                    best[time] = { 0, { start, drift, shift * sync_bin_hz }, sums[time] };
                }
        }
    }

    std::vector<candidate> peaks;
    for (int time = 0; time < slot_samples; ++time) {
        const float here = best[time].power;
        const bool tops_earlier = time == 0 || here > best[time - 1].power;
        const bool tops_later = time + 1 == slot_samples || here >= best[time + 1].power;
        if (tops_earlier && tops_later)
            peaks.push_back(best[time]);
    }
    keep_strongest(peaks, slot_guesses);
    return peaks;
}

std::vector<candidate> sync_search::find(const samples& x)
{
    std::vector<frame_guess> guesses;
    for (const candidate& slot : find_slots(x))
        for (const frame_guess& guess : guess_frames(x, slot.timing))
            guesses.push_back(guess);
    keep_strongest(guesses, frame_guesses);

    // Each path of a cell gives its own guess, so only a code's strongest is kept.
    constexpr float threshold = 1.55F; // Noise passes it once in 2000 tries.
    std::map<int, candidate> by_code;
    for (const frame_guess& guess : guesses) {
        const candidate cell = best_code(x, guess);
        if (cell.power > threshold) {
            candidate& kept = by_code[cell.scrambling_code]; // A new one has power 0.
            if (cell.power > kept.power)
                kept = cell;
        }
    }
    std::vector<candidate> cells;
    cells.reserve(by_code.size());
    for (const auto& [code, cell] : by_code)
        cells.push_back(cell);
    keep_strongest(cells, cells.size()); // This only sorts them.
    return cells;
}

} // namespace gr::tfci::air::fdd
