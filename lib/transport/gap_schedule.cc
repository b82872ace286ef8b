// SPDX-License-Identifier: GPL-3.0-or-later
#include "gap_schedule.h"
#include "codes/check.h"

#include <set>

namespace gr::tfci::transport {

gap_schedule::gap_schedule(std::vector<int> gap, int every)
    : d_gap(std::move(gap)),
      d_parts(d_gap.empty() ? gap_parts() : parts_of_gap(d_gap)),
      d_every(check_range(
          "gap_every", every, d_parts.in_next_frame.slots > 0 ? 2 : 1, 1'000'000'000))
{
}

void gap_schedule::check_fit(chain& coding, long first) const
{
    // After eight gaps, they fall on the TTIs as before.
    const int frames = coding.formats().longest_tti_frames();
    std::set<tti_gaps> patterns;
    for (long gap = 0; gap <= 8 && !d_gap.empty(); ++gap)
        for (const long frame : { gap * d_every, gap * d_every + 1 })
            patterns.insert(of_tti(frame - (frame - first) % frames, frames));
    for (const tti_gaps& gaps : patterns)
        coding.check_decodable(gaps);
}

frame_gap gap_schedule::part_in(long frame) const
{
    if (frame < 0 || frame % d_every > 1)
        return {};
    return frame % d_every == 0 ? d_parts.in_this_frame : d_parts.in_next_frame;
}

std::vector<int> gap_schedule::starting_in(long frame) const
{
    return frame % d_every == 0 ? d_gap : std::vector<int>();
}

tti_gaps gap_schedule::of_tti(long first, int frames) const
{
    tti_gaps gaps{};
    for (int frame = 0; frame < frames; ++frame)
        gaps[frame] = part_in(first + frame).slots;
    return gaps;
}

} // namespace gr::tfci::transport
