// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_output.h"
#include "inner_tags.h"

#include <algorithm>

namespace gr::tfci {

frame_output frame_output::of_tfci(const air::received_frame& frame, const char* error)
{
    frame_output output;
    output.tag(tags::start, pmt::PMT_T);
    output.begin(frame.soft, frame, error);
    return output;
}

// It has no start tag, which would cut the deinterleaver's TTI at every frame.
frame_output frame_output::of_data(const air::received_frame& frame, const char* error)
{
    frame_output output;
    output.tag(tags::frame_len, pmt::from_long(static_cast<long>(frame.data.size())));
    output.begin(frame.data, frame, error);
    return output;
}

void frame_output::begin(const std::vector<float>& soft,
                         const air::received_frame& frame,
                         const char* error)
{
    d_soft = soft;
    tag(tags::frame, pmt::from_uint64(frame.number));
    tag(tags::sample, pmt::from_uint64(frame.sample));
    tag(tags::freq_offset, pmt::from_double(frame.carrier_hz));
    tag(tags::snr_db, pmt::from_double(frame.snr_db));
    tag(tags::cell, pmt::from_long(frame.cell));
    // Each frame names its own part of a gap, since the frame before may have been lost.
    if (frame.gap.slots > 0)
        tag(tags::gap, pmt::make_tuple(pmt::from_long(frame.gap.first),
                                       pmt::from_long(frame.gap.slots)));
    if (error)
        tag(tags::error, pmt::intern(error));
}

void frame_output::tag(const char* key, const pmt::pmt_t& value)
{
    d_tags.push_back(make_tag(0, pmt::intern(key), value));
}

frame_output::part frame_output::write(float* out, int space)
{
    const std::size_t items = std::min<std::size_t>(space, d_soft.size() - d_written);
    if (items == 0)
        return { 0, {} };
    std::copy_n(&d_soft[d_written], items, out);
    d_written += items;
    return { static_cast<int>(items), std::exchange(d_tags, {}) };
}

} // namespace gr::tfci
