// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulse_filter.h"

#include <gnuradio/filter/firdes.h>

#include <array>
#include <cmath>
#include <cstring>

namespace gr::tfci::air {
namespace {

//! The pulse is tabulated at this many places between two inputs.
constexpr int phases = 128;

using two_samples = float __attribute__((vector_size(16)));
//! weighted_sum() takes this many floats at a time, so rows of taps are padded with zeros
//! to a multiple of it.
constexpr int step_floats = 16;
//! The input is padded too, since the sum reads the samples under a row's zeros.
constexpr int padding_samples = step_floats / 2;

//! The dot product of samples and a row of taps. It is written out because the rows are
//! short: a call of VOLK for each output would cost several times as much.
sample weighted_sum(const sample* x, const float* taps, int floats)
{
    std::array<two_samples, step_floats / 4> sums{};
    for (int at = 0; at < floats; at += step_floats)
        for (std::size_t i = 0; i < sums.size(); ++i) {
            two_samples values, weights;
            std::memcpy(&values, x + at / 2 + 2 * i, sizeof(values));
            std::memcpy(&weights, taps + at + 4 * i, sizeof(weights));
            sums[i] += values * weights;
        }
    const two_samples sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    return { sum[0] + sum[2], sum[1] + sum[3] };
}

//! The pulse at \p phases times the input's rate, reaching \p half inputs to each side.
std::vector<float> fine_pulse(double input_rate, double chip_rate, int half)
{
    const int taps = 2 * half * phases + 1;
    if (input_rate >= chip_rate)
        return pulse_taps(phases, phases * input_rate, chip_rate, taps);
    // The input is narrower than the pulse, which would let its images through. A root
    // raised cosine for the input's own rate passes all of it, and little else.
    constexpr double narrow_roll_off = 0.1;
    return gr::filter::firdes::root_raised_cosine(phases, phases, 1, narrow_roll_off,
                                                  taps);
}

} // namespace

std::vector<float> pulse_taps(double gain, double rate, double chip_rate, int taps)
{
    constexpr double roll_off = 0.22;
    return gr::filter::firdes::root_raised_cosine(gain, rate, chip_rate, roll_off, taps);
}

pulse_filter::pulse_filter(double input_rate, double output_rate, double chip_rate)
    : d_inputs_per_output(input_rate / output_rate),
      d_reach_inputs(static_cast<int>(
          std::ceil(pulse_reach * std::max(1.0, input_rate / chip_rate)))),
      d_row_floats((4 * d_reach_inputs + step_floats - 1) / step_floats * step_floats),
      d_taps((phases + 1) * d_row_floats)
{
    reset();
    const auto pulse = fine_pulse(input_rate, chip_rate, d_reach_inputs);
    for (int phase = 0; phase <= phases; ++phase) {
        float* const row = &d_taps[phase * d_row_floats];
        float peak = 0;
        for (int i = 0; i < 2 * d_reach_inputs; ++i) {
            row[2 * i] = row[2 * i + 1] = pulse[(i + 1) * phases - phase];
            peak += std::abs(row[2 * i]);
        }
        d_peak_gain = std::max(d_peak_gain, peak);
    }
}

void pulse_filter::reset()
{
    d_recent.assign(d_reach_inputs, 0);
    d_first = -d_reach_inputs;
    d_inputs = d_outputs = 0;
}

std::size_t pulse_filter::outputs_for(std::size_t inputs) const
{
    // An output is ready once the inputs reach a whole pulse beyond it. The tolerance
    // keeps a rounding error from adding an output where the quotient is a whole number.
    constexpr double tolerance = 1e-4;
    const auto covered = static_cast<double>(
        d_inputs + static_cast<std::int64_t>(inputs) - d_reach_inputs);
    const auto ready =
        static_cast<std::int64_t>(std::ceil(covered / d_inputs_per_output - tolerance));
    return std::max<std::int64_t>(0, ready - d_outputs);
}

void pulse_filter::filter(const sample* in, std::size_t inputs, sample* out)
{
    const std::size_t outputs = outputs_for(inputs);
    d_recent.insert(d_recent.end(), in, in + inputs);
    d_recent.resize(d_recent.size() + padding_samples);
    d_inputs += static_cast<std::int64_t>(inputs);
    for (std::size_t i = 0; i < outputs; ++i) {
        const double time = static_cast<double>(d_outputs++) * d_inputs_per_output;
        const auto whole = static_cast<std::int64_t>(time);
        const double fraction = time - static_cast<double>(whole);
        // This is fraction x phases, rounded to the nearest row of taps.
        const auto phase = static_cast<int>(fraction * 2 * phases + 1) / 2;
        out[i] = weighted_sum(&d_recent[whole - d_reach_inputs + 1 - d_first],
                              &d_taps[phase * d_row_floats], d_row_floats);
    }
    const auto needed =
        static_cast<std::int64_t>(static_cast<double>(d_outputs) * d_inputs_per_output) -
        d_reach_inputs;
    d_recent.resize(d_recent.size() - padding_samples);
    d_recent.erase(d_recent.begin(), d_recent.begin() + (needed - d_first));
    d_first = needed;
}

} // namespace gr::tfci::air
