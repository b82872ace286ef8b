// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/path_tracker.h"
#include "air/reason.h"
#include "carrier_finder.h"
#include "slot_correlator.h"
#include "tracked_frame.h"

#include <optional>

namespace gr::tfci::air::fdd {

// These thresholds are for the pilot's power at one delay, relative to the noise. In
// noise alone, that power is the mean of 15 exponential variables, one for each slot.
// Other cells' pilots repeat every frame, so averaging more frames would not lower them.

//! Keeps a lock, or earns a closer look. Noise passes it once in 30000 tries.
constexpr float path_threshold = least_path_power;
//! Takes a signal back after a missed frame or a change. Noise passes it once in 10^7.
constexpr float return_threshold = 3.0F;
//! Accepts a new fit of delay and drift. Noise passes it once in 10^10.
constexpr float lock_threshold = 3.6F;

using path_tracker = basic_path_tracker<frame_timing, slot_correlator::reach>;
using delay_profile = path_tracker::profile;

/*!
 * Takes one signal's frames, one after another.
 *
 * For each frame it measures the pilot's power at every delay near the expected start,
 * and puts a finger on each strong path. It then checks that the carrier is no alias, and
 * estimates the fingers' gains. If the known paths give no frame, it fits the delay, the
 * drift and the carrier afresh. Only a frame that passes every check steers the paths,
 * the clock and the carrier.
 */
class rake
{
public:
    //! How many samples it reads on either side of where it expects a frame.
    static constexpr int margin = 2 * slot_correlator::margin + 64;

    rake(const link_target& target, double resolution_samples);

    const link_target& target() const { return d_target; }

    //! Takes another target on the same link. It plans no FFT.
    void set_target(const link_target& target);

    //! Expects the next frame at \p timing, and forgets the paths.
    void expect(const frame_timing& timing);

    //! Where the next frame should be.
    const frame_timing& expected() const { return d_paths.timing(); }

    //! Takes the next frame, if the signal is there.
    std::optional<tracked_frame> track(const window& input);

    //! Why track() last gave no frame.
    reason why_missed() const { return d_why_missed; }

    //! Moves the expected timing on by this many frames, without reading them.
    void coast(double frames);

    //! Takes a frame whose start is known to a sample or two, and whose drift is not.
    std::optional<tracked_frame> confirm(const window& input, frame_timing coarse);

private:
    template <typename Attempt>
    std::optional<tracked_frame> in_any_layout(Attempt attempt);
    std::optional<tracked_frame> track_after_a_change(const window& input);
    std::optional<tracked_frame> confirm_in_layout(const window& input,
                                                   frame_timing coarse);
    void cut(const window& input, const frame_timing& timing);
    delay_profile measure(const window& input, const frame_timing& timing, int antennas);
    carrier_line carrier_at(const window& input, const frame_timing& timing);
    std::optional<frame_timing> fit_strongest_path(const window& input,
                                                   const frame_timing& timing);
    std::optional<tracked_frame> track_known_paths(const window& input);
    std::optional<tracked_frame> track_afresh(const window& input, frame_timing timing);
    std::optional<tracked_frame> accept(path_tracker paths, const delay_profile& now);
    std::nullopt_t miss(reason why);

    link_target d_target;
    double d_resolution_samples;
    slot_correlator d_correlator;
    carrier_finder d_carrier_finder;
    path_tracker d_paths;
    int d_antennas = 1;
    reason d_why_missed = reason::no_pilot;
    bool d_is_coasting = false; // The last frame was missed or passed over.
};

} // namespace gr::tfci::air::fdd
