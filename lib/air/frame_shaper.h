// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/dtx.h"
#include "pulse_filter.h"

namespace gr::tfci::air {

//! The last stage of a transmitter: frames of chips to pulse-shaped samples.
class frame_shaper
{
public:
    //! \p peak is the largest magnitude that a chip can have. It sets the output's scale.
    frame_shaper(double chip_rate, double sample_rate, float peak);

    //! Starts again, as if nothing had been sent.
    void reset();

    //! How many samples the next \p frames frames of 10 ms have together.
    long samples_of(long frames) const
    {
        return static_cast<long>(d_filter.outputs_for(frames * d_frame_chips));
    }

    //! The samples' energy for one chip of magnitude 1, at a gain of 1.
    double chip_energy() const { return d_scale * d_scale * d_samples_per_chip; }

    //! Filters a frame's \p chips into \p out, after scaling them in place. At a gain of
    //! 1, no sample's magnitude can exceed 1.
    void shape(samples& chips, float gain, sample* out);

private:
    pulse_filter d_filter;
    long d_frame_chips;
    double d_samples_per_chip;
    float d_scale;
};

} // namespace gr::tfci::air
