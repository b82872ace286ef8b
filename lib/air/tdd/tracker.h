// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/path_tracker.h"
#include "phase_check.h"

namespace gr::tfci::air::tdd {

//! The signal to follow.
struct link_target {
    int scrambling_code;
};

//! What the synchroniser yields. Its samples are in the synchroniser's window.
struct tracked_frame {
    int signal_number = 0;
    int scrambling_code;
    //! On the strongest path.
    frame_timing timing;
    //! The beacon's, over its midamble and all paths.
    float snr;
    //! See basic_sighting.
    float ec_io;
    //! By how much the carrier has lately differed from frame to frame.
    double spread_hz;

    double snr_db() const { return 10 * std::log10(snr); }
};

//! Takes one cell's frames by its beacon and SYNC-DL, one after another.
class tracker
{
public:
    //! How many samples it, or a burst's reader, reads on either side of where
    //! it expects a frame.
    static constexpr int margin = 128;

    tracker(const link_target& target, double resolution_samples);

    const link_target& target() const { return d_target; }

    //! It plans no FFT.
    void set_target(const link_target& target);

    //! Expects the next frame here, and takes nothing else as known.
    void expect(const frame_timing& timing);

    //! Where the next frame should be.
    const frame_timing& expected() const { return d_paths.timing(); }

    //! Takes the next frame, if the signal is there.
    std::optional<tracked_frame> track(const window& input);

    //! Passes over frames.
    void coast(double frames);

private:
    //! Delays run this many samples to each side: half-way to the next midamble of TS0.
    static constexpr int reach = 16;
    using path_tracker = basic_path_tracker<frame_timing, reach>;

    struct beacon_profile {
        path_tracker::profile power{};
        //! What a path must pass, since other cells' midambles are no noise.
        float least_power = 0;
    };

    beacon_profile measure(const window& input, const frame_timing& timing);
    std::optional<tracked_frame> try_frame(const window& input);
    std::optional<tracked_frame>
    accept(const window& input, path_tracker paths, const path_tracker::profile& now);
    pilot_reading read_pilots(const chip_run& chips, channel_memory& memory);

    link_target d_target;
    double d_resolution_samples;
    channel_estimator d_estimator;
    samples d_sync;
    path_tracker d_paths;
    channel_memory d_memory;
    phase_check d_phases;
    double d_spread_hz = 0;
    bool d_is_coasting = false;
};

} // namespace gr::tfci::air::tdd
