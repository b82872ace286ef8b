// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::tfci {

/*!
 * Gathers one frame's data bits from a stream. It sees no scheduler.
 *
 * A frame takes as many bits as it has room for. If its first bit is tagged
 * tags::frame_len, it takes the tag's count instead, so that the data stay in step with
 * the TFCI.
 */
class data_collector
{
public:
    struct frame {
        std::vector<std::uint8_t> bits;
        //! What was wrong with the bits, or null.
        const char* fault;
    };

    //! How many more items a frame with room for \p frame_bits needs. A length tag on
    //! its first item may yet change that.
    long missing(int frame_bits) const;

    //! Offers items from \p position on, with their tags. Returns how many it took.
    int offer(const std::uint8_t* items,
              int count,
              std::uint64_t position,
              const std::vector<gr::tag_t>& tags,
              int frame_bits);

    //! Returns the frame, cut or filled with DTX to \p frame_bits, and begins the next.
    frame finish(int frame_bits);

private:
    frame d_frame{};
    long d_taken = 0;
    std::optional<long> d_tagged_length;
    std::uint64_t d_lost_until = 0; // The position after damaged items.
};

} // namespace gr::tfci
