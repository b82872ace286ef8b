// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "link_layout.h"

#include <gnuradio/fft/fft.h>

#include <array>

namespace gr::tfci::air {

//! Where a frame is, in samples at the working rate.
struct frame_timing {
    double start;
    //! How many more samples than the nominal 76800 a frame takes.
    double drift;
    double carrier_hz;
};

//! One value for each slot of a frame.
using slot_values = std::array<sample, frame_slots>;

/*!
 * Correlates each slot of a frame with its pilot, at every delay near the expected one.
 * Results are scaled so that noise and interference have a power of 1.
 */
class slot_correlator
{
public:
    //! Delays run from -reach to reach samples.
    static constexpr int reach = 64;
    //! How many samples are read before and after a frame.
    static constexpr int margin = reach + 24;

    explicit slot_correlator(link_layout layout);

    const link_layout& layout() const { return d_layout; }

    //! \p x is indexed like timing.start.
    void correlate(const sample* x, const frame_timing& timing);

    //! The channel's gain at a delay, with \p drift more than correlate() was given.
    slot_values pilots(double delay, double drift = 0) const;

    //! Symbol \p index of a slot of the TFCI's channel, despread at a delay.
    sample symbol(int slot, int index, double delay) const;

private:
    static constexpr int lags = 2 * (reach + 8);
    static constexpr int slot_span = slot_samples + 2 * lags; // Enough for the FFT too.

    link_layout d_layout;
    samples d_carrier;
    gr::fft::fft_complex_fwd d_forward;
    gr::fft::fft_complex_rev d_inverse;
    std::vector<samples> d_pilot_spectra;
    samples d_slots; // [slot][slot_span], without the carrier offset
    std::array<std::array<sample, lags>, frame_slots> d_gains{};
    std::array<double, frame_slots> d_zero_lag{};
    std::array<float, frame_slots> d_scale{};
};

//! The mean squared magnitude.
float power_of(const slot_values& values);

} // namespace gr::tfci::air
