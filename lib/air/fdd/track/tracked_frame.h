// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/link_layout.h"

namespace gr::tfci::air::fdd {

//! One path of a frame.
struct finger {
    //! Descrambled. Noise and interference have a power of at most 1 in a sum of 256.
    samples chips;
    //! What a symbol of 1 from each antenna sums to. It is 0 in a slot that did not fit.
    std::vector<symbol_values> gains;
    //! Its pilots' power over 256 chips, without the noise.
    float pilot_power = 0;
};

//! The noise in a sum of 256 chips, without the channels that are orthogonal to it.
struct noise_levels {
    float usual = 1;
    //! How many times that each symbol has, as under the SCH or a burst. At least 1.
    std::array<float, frame_symbols> factors{};
};

//! What the synchroniser yields, and readers read.
struct tracked_frame {
    //! Changes when a search finds a signal, whose frames may be unlike the last one's.
    int signal_number = 0;
    int scrambling_code = 0;
    //! How long after the P-CPICH's frame this one starts, in 256 chips.
    int offset = 0;
    //! On the strongest path.
    frame_timing timing{};
    //! The strongest first.
    std::vector<finger> fingers;
    noise_levels noise;
    //! What the uplink's pilots show. A downlink's go on through a gap.
    frame_gap gap;

    int antennas() const { return static_cast<int>(fingers[0].gains.size()); }

    //! The pilots', over 256 chips and all fingers.
    double snr_db() const
    {
        float power = 0;
        for (const finger& path : fingers)
            power += path.pilot_power;
        return 10 * std::log10(power);
    }
};

} // namespace gr::tfci::air::fdd
