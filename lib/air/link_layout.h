// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "slot_format.h"
#include "spreading.h"

namespace gr::tfci::air {

// A receiver works at two samples a chip.
constexpr double working_rate = 2 * chip_rate;
constexpr int symbol_samples = 2 * symbol_chips;
constexpr int slot_samples = 2 * slot_chips;
constexpr int frame_samples = 2 * frame_chips;

//! What a receiver knows of a frame. Uplink and downlink differ in nothing else.
struct link_layout {
    int scrambling_code;
    //! The control channel's chips, which only a sign changes within a symbol.
    samples control;
    //! The same with the pilot bits, over the first pilot_chips of each slot.
    samples pilot;
    int pilot_chips;
    //! The chips of the channel that carries the TFCI, for a symbol of 1.
    samples carrier;
    slot_format format;
    int symbol_bits;

    int frame_bits() const { return frame_slots * format.tfci_bits(); }
};

link_layout uplink_layout(int scrambling_code, int format);

//! The frame is the channel's, so it starts inside the P-CPICH's.
link_layout downlink_layout(int scrambling_code, const downlink_channel& channel);

//! A downlink scrambling code, from a frame offset on and round again.
samples scrambling_from(int scrambling_code, int offset);

//! \p symbol x C(sf, index) x \p scrambling
samples spread_code(samples scrambling, int sf, int index, sample symbol);

//! Chips with a zero after each, to correlate at the working rate.
samples stuffed(const sample* chips, int count);

} // namespace gr::tfci::air
