// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/air.h>

// The slot formats of TS 25.211 that have a TFCI.
namespace gr::tfci::air::fdd {

struct slot_format {
    int sf;
    /*!
     * One character for each bit of a slot: t is TFCI, d is data, p is power control,
     * f is feedback, 1 is a one, and A to H are the pilot columns.
     */
    std::string fields;

    int tfci_position() const { return static_cast<int>(fields.find('t')); }
    int tfci_bits() const
    {
        return static_cast<int>(fields.rfind('t')) + 1 - tfci_position();
    }
};

//! The DPCCH's format 0 or 2; with a gap, its A or B format.
slot_format uplink_format(int number, int gap_slots = 0);

//! The uplink's data channel, at a spreading factor that is checked.
slot_format dpdch_format(int sf);

//! Checks the channel too, whose offset may be -1. A \p number of -1 takes the first
//! format that suits it.
slot_format downlink_format(const downlink_channel& channel, int number = -1);

//! Only a DPCH has an A format, and not at a spreading factor of 512.
bool can_be_compressed(const downlink_channel& channel);

//! The A format of a DPCH's format: twice the TFCI bits, at the cost of data.
slot_format compressed_format(slot_format normal);

inline bool is_pilot(char field) { return field < 'a'; }

//! The bit of a field of 1 or A to H.
int pilot_bit(char field, int slot);

} // namespace gr::tfci::air::fdd
