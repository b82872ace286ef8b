// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::tfci {

//! Of one frame (TS 25.212 4.4.4).
constexpr int most_gap_slots = 7;

//! The slots of one frame that a gap takes (TS 25.212 4.4.4). A normal frame has none.
struct frame_gap {
    int first = 0;
    int slots = 0;
    //! Whether the gap goes on in the next frame.
    bool goes_on = false;

    bool holds(int slot) const { return slot >= first && slot < first + slots; }
};

struct gap_parts {
    frame_gap in_this_frame, in_next_frame;
};

//! Throws std::invalid_argument unless \p gap is a first slot and a count that fit.
gap_parts parts_of_gap(const std::vector<int>& gap);

//! The gaps that a frame may have: first no gap, and then each part of \p gap that takes
//! a slot. An empty \p gap gives only the first.
std::vector<frame_gap> possible_gaps(const std::vector<int>& gap);

} // namespace gr::tfci
