// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_gap.h"
#include "check.h"

#include <algorithm>

namespace gr::tfci {

gap_parts parts_of_gap(const std::vector<int>& gap)
{
    if (gap.size() != 2)
        throw std::invalid_argument("a gap must be a first slot and a count of slots");
    // A gap takes at most 7 slots of each of two frames (TS 25.212 4.4).
    constexpr int slots_a_frame = 15, most_in_a_frame = 7;
    const int first = check_range("the gap's first slot", gap[0], 0, slots_a_frame - 1);
    const int slots = check_range("the gap's slots", gap[1], 0, 2 * most_in_a_frame);
    const int here = std::min(slots, slots_a_frame - first);
    check_range("the gap's slots in one frame", std::max(here, slots - here), 0,
                most_in_a_frame);
    return { { first, here, slots > here }, { 0, slots - here } };
}

std::vector<frame_gap> possible_gaps(const std::vector<int>& gap)
{
    std::vector<frame_gap> gaps(1);
    if (gap.empty())
        return gaps;
    const auto [head, tail] = parts_of_gap(gap);
    for (const frame_gap& part : { head, tail })
        if (part.slots > 0)
            gaps.push_back(part);
    return gaps;
}

} // namespace gr::tfci
