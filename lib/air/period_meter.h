// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "samples.h"

#include <gnuradio/fft/fft.h>

#include <optional>

namespace gr::tfci::air {

/*!
 * Measures how many samples a signal's frame takes, without knowing its code. Pilots
 * repeat every frame, so the signal correlates with itself one frame later. This tells a
 * wrong sample rate from a missing signal.
 */
class period_meter
{
public:
    //! It tries periods up to 4096 samples from \p nominal_samples.
    explicit period_meter(int nominal_samples);

    //! Adds a window to the average. \p x comes from limited(), and holds two frames.
    void add(const samples& x);

    void reset();

    //! The true period over the nominal one, if one stands out in what was added lately.
    std::optional<double> ratio() const;

    //! ratio(), but only if the two periods differ by more than \p most_drift_samples,
    //! which is as much as a tracker can follow.
    std::optional<double> ratio_beyond(double most_drift_samples) const;

private:
    int d_nominal_samples;
    gr::fft::fft_complex_fwd d_forward;
    gr::fft::fft_complex_rev d_inverse;
    std::vector<float> d_power; // The correlation's power at each period. Noise gives 1.
    int d_windows = 0;
};

} // namespace gr::tfci::air
