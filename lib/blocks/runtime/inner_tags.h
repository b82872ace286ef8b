// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>
#include <gnuradio/tfci/tags.h>

#include <utility>

namespace gr::tfci {

inline gr::tag_t make_tag(std::uint64_t offset, pmt::pmt_t key, pmt::pmt_t value)
{
    gr::tag_t tag;
    tag.offset = offset;
    tag.key = std::move(key);
    tag.value = std::move(value);
    return tag;
}

//! Keys that tell a block of its own input. It does not pass them on.
namespace inner_tags {

//! Items were lost here. The value counts the zeros that stand in; NIL if it is unknown.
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
