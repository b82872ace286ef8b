// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "slot_correlator.h"

#include <optional>

namespace gr::tfci::air {

//! One received frame.
struct frame {
    //! The TFCI bits. Positive is 1, and the size is relative to the pilot's.
    std::vector<float> soft;
    //! The first chip on the strongest path, at the working rate.
    double start;
    double carrier_hz;
    //! The pilot's, over 256 chips and all fingers.
    double snr_db;
    int scrambling_code;
};

//! A path that stands out of the noise.
struct sighting {
    frame_timing timing;
    //! The pilot's power in a slot, over that of the noise, plus 1.
    float power;
};

//! Follows one signal's paths, clock and carrier from frame to frame, and combines them.
class rake
{
public:
    explicit rake(link_layout layout) : d_correlator(std::move(layout)) {}

    const link_layout& layout() const { return d_correlator.layout(); }

    //! Looks for the signal near a coarse timing, and up to 7.5 kHz from its carrier.
    std::optional<sighting> confirm(const sample* x, const frame_timing& coarse);

    //! Expects the next frame here, and takes nothing else as known.
    void expect(const frame_timing& timing);

    //! Where the next frame should start.
    double next_start() const { return d_timing.start; }

    //! Receives the next frame, if the signal is there. x[0] is sample \p first.
    std::optional<frame> receive(const sample* x, std::int64_t first);

private:
    static constexpr int reach = slot_correlator::reach;
    using profile = std::array<float, 2 * reach + 1>; // Power at each delay.

    profile measure() const;
    sighting best_path(const frame_timing& timing) const;
    bool holds_lock(const profile& now) const;
    std::vector<double> choose_fingers() const;
    double timing_error(const profile& now) const;
    frame combine(const std::vector<double>& fingers,
                  const std::vector<slot_values>& pilots) const;
    void recentre(double strongest);

    slot_correlator d_correlator;
    frame_timing d_timing{};
    profile d_average{};
    int d_frames_locked = 0;
};

} // namespace gr::tfci::air
