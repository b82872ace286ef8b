// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>
#include <gnuradio/tfci/tags.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace gr::tfci {

inline gr::tag_t make_tag(std::uint64_t offset, pmt::pmt_t key, pmt::pmt_t value)
{
    gr::tag_t tag;
    tag.offset = offset;
    tag.key = std::move(key);
    tag.value = std::move(value);
    return tag;
}

template <typename Test>
void erase_tags(std::vector<gr::tag_t>& tags, Test test)
{
    tags.erase(std::remove_if(tags.begin(), tags.end(), test), tags.end());
}

//! Keys that tell a block of its own input. It does not pass them on.
namespace inner_tags {

//! A count says that so many items are damaged. Any other value says that the stream is
//! out of step from here on, and a symbol names the cause.
inline const pmt::pmt_t& lost()
{
    static const pmt::pmt_t key = pmt::intern(tags::lost);
    return key;
}

//! A word starts here.
inline const pmt::pmt_t& boundary()
{
    static const pmt::pmt_t key = pmt::intern("tfci inner: boundary");
    return key;
}

} // namespace inner_tags

constexpr const char* lost_at_unlock = "items were lost when the flowgraph was unlocked";

} // namespace gr::tfci
