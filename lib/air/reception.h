// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/frame_gap.h"
#include "lock_state.h"
#include "reason.h"

#include <complex>
#include <cstdint>
#include <optional>
#include <vector>

// What a receiver hands to its block.
namespace gr::tfci::air {

struct received_frame {
    //! The TFCI bits. Positive is 1, and the size is relative to the pilot's. In TDD they
    //! are log-likelihood ratios.
    std::vector<float> soft;
    //! The input sample of the first chip, on the strongest path.
    std::uint64_t sample;
    //! Counts a cell's frames from 0, lost ones too.
    std::uint64_t number;
    int cell;
    //! The carrier's distance from the input's centre.
    double carrier_hz;
    //! The pilot's SNR over all paths and 256 chips; in TDD, over the beacon's midamble.
    double snr_db;
    //! The gap of a compressed frame, whose counts of bits differ from a normal frame's.
    frame_gap gap = {};
    //! The data bits, scaled like \c soft. Empty unless read_data() asked for them.
    std::vector<float> data = {}; // NOLINT(*-member-init)
    //! In TDD, the TFCI's symbols and their gains. Each symbol is its gain times what was
    //! sent, plus noise of power 1.
    std::vector<std::complex<float>> symbols = {}, gains = {}; // NOLINT(*-member-init)
};

struct receiver_status {
    lock_state state = lock_state::searching;
    //! The input sample of the frame that was last tried.
    std::uint64_t sample = 0;
    //! These three describe the last frame that was tracked. Until then the cell is -1.
    int cell = -1;
    double carrier_hz = 0;
    double snr_db = 0;
    frame_counts counts;
    //! How many discontinuities the input has declared, as at a radio's overflow.
    std::uint64_t breaks = 0;
    //! The downlink's frame offset in use. Unset while it is still to be found.
    std::optional<int> offset;
    //! The frame offsets that fit the signal. Unset until they have been judged, and an
    //! empty list if no offset gave a valid word.
    std::optional<std::vector<int>> fitting_offsets;
    //! The rate at which the input seems to be, if that is why there is no lock.
    std::optional<double> measured_rate;
};

} // namespace gr::tfci::air
