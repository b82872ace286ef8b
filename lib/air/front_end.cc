// SPDX-License-Identifier: GPL-3.0-or-later
#include "front_end.h"
#include "codes/check.h"
#include "sample_rate.h"

#include <cmath>
#include <utility>

namespace gr::tfci::air {
namespace {

//! With this many taps GNU Radio's filter takes an FFT of 512, and 384 samples at a time.
constexpr int padded_taps = 129;
constexpr int fft_filter_unit = 384;
constexpr double kept_seconds = 1;

//! A block size near \p wanted that suits the FFTs: five of the FFT filter's units times
//! a power of two, but at least 1024.
std::size_t block_samples(double wanted)
{
    const double doublings = std::round(std::log2(wanted / (5 * fft_filter_unit)));
    return std::max(1024.0, 5 * fft_filter_unit * std::exp2(doublings));
}

} // namespace

input_format checked(const input_format& format, double least_rate, double most_rate)
{
    check_sample_rate(format.sample_rate, least_rate, most_rate);
    check_range("freq_offset", format.freq_offset_hz, -format.sample_rate / 2,
                format.sample_rate / 2);
    check_range("ppm", format.clock_ppm, -1e4, 1e4);
    return format;
}

front_end::front_end(const input_format& format, double chip_rate, double block_seconds)
    : d_input_rate(format.true_rate()),
      d_output_rate(2 * chip_rate),
      d_tuning_hz(format.freq_offset_hz),
      d_block(block_samples(d_input_rate * block_seconds)),
      d_tones(static_cast<int>(d_block.size())),
      d_output(0, 0, 0)
{
    if (d_input_rate == d_output_rate && d_block.size() % fft_filter_unit == 0) {
        std::vector<float> taps =
            pulse_taps(1, d_input_rate, chip_rate, 4 * pulse_reach + 1);
        taps.resize(padded_taps);
        d_same_rate.emplace(1, taps);
    } else {
        d_other_rate.emplace(d_input_rate, d_output_rate, chip_rate);
    }
    reset();
}

void front_end::reset()
{
    d_filled = 0;
    d_inputs = 0;
    filter_block(); // A block of zeros flushes the FFT filter.
    if (d_other_rate)
        d_other_rate->reset();
    d_output =
        history(std::llround(kept_seconds * d_output_rate), -filter_delay(), d_tuning_hz);
}

int front_end::filter_delay() const { return d_same_rate ? 2 * pulse_reach : 0; }

void front_end::push(const sample* in, std::size_t count)
{
    if (count > 0 && d_output.is_finished()) { // finish() has left the filters empty.
        if (d_other_rate)
            d_other_rate->reset();
        d_output.resume(position_of_input(d_inputs) - filter_delay());
    }
    d_inputs += static_cast<std::int64_t>(count);
    while (count > 0) {
        const std::size_t part = std::min(count, d_block.size() - d_filled);
        std::copy_n(in, part, &d_block[d_filled]);
        in += part;
        count -= part;
        d_filled += part;
        if (d_filled == d_block.size())
            filter_block();
    }
}

void front_end::filter_block()
{
    // A sample with this power would overflow the correlations, so it is blanked. The
    // comparisons with it are negated so that they catch NaN too.
    constexpr float too_loud = 1e26F;
    const auto size = static_cast<int>(d_block.size()),
               filled = static_cast<int>(d_filled);
    d_filled = 0;
    std::fill(d_block.begin() + filled, d_block.end(), 0);
    if (!(energy_of(d_block.data(), size) < too_loud))
        std::replace_if(
            d_block.begin(), d_block.end(),
            [](sample x) { return !(std::norm(x) < too_loud); }, 0);
    d_tones.clean(d_block.data(), filled);

    if (d_tuning_hz != 0) {
        const double turn = -2 * M_PI * d_tuning_hz / d_input_rate;
        rotate(d_block.data(), d_block.data(), size, d_phase, turn);
        d_phase = std::remainder(d_phase + turn * size, 2 * M_PI);
    }

    d_filtered.resize(d_same_rate ? size : d_other_rate.value().outputs_for(size));
    if (d_same_rate)
        d_same_rate->filter(size, d_block.data(), d_filtered.data());
    else
        d_other_rate.value().filter(d_block.data(), size, d_filtered.data());
    d_output.append(d_filtered.data(), d_filtered.size());
}

std::int64_t front_end::position_of_input(std::int64_t input) const
{
    return std::llround(static_cast<double>(input) * d_output_rate / d_input_rate);
}

void front_end::declare_discontinuity(double seconds)
{
    constexpr double longest_seconds = 86400; // Indices must stay exact in a double.
    const bool is_known = seconds > 0 && seconds <= longest_seconds;
    d_output.declare_discontinuity(position_of_input(d_inputs),
                                   is_known ? std::llround(seconds * d_output_rate) : 0,
                                   d_tuning_hz);
}

void front_end::tune(double freq_offset_hz)
{
    const double old_tuning_hz = std::exchange(d_tuning_hz, freq_offset_hz);
    if (old_tuning_hz == freq_offset_hz)
        return;
    if (d_inputs == 0)
        reset();
    else // The whole block that is being filled gets the new tuning.
        d_output.declare_discontinuity(
            position_of_input(d_inputs - static_cast<std::int64_t>(d_filled)), 0,
            d_tuning_hz);
}

void front_end::finish()
{
    if (d_output.is_finished())
        return;
    filter_block(); // The last input, padded with zeros.
    filter_block(); // Only zeros, which push out the filter's tail.
    d_output.finish(position_of_input(d_inputs));
}

std::uint64_t front_end::input_sample(double index) const
{
    return std::llround(
        std::max(0.0, d_output.position_of(index) * d_input_rate / d_output_rate));
}

double front_end::resolution_samples() const
{
    return std::max(2.0, d_output_rate / d_input_rate);
}

} // namespace gr::tfci::air
