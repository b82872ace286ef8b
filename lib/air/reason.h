// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <map>

namespace gr::tfci::air {

//! Why a frame is not passed on. Of several tries at one frame, the one whose reason
//! comes last here got furthest, and names it.
enum class reason : std::uint8_t {
    no_pilot,
    discontinuity,
    overrun,
    other_gap,
    carrier,
    pilot_misfit,
    open_offset,
    no_burst,
    other_sf,
    no_codeword,
    repeated_noise,
    ambiguous
};

const char* name_of(reason why);

//! Frames in a row that were due, and were not tracked.
struct missed_frames {
    double start; //!< In samples.
    double period;
    double count;
    reason why;
};

struct frame_counts {
    //! Not tracked; tracked and kept back; and passed on in spite of a doubt.
    std::uint64_t lost = 0, withheld = 0, doubtful = 0;
    //! Of the lost and the withheld frames.
    std::map<reason, std::uint64_t> reasons;
};

} // namespace gr::tfci::air
