// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/path_tracker.h"
#include "air/reason.h"
#include "phase_check.h"

namespace gr::tfci::air::tdd {

//! The signal to follow.
struct link_target {
    int scrambling_code;
};

//! What the synchroniser yields. Its samples are in the synchroniser's window.
struct tracked_frame {
    //! See synchroniser::signal_number().
    int signal_number = 0;
    int scrambling_code;
    //! On the strongest path.
    frame_timing timing;
    //! The beacon's SNR, over its midamble and all paths.
    float snr;
    //! See basic_sighting.
    float ec_io;
    //! By how much the carrier has lately differed from frame to frame.
    double spread_hz;
    //! The variance that phase noise adds to a phase in one chip, in square radians.
    double phase_walk = 0;

    double snr_db() const { return 10 * std::log10(snr); }
};

/*!
 * Follows one cell from frame to frame, by its beacon and SYNC-DL.
 *
 * The beacon's two midambles give a power delay profile, which must show a path and which
 * steers the timing. The phase of each SYNC-DL against its midamble steers the carrier,
 * if phase_check finds neither the frame's edge nor the carrier in doubt.
 */
class tracker
{
public:
    //! How many samples the tracker and burst_reader may read on either side of the frame
    //! that is expected.
    static constexpr int margin = 128;

    tracker(const link_target& target, double resolution_samples);

    const link_target& target() const { return d_target; }

    //! This plans no FFT, so it may be called while the stream runs.
    void set_target(const link_target& target);

    //! Expects the next frame at \p timing, and forgets what earlier frames have shown.
    void expect(const frame_timing& timing);

    //! Where the next frame should be.
    const frame_timing& expected() const { return d_paths.timing(); }

    //! Takes the next frame, if the signal is there.
    std::optional<tracked_frame> track(const window& input);

    //! Why track() last gave no frame.
    reason why_missed() const { return d_why_missed; }

    //! Passes over frames.
    void coast(double frames);

private:
    //! Delays run this many samples to each side: half-way to the next midamble of TS0.
    static constexpr int reach = 16;
    using path_tracker = basic_path_tracker<frame_timing, reach>;

    struct beacon_profile {
        path_tracker::profile power{};
        //! A further threshold for a path. It is 0 unless other cells' midambles are
        //! heard, which do not average out as noise does.
        float least_power = 0;
    };

    bool edge_has_moved() const;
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
    double d_phase_walk = 0; // The mean of carrier_reading::phase_walk.
    int d_walked_frames = 0;
    std::optional<frame_timing> d_last_tracked;
    reason d_why_missed = reason::no_pilot;
    bool d_is_coasting = false;
};

} // namespace gr::tfci::air::tdd
