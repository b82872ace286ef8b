// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "despread.h"

namespace gr::tfci::air::fdd {

//! Reads the 270 bits of the P-CCPCH from frames that are cut at the P-CPICH's edges.
class broadcast_reader
{
public:
    weighted_bits read(const tracked_frame& frame);

    //! The next frame may be of another cell.
    void reset() { d_diversity = {}; }

private:
    channel_layout d_channel = downlink_channel_layout({ "all", symbol_chips, 1, 0 });
    diversity_vote d_diversity;
};

} // namespace gr::tfci::air::fdd
