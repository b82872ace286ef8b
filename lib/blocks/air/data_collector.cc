// SPDX-License-Identifier: GPL-3.0-or-later
#include "data_collector.h"
#include "blocks/runtime/inner_tags.h"
#include "blocks/runtime/tag_values.h"
#include "codes/dtx.h"

#include <algorithm>
#include <limits>

namespace gr::tfci {
namespace {

constexpr long most_kept_bits = 1 << 15; // More than any frame holds.
constexpr const char* misfit = "a radio frame of data does not have the frame's size";
constexpr const char* lost_data = "data bits of this frame were lost";
constexpr auto until_a_frame = std::numeric_limits<std::uint64_t>::max();

} // namespace

long data_collector::missing(int frame_bits) const
{
    return std::max(0L, d_tagged_length.value_or(frame_bits) - d_taken);
}

int data_collector::offer(const std::uint8_t* items,
                          int count,
                          std::uint64_t position,
                          const std::vector<gr::tag_t>& tags,
                          int frame_bits)
{
    static const pmt::pmt_t length_key = pmt::intern(tags::frame_len),
                            start_key = pmt::intern(tags::start);
    for (const gr::tag_t& tag : tags)
        if (tag.key == length_key && tag.offset == position && d_taken == 0)
            d_tagged_length =
                count_of(tag.value) > 0 ? count_of(tag.value) : std::nullopt;
    count = static_cast<int>(std::min<long>(count, missing(frame_bits)));

    for (const gr::tag_t& tag : tags) {
        if (tag.offset >= position + count)
            break;
        if (tag.offset < position)
            continue;
        const bool is_inside_frame = tag.offset > position || d_taken > 0;
        if (d_lost_until == until_a_frame && !is_inside_frame &&
            (tag.key == length_key || tag.key == start_key))
            d_lost_until = 0;
        if (tag.key == length_key && is_inside_frame)
            d_frame.fault = misfit;
        // If the count of lost items is unknown, later frames are out of step.
        if (tag.key == inner_tags::lost()) {
            const std::optional<long> damaged = count_of(tag.value);
            d_lost_until =
                std::max(d_lost_until, damaged ? tag.offset + *damaged : until_a_frame);
            d_frame.fault = lost_data;
        }
    }
    if (count > 0 && position < d_lost_until)
        d_frame.fault = lost_data;
    if (std::any_of(items, items + count, [](std::uint8_t bit) { return bit > dtx; }))
        d_frame.fault = "a byte of data is not an unpacked bit";
    if (d_taken < most_kept_bits)
        d_frame.bits.insert(d_frame.bits.end(), items, items + count);
    d_taken += count;
    return count;
}

data_collector::frame data_collector::finish(int frame_bits)
{
    if (d_taken != frame_bits)
        d_frame.fault = misfit;
    d_taken = 0;
    d_tagged_length.reset();
    d_frame.bits.resize(frame_bits, dtx);
    return std::exchange(d_frame, {});
}

} // namespace gr::tfci
