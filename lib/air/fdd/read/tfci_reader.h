// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "despread.h"

namespace gr::tfci::air::fdd {

/*!
 * Reads a tracked frame's TFCI fields.
 *
 * A cell with two antennas may send a channel in STTD, or from the first alone. Both
 * readings have the same noise, so the one whose symbols lie closer to QPSK is right.
 */
class tfci_reader
{
public:
    explicit tfci_reader(channel_layout channel) : d_channel(std::move(channel)) {}

    const channel_layout& channel() const { return d_channel; }

    weighted_bits read(const tracked_frame& frame);

    //! Reads every bit of every slot, and not the TFCI fields alone.
    weighted_bits read_all(const tracked_frame& frame);

    //! The next frame may be of another channel.
    void reset() { d_diversity = {}; }

private:
    weighted_bits read_field(const tracked_frame& frame, const channel_layout& field);
    double log_likelihood(diversity mode) const;

    channel_layout d_channel;
    std::vector<piece> d_pieces;
    diversity_vote d_diversity;
};

} // namespace gr::tfci::air::fdd
