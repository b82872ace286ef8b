// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_shaper.h"

namespace gr::tfci::air {
namespace {

//! The largest magnitude that a sample can have at a gain of 1.
constexpr float most_shaped_magnitude = 0.98F;

} // namespace

frame_shaper::frame_shaper(double chip_rate, double sample_rate, float peak)
    : d_filter(chip_rate, sample_rate, chip_rate),
      d_frame_chips(std::lround(chip_rate / 100)), // A frame lasts 10 ms.
      d_samples_per_chip(sample_rate / chip_rate),
      d_scale(most_shaped_magnitude / (peak * d_filter.peak_gain()))
{
    reset();
}

void frame_shaper::reset()
{
    d_filter.reset();
    // Silence first, so that the first chip's pulse is whole.
    d_filter.filter(samples(pulse_reach).data(), pulse_reach, nullptr);
}

void frame_shaper::shape(samples& chips, float gain, sample* out)
{
    const float scale = gain * d_scale;
    for (sample& chip : chips)
        chip *= scale;
    d_filter.filter(chips.data(), chips.size(), out);
}

} // namespace gr::tfci::air
