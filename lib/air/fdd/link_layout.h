// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/window.h"
#include "codes/frame_gap.h"
#include "spreading.h"

#include <array>

namespace gr::tfci::air::fdd {

// A receiver works at two samples a chip.
constexpr double working_rate = 2 * chip_rate;
constexpr int symbol_samples = 2 * symbol_chips;
constexpr int slot_samples = 2 * slot_chips;
constexpr int frame_samples = 2 * frame_chips;
constexpr double slot_rate = chip_rate / slot_chips;

//! One value for each slot of a frame.
using slot_values = std::array<sample, frame_slots>;
//! One value for each 256 chips of a frame.
using symbol_values = std::array<sample, frame_symbols>;

//! The mean squared magnitude.
float power_of(const slot_values& values);

using frame_timing = basic_timing<frame_samples>;
constexpr double most_drift = frame_timing::most_drift;

//! The signal to follow.
struct link_target {
    bool is_uplink;
    int scrambling_code;
    //! The DPCCH's slot format. Only the uplink uses it.
    int slot_format = 0;
    //! On the downlink, frames are cut this many times 256 chips after the P-CPICH's.
    int offset = 0;
    //! On the uplink, the first slot and the length of the gap that compressed frames
    //! have. It is empty if no frame is compressed.
    std::vector<int> gap = {}; // NOLINT(*-member-init)
};

//! What is known of a frame's pilots. The rake needs nothing else to serve either link.
struct link_layout {
    //! One frame of the scrambling code, from the frame's first chip.
    samples scrambling;
    //! Each antenna's pilot symbols on C(256,0): of magnitude 1, or 0 where none is sent.
    std::vector<symbol_values> pilots;
    //! The pilots fill this many symbols at the start of each slot.
    int pilot_symbols;
    //! The slots without a pilot.
    frame_gap gap = {};

    int sent_slots() const { return frame_slots - gap.slots; }
    int antennas() const { return static_cast<int>(pilots.size()); }

    //! What an antenna sends in \p count pilot symbols from the start of a slot.
    samples pilot_chips(int antenna, int slot, int count) const;
};

//! The layout of a normal frame. For any_cell, it is that of code 0.
link_layout layout_of(const link_target& target);

//! The normal frame's layout, and then one for each kind of compressed uplink frame,
//! since those have other pilots.
std::vector<link_layout> layouts_of(const link_target& target);

} // namespace gr::tfci::air::fdd
