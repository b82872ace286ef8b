// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/air.h>

// The slot formats of TS 25.211 that have a TFCI.
namespace gr::tfci::air::fdd {

struct slot_format {
    int sf;
    /*!
     * One character for each bit of a slot: t is TFCI, d is data, p is power control,
     * f is feedback, x is not sent, 1 is a one, and A to H are the pilot columns.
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

//! The uplink's data channel. It refuses a spreading factor that a DPDCH cannot have.
slot_format dpdch_format(int sf);

//! Slot format \p number of \p channel; -1 takes the first with the channel's spreading
//! factor. It refuses an invalid channel, but allows an offset of -1 for "unknown".
slot_format downlink_format(const downlink_channel& channel, int number = -1);

//! Every format of an "s-ccpch" or a "dpch" at this spreading factor.
std::vector<slot_format> downlink_formats(const std::string& type, int sf);

//! The same channel, but a P-CCPCH on its fixed code and timing (TS 25.213 5.2.1).
downlink_channel in_its_place(const downlink_channel& channel);

//! Only a DPCH has an A format, and not at a spreading factor of 512.
bool can_be_compressed(const downlink_channel& channel);

//! The A format of a DPCH's format: twice the TFCI bits, at the cost of data.
slot_format compressed_format(slot_format normal);

//! The pilots' characters, 1 and A to H, are the only ones before the lower case.
inline bool is_pilot(char field) { return field < 'a'; }

//! The bit that a pilot's character, 1 or A to H, stands for in this slot.
int pilot_bit(char field, int slot);

} // namespace gr::tfci::air::fdd
