// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "slot_correlator.h"

namespace gr::tfci::air::fdd {

// In noise, the power at a delay is the mean of 15 exponentials. Other cells' pilots
// repeat every frame, so averaging more frames would not lower these.
constexpr float path_threshold = 2.4F;   // Noise passes it once in 30000 tries,
constexpr float return_threshold = 3.0F; // this once in 10^7,
constexpr float lock_threshold = 3.6F;   // and this once in 10^10.

//! The pilot's power at each delay, from -reach to reach.
using delay_profile = std::array<float, 2 * slot_correlator::reach + 1>;

//! At each delay, that of the stronger antenna.
delay_profile profile_of(const slot_correlator& correlator);

//! Follows a signal's paths, clock and carrier from frame to frame.
class path_tracker
{
public:
    //! Fingers will be about \p resolution_samples apart, or more.
    path_tracker(const frame_timing& timing, double resolution_samples);

    //! Where the next frame is expected. Delays count from here.
    const frame_timing& timing() const { return d_timing; }

    bool knows_paths() const { return d_frames > 0; }

    //! Whether a path that it knows is over \p threshold in this frame.
    bool sees_a_path(const delay_profile& now, float threshold) const;

    //! Takes a frame's profile into the average.
    void add(const delay_profile& now);

    //! The delays of the strongest paths, strongest first.
    std::vector<double> finger_delays() const;

    //! Steers by the frame that was added, and moves on to the next.
    void advance(double residual_hz);

    //! Moves on without steering.
    void coast(double frames) { d_timing.start += frames * d_timing.period(); }

private:
    double timing_error(const delay_profile& now) const;
    void recentre();

    frame_timing d_timing;
    double d_resolution_samples;
    delay_profile d_average{};
    double d_timing_error = 0;
    int d_frames = 0; // In the average, up to a limit.
};

} // namespace gr::tfci::air::fdd
