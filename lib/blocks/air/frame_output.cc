// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_output.h"
#include "blocks/runtime/inner_tags.h"

#include <algorithm>

namespace gr::tfci {

template <typename Item>
void frame_output::hold(const std::vector<Item>& items)
{
    const auto* const bytes = reinterpret_cast<const char*>(items.data());
    d_item_bytes = sizeof(Item);
    d_bytes.assign(bytes, bytes + items.size() * d_item_bytes);
}

std::vector<frame_output> frame_output::of_ports(const air::received_frame& frame,
                                                 const pmt::pmt_t& mapping,
                                                 doubt why,
                                                 std::size_t ports)
{
    std::vector<frame_output> outputs(most_ports);
    outputs[tfci_port].hold(frame.soft);
    outputs[data_port].hold(frame.data);
    outputs[symbols_port].hold(frame.symbols);
    outputs[gains_port].hold(frame.gains);
    outputs.resize(ports);
    // The gains get no tags. They go into the same block as the symbols, and that block
    // would otherwise get every tag twice.
    const int tagged_ports = std::min(static_cast<int>(ports), gains_port);
    for (int port = 0; port < tagged_ports; ++port) {
        // The data get a length tag, since a start tag would cut the deinterleaver's TTI
        // at every frame.
        if (port == data_port)
            outputs[port].tag(tags::frame_len,
                              pmt::from_long(static_cast<long>(frame.data.size())));
        else
            outputs[port].tag(tags::start, pmt::PMT_T);
        outputs[port].tag_frame(frame);
        if (why == doubt::after_unlock)
            outputs[port].tag(tags::error, pmt::intern(lost_at_unlock));
        else if (why == doubt::number && port == data_port)
            outputs[port].tag(
                tags::error,
                pmt::intern("an unknown number of frames was lost before this one"));
    }
    if (mapping)
        outputs[tfci_port].tag(tags::mapping, mapping);
    return outputs;
}

void frame_output::tag_frame(const air::received_frame& frame)
{
    tag(tags::frame, pmt::from_uint64(frame.number));
    tag(tags::sample, pmt::from_uint64(frame.sample));
    tag(tags::freq_offset, pmt::from_double(frame.carrier_hz));
    tag(tags::snr_db, pmt::from_double(frame.snr_db));
    tag(tags::cell, pmt::from_long(frame.cell));
    // Each frame names its own part of a gap, since the frame before may have been lost.
    if (frame.gap.slots > 0)
        tag(tags::gap, pmt::make_tuple(pmt::from_long(frame.gap.first),
                                       pmt::from_long(frame.gap.slots)));
}

void frame_output::tag(const char* key, const pmt::pmt_t& value)
{
    d_tags.push_back(make_tag(0, pmt::intern(key), value));
}

frame_output::part frame_output::write(void* out, int first, int end)
{
    const std::size_t items =
        std::min<std::size_t>(end - first, (d_bytes.size() - d_written) / d_item_bytes);
    if (items == 0)
        return { 0, {} };
    std::copy_n(&d_bytes[d_written], items * d_item_bytes,
                static_cast<char*>(out) + first * d_item_bytes);
    d_written += items * d_item_bytes;
    return { static_cast<int>(items), std::exchange(d_tags, {}) };
}

} // namespace gr::tfci
