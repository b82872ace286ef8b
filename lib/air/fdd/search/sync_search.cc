// SPDX-License-Identifier: GPL-3.0-or-later
#include "sync_search.h"

#include <volk/volk.h>

#include <map>

namespace gr::tfci::air::fdd {
namespace {

constexpr int fft_size = 2048;
constexpr double bin_hz = working_rate / fft_size;
constexpr int bins_per_step = 2; // 7.5 kHz, which costs a symbol at most 0.9 dB.
constexpr int most_shift_bins = static_cast<int>(search_range_hz / bin_hz);

// A clock error moves the slots. Within a run of four that is ignored. The runs are then
// shifted and added once for each drift, which is in samples a frame.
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

//! 256 chips of a window, \p symbol symbols after a start, without the carrier offset.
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

//! Makes noise match any code with a power of 1.
const float match_scale = 1 / std::sqrt(2.0F * symbol_chips);

sample match(const samples& chips, const sample* code)
{
    return correlation_of(chips.data(), code, symbol_chips) * match_scale;
}

struct frame_guess {
    frame_timing slot; //!< Of the first slot in the window.
    int slot_number;
    int group;
    float power;
};

//! match() with every secondary code. They are the first one times Walsh functions.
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

//! Step 2. The two codes are sent together, so they are added in phase.
std::vector<frame_guess> guess_frames(const samples& x, const frame_timing& slot_timing)
{
    static const samples primary = primary_sync();
    // For each code, the window's slots twice over, so that any 15 in a row are there.
    std::array<std::array<float, 2 * frame_slots>, secondary_codes> power{};
    for (int slot = 0; slot < sync_slots; ++slot) {
        samples chips = symbol_at(x, slot_timing, slot * slot_symbols);
        const sample first = match(chips, primary.data());
        const auto second = match_secondary(std::move(chips));
        for (int i = 0; i < secondary_codes; ++i) {
            float* sum = &power[i][slot % frame_slots];
            sum[frame_slots] = sum[0] += std::norm(first + second[i]) / (2 * sync_slots);
        }
    }
    std::vector<frame_guess> guesses;
    for (int group = 0; group < groups; ++group) {
        std::array<float, frame_slots + 1> sums{}; // An even count vectorises.
        for (int number = 0; number < frame_slots; ++number) {
            const float* code = &power[secondary_sync_index(group, number)][number];
            for (std::size_t first = 0; first < sums.size(); ++first)
                sums[first] += code[first];
        }
        const int best = index_of_max(sums);
        guesses.push_back(
            { slot_timing, (frame_slots - best) % frame_slots, group, sums[best] });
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
    best.timing.start += (frame_slots - guess.slot_number) % frame_slots *
                         guess.slot.period() / frame_slots;
    for (int code = group_codes * guess.group; code < group_codes * (guess.group + 1);
         ++code) {
        const samples pilot = downlink_scrambling(code, guess.slot_number * slot_chips,
                                                  symbols * symbol_chips);
        float power = 0;
        for (int i = 0; i < symbols; ++i)
            power += std::norm(match(received[i], &pilot[i * symbol_chips])) / symbols;
        if (power > best.power)
            std::tie(best.scrambling_code, best.power) = std::pair(code, power);
    }
    return best;
}

void add_to(float* sums, const float* more, int count)
{
    volk_32f_x2_add_32f(sums, sums, more, count);
}

} // namespace

sync_search::sync_search()
    : d_correlator(fft_size, fft_size, symbol_chips),
      d_primary_pattern(
          d_correlator.pattern(primary_sync().data(), symbol_chips, 1.0F / sync_slots))
{
}

//! Step 1.
std::vector<candidate> sync_search::find_slots(const samples& x)
{
    constexpr int lags = sync_slots * slot_samples + 2 * most_slip_samples;
    const auto signal = d_correlator.cut(x, rake::margin - most_slip_samples, lags);
    volk::vector<float> power(lags), sums(slot_samples);
    std::vector<candidate> best(slot_samples);
    for (int shift = -most_shift_bins; shift <= most_shift_bins; shift += bins_per_step) {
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
                if (sums[time] > best[time].power)
                    best[time] = { 0,
                                   { 0.0 + rake::margin + time, drift, shift * bin_hz },
                                   sums[time] };
        }
    }

    std::vector<candidate> peaks;
    for (int time = 0; time < slot_samples; ++time)
        if ((time == 0 || best[time].power > best[time - 1].power) &&
            (time + 1 == slot_samples || best[time].power >= best[time + 1].power))
            peaks.push_back(best[time]);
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

    // Each code keeps its strongest, as its paths show up one by one.
    constexpr float threshold = 1.55F; // Noise passes it once in 2000 tries.
    std::map<int, candidate> by_code;
    for (const frame_guess& guess : guesses)
        if (const candidate cell = best_code(x, guess);
            cell.power > threshold && cell.power > by_code[cell.scrambling_code].power)
            by_code[cell.scrambling_code] = cell;
    std::vector<candidate> cells;
    cells.reserve(by_code.size());
    for (const auto& [code, cell] : by_code)
        cells.push_back(cell);
    keep_strongest(cells, cells.size());
    return cells;
}

} // namespace gr::tfci::air::fdd
