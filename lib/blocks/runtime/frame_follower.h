// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <optional>
#include <vector>

namespace gr::tfci {

//! A frame of a receiver's data. It has a number and a length, but no start tag.
struct data_frame {
    long items;
    //! How many frames are missing before it, if that is known.
    std::optional<long> lost_before;
};

//! Follows the numbers of a receiver's data frames. It sees no items and no scheduler.
class frame_follower
{
public:
    //! The frame that starts at \p position, if one does. Ask once for each position.
    std::optional<data_frame> frame_at(std::uint64_t position,
                                       const std::vector<gr::tag_t>& tags);

    //! Where the first frame after \p position may start.
    static std::optional<std::uint64_t> next_frame(std::uint64_t position,
                                                   const std::vector<gr::tag_t>& tags);

private:
    std::optional<long> d_last_number, d_last_cell;
};

} // namespace gr::tfci
