// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_follower.h"
#include "tag_values.h"

#include <gnuradio/tfci/tags.h>

#include <algorithm>
#include <utility>

namespace gr::tfci {
namespace {

//! Eleven minutes. A longer silence is not filled in.
constexpr long most_lost_frames = 1 << 16;

} // namespace

std::optional<data_frame> frame_follower::frame_at(std::uint64_t position,
                                                   const std::vector<gr::tag_t>& tags)
{
    std::optional<long> number, items, cell;
    bool is_doubtful = false;
    for (auto tag = tags.begin(); tag != tags.end() && tag->offset == position; ++tag) {
        const std::string key = pmt::symbol_to_string(tag->key);
        number = key == tags::frame ? count_of(tag->value) : number;
        items = key == tags::frame_len ? count_of(tag->value) : items;
        cell = key == tags::cell ? count_of(tag->value) : cell;
        is_doubtful = is_doubtful || key == tags::error;
    }
    if (!number || !items)
        return std::nullopt;
    const std::optional<long> last = std::exchange(d_last_number, number);
    const bool is_same_cell = std::exchange(d_last_cell, cell) == cell;
    if (!last)
        return data_frame{ *items, 0 };
    const long lost = *number - *last - 1;
    const bool is_known =
        is_same_cell && !is_doubtful && lost >= 0 && lost <= most_lost_frames;
    return data_frame{ *items, is_known ? std::optional(lost) : std::nullopt };
}

std::optional<std::uint64_t>
frame_follower::next_frame(std::uint64_t position, const std::vector<gr::tag_t>& tags)
{
    const auto first = [&](const pmt::pmt_t& key) {
        return std::find_if(tags.begin(), tags.end(), [&](const gr::tag_t& tag) {
            return tag.key == key && tag.offset > position;
        });
    };
    static const pmt::pmt_t number_key = pmt::intern(tags::frame),
                            length_key = pmt::intern(tags::frame_len);
    const auto number = first(number_key);
    if (number == tags.end() || first(length_key) == tags.end())
        return std::nullopt;
    return number->offset;
}

} // namespace gr::tfci
