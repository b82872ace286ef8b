// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/window.h"

#include <array>

namespace gr::tfci::air::tdd {

// TS 25.221 5A.1
constexpr double chip_rate = 1.28e6;
constexpr int subframe_chips = 6400;
constexpr int frame_chips = 2 * subframe_chips;
//! In chips from the start of the subframe, as are the other starts below.
constexpr std::array<int, 7> timeslot_starts = { 0, 1216, 2080, 2944, 3808, 4672, 5536 };

// A burst is a data field, the midamble and another data field. 16 silent chips follow.
constexpr int field_chips = 352;
constexpr int midamble_chips = 144;
constexpr int burst_chips = 2 * field_chips + midamble_chips;
constexpr int basic_midamble_chips = 128;

//! A cell's scrambling code repeats after this many chips, at every spreading factor.
constexpr int scrambling_period_chips = 16;

// The SYNC-DL, with silence from the end of TS0's burst to the UpPTS.
constexpr int sync_start = 896;
constexpr int sync_chips = 64;
constexpr int uplink_pilot_start = 1056;

constexpr int cells = 128;
constexpr int cells_a_group = 4; //!< They share a SYNC-DL.

// The beacon has c(16,1) and c(16,2), and m(1) of 8. With two antennas it has m(2) too.
constexpr int beacon_codes = 2;
constexpr int beacon_midambles = 8;

//! TS 25.223 8.1.1: how the SYNC-DL is turned against the beacon's midamble, in degrees,
//! in the four subframes from each even frame.
constexpr std::array<std::array<int, 4>, 2> quadruples = { { { 135, 45, 225, 135 },
                                                             { 315, 225, 315, 45 } } };

//! From the middle of the beacon's midamble to that of the SYNC-DL.
constexpr int sync_lag_chips = sync_start + sync_chips / 2 - burst_chips / 2;

// A receiver works at two samples a chip.
constexpr double working_rate = 2 * chip_rate;
constexpr int subframe_samples = 2 * subframe_chips;
constexpr int frame_samples = 2 * frame_chips;

using frame_timing = basic_timing<frame_samples>;

//! The sample at which a chip lies. \p subframe counts from the frame's first subframe,
//! and may run on into later frames.
inline double sample_of(const frame_timing& timing, int subframe, double chip)
{
    return timing.start +
           (subframe * subframe_chips + chip) * timing.period() / frame_chips;
}

} // namespace gr::tfci::air::tdd
