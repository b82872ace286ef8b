// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/link_layout.h"

namespace gr::tfci::air::fdd {

//! One path of a frame.
struct finger {
    //! The descrambled chips, scaled so that noise and interference have a power of at
    //! most 1 in a sum of 256.
    samples chips;
    //! For each antenna and symbol, the channel's gain: the sum of 256 chips that a sent
    //! 1 gives. It is 0 in a slot whose pilots did not fit.
    std::vector<symbol_values> gains;
    //! Its pilots' power over 256 chips, without the noise.
    float pilot_power = 0;
};

//! The noise in a sum of 256 chips, without the channels that are orthogonal to it.
struct noise_levels {
    //! Its power over the frame as a whole.
    float usual = 1;
    //! Each symbol's noise as a multiple of the usual. It is at least 1, and more under
    //! the SCH or a burst.
    std::array<float, frame_symbols> factors{};
};

//! What the synchroniser yields, and readers read.
struct tracked_frame {
    //! Changes when a search finds a signal, whose frames may be unlike the last one's.
    int signal_number = 0;
    int scrambling_code = 0;
    //! How long after the P-CPICH's frame this one starts, in 256 chips.
    int offset = 0;
    //! The timing of the strongest path.
    frame_timing timing{};
    //! The strongest first.
    std::vector<finger> fingers;
    //! The pilot's power over the noise at each half chip. The strongest path lies at \c
    //! main_delay.
    std::vector<float> delay_profile;
    int main_delay = 0;
    noise_levels noise;
    //! The gap that an uplink's pilots show. It is always empty on the downlink, whose
    //! P-CPICH goes on through a gap.
    frame_gap gap;
    //! The despread pilot's signal-to-noise ratio over 256 chips and all fingers.
    float pilot_snr = 1;

    int antennas() const { return static_cast<int>(fingers[0].gains.size()); }
    double snr_db() const { return 10 * std::log10(pilot_snr); }
};

} // namespace gr::tfci::air::fdd
