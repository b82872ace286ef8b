// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/ovsf.h"
#include "air/samples.h"

// The codes of TS 25.213.
namespace gr::tfci::air::fdd {

constexpr double chip_rate = 3.84e6;
constexpr int frame_slots = 15;
constexpr int slot_chips = 2560;
constexpr int frame_chips = frame_slots * slot_chips;
//! The length of a control symbol and of a synchronisation code, and the unit of a frame
//! offset.
constexpr int symbol_chips = 256;
constexpr int slot_symbols = slot_chips / symbol_chips;
constexpr int frame_symbols = frame_chips / symbol_chips;
constexpr int primary_codes = 512;

//! One frame of long uplink code \p number (4.3.2.2).
samples uplink_scrambling(int number);

//! Primary downlink code \p primary, 0 to 511 (5.2.2). The chips start at \p first_chip,
//! and wrap round at the end of the frame.
samples downlink_scrambling(int primary, int first_chip = 0, int chips = frame_chips);

//! The chips of a channel that repeats one symbol: symbol x C(sf, index) x scrambling.
samples spread_code(samples scrambling, int sf, int index, sample symbol);

//! The 256 chips of the primary synchronisation code (5.2.3.1).
samples primary_sync();

//! Secondary synchronisation code number \p index + 1, for an index from 0 to 15.
samples secondary_sync(int index);

//! The index of the secondary code that a group of 8 primary codes sends in a slot.
int secondary_sync_index(int group, int slot);

} // namespace gr::tfci::air::fdd
