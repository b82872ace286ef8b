// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulse_filter.h"

#include <gnuradio/filter/firdes.h>

#include <cmath>

namespace gr::tfci::air {
namespace {

constexpr int phases = 128;
constexpr int spare = 16; // The FIR kernel reads on to the next aligned address.

//! The pulse at \p phases times the input's rate, reaching \p half inputs to each side.
std::vector<float> fine_pulse(double input_rate, double chip_rate, int half)
{
    const int taps = 2 * half * phases + 1;
    if (input_rate >= chip_rate)
        return pulse_taps(phases, phases * input_rate, chip_rate, taps);
    // The input is narrower than the pulse, which would let its images through. A root
    // raised cosine for the input's own rate passes all of it, and little else.
    return gr::filter::firdes::root_raised_cosine(phases, phases, 1, 0.1, taps);
}

} // namespace

std::vector<float> pulse_taps(double gain, double rate, double chip_rate, int taps)
{
    return gr::filter::firdes::root_raised_cosine(gain, rate, chip_rate, 0.22, taps);
}

pulse_filter::pulse_filter(double input_rate, double output_rate, double chip_rate)
    : d_step(input_rate / output_rate),
      d_half(static_cast<int>(
          std::ceil(pulse_reach * std::max(1.0, input_rate / chip_rate))))
{
    reset();
    const auto pulse = fine_pulse(input_rate, chip_rate, d_half);
    for (int phase = 0; phase <= phases; ++phase) {
        std::vector<float> taps;
        float peak = 0;
        for (int i = 2 * d_half; i > 0; --i) {
            taps.push_back(pulse[i * phases - phase]);
            peak += std::abs(taps.back());
        }
        d_phases.emplace_back(taps);
        d_peak_gain = std::max(d_peak_gain, peak);
    }
}

void pulse_filter::reset()
{
    d_recent.assign(d_half, 0);
    d_first = -d_half;
    d_inputs = d_outputs = 0;
}

std::size_t pulse_filter::outputs_for(std::size_t inputs) const
{
    const auto covered =
        static_cast<double>(d_inputs + static_cast<std::int64_t>(inputs) - d_half);
    return std::max<std::int64_t>(
        0, static_cast<std::int64_t>(std::ceil(covered / d_step - 1e-4)) - d_outputs);
}

void pulse_filter::filter(const sample* in, std::size_t inputs, sample* out)
{
    const std::size_t outputs = outputs_for(inputs);
    d_recent.insert(d_recent.end(), in, in + inputs);
    d_recent.resize(d_recent.size() + spare);
    d_inputs += static_cast<std::int64_t>(inputs);
    for (std::size_t i = 0; i < outputs; ++i) {
        const double time = static_cast<double>(d_outputs++) * d_step;
        const auto whole = static_cast<std::int64_t>(time);
        const auto phase = static_cast<std::size_t>(
                               (time - static_cast<double>(whole)) * 2 * phases + 1) /
                           2;
        out[i] = d_phases[phase].filter(&d_recent[whole - d_half + 1 - d_first]);
    }
    const auto needed =
        static_cast<std::int64_t>(static_cast<double>(d_outputs) * d_step) - d_half;
    d_recent.resize(d_recent.size() - spare);
    d_recent.erase(d_recent.begin(), d_recent.begin() + (needed - d_first));
    d_first = needed;
}

} // namespace gr::tfci::air
