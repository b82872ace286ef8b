// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/link_layout.h"

#include <gnuradio/fft/fft.h>

namespace gr::tfci::air::fdd {

/*!
 * Cuts a frame into slots, removes the carrier offset, and correlates each slot with its
 * pilot by FFT, at every delay near the expected one. Delays between samples are
 * interpolated. Results are scaled so that noise and interference have a power of 1.
 */
class slot_correlator
{
public:
    //! Delays run from -reach to reach samples.
    static constexpr int reach = 64;
    //! How many samples are read before and after a frame.
    static constexpr int margin = reach + 24;

    explicit slot_correlator(std::vector<link_layout> layouts);

    const std::vector<link_layout>& layouts() const { return d_layouts; }
    //! The layout in use, which is the first until use_layout() picks another.
    const link_layout& layout() const { return d_layouts[d_used]; }
    void use_layout(std::size_t index) { d_used = index; }

    //! Takes other layouts of the same link. It plans no FFT.
    void set_layouts(std::vector<link_layout> layouts);

    //! Takes the frame at \p timing, whose start is an index into \p x. A slot that lies
    //! partly outside \p x counts as silent.
    void cut(const samples& x, const frame_timing& timing);

    //! Correlates what was cut with the pilots of the first \p antennas.
    void correlate(int antennas);
    int antennas() const { return d_antennas; }

    //! Each slot's channel gain at a delay. \p drift adds to the drift that cut() was
    //! given, and pivots on the frame's middle.
    slot_values pilots(int antenna, double delay, double drift = 0) const;

    //! The frame's chips at a delay, descrambled. Noise has power 1 in a sum of 256.
    samples chips(double delay) const;

private:
    void add_spectra(const link_layout& layout);

    static constexpr int lags = 2 * (reach + 8);
    static constexpr int slot_span = slot_samples + 2 * lags; // Enough for the FFT too.

    std::vector<link_layout> d_layouts;
    std::size_t d_used = 0;
    gr::fft::fft_complex_fwd d_forward;
    gr::fft::fft_complex_rev d_inverse;
    std::vector<samples> d_pilot_spectra; // [layout][antenna][slot]
    samples d_slots;                      // [slot][slot_span]
    samples d_gains;                      // [antenna][slot][lags]
    //! For each slot, the fractional index of a delay of 0 in its samples and its lags.
    std::array<double, frame_slots> d_zero_lag{};
    //! For each slot, the factor that gives noise a power of 1 in a sum of 256 chips.
    std::array<float, frame_slots> d_scale{};
    int d_antennas = 0;
};

} // namespace gr::tfci::air::fdd
