// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "chain.h"
#include "codes/frame_gap.h"

namespace gr::tfci::transport {

//! Which frames are compressed. A sender must know that before a TTI starts.
class gap_schedule
{
public:
    //! The gap starts in frame 0, and again after \p every frames. It may be empty.
    gap_schedule(std::vector<int> gap, int every);

    //! Throws std::invalid_argument unless the formats fit in every TTI from \p first on.
    void check_fit(chain& coding, long first) const;

    frame_gap part_in(long frame) const;
    std::vector<int> starting_in(long frame) const;
    tti_gaps of_tti(long first, int frames) const;

private:
    std::vector<int> d_gap;
    gap_parts d_parts;
    int d_every;
};

} // namespace gr::tfci::transport
