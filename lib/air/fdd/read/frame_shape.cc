// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_shape.h"

#include <gnuradio/tfci/maps.h>

namespace gr::tfci::air::fdd {

frame_shape::frame_shape(slot_format format,
                         const frame_gap& gap,
                         bool is_uplink,
                         int normal_bits)
    : d_format(std::move(format)),
      d_gap(gap),
      d_normal_bits(normal_bits)
{
    const position_map map =
        frame_map(normal_bits, is_uplink ? "uplink" : "downlink", gap.first, gap.slots);
    int sent = 0;
    for (const int source : map.sources()) {
        if (source == position_map::gap) {
            d_normal_places.push_back(unused);
            continue;
        }
        // A downlink sends a normal frame's bits in their order, and then a few more.
        const int place = is_uplink ? source : sent;
        ++sent;
        d_normal_places.push_back(place < normal_bits ? place : unmatched);
    }
}

weighted_bits frame_shape::field(const weighted_bits& all, char kind) const
{
    const std::string& fields = d_format.fields;
    weighted_bits bits;
    for (int slot = 0; slot < frame_slots; ++slot) {
        if (d_gap.holds(slot))
            continue;
        // A slot may have several runs of one kind, as a DPCH has two data fields.
        std::size_t first = fields.find(kind);
        while (first < fields.size()) {
            const std::size_t end =
                std::min(fields.find_first_not_of(kind, first), fields.size());
            bits.append(all, slot * fields.size() + first, end - first);
            first = fields.find(kind, end);
        }
    }
    return bits;
}

weighted_bits frame_shape::as_normal(const weighted_bits& tfci) const
{
    const std::vector<float> zeros(d_normal_bits);
    weighted_bits normal{ zeros, zeros, zeros };
    for (std::size_t i = 0; i < d_normal_places.size(); ++i)
        if (const int place = d_normal_places[i]; place >= 0) {
            normal.soft[place] += tfci.soft[i];
            normal.weight[place] += tfci.weight[i];
            normal.noise_factor[place] =
                std::max(normal.noise_factor[place], tfci.noise_factor[i]);
        }
    return normal;
}

std::vector<frame_shape> uplink_shapes(int slot_format, const std::vector<int>& gap)
{
    constexpr int normal_bits = 30;
    std::vector<frame_shape> shapes;
    for (const frame_gap& part : possible_gaps(gap))
        shapes.emplace_back(uplink_format(slot_format, part.slots), part, true,
                            normal_bits);
    return shapes;
}

std::vector<frame_shape> downlink_shapes(const downlink_channel& channel,
                                         int slot_format,
                                         const std::vector<int>& gap)
{
    const fdd::slot_format normal = downlink_format(channel, slot_format);
    std::vector<frame_shape> shapes;
    for (const frame_gap& part : possible_gaps(gap)) {
        if (part.slots > 0 && !can_be_compressed(channel))
            throw std::invalid_argument("gap is given, but on the downlink only a DPCH "
                                        "with an sf up to 256 can be compressed");
        shapes.emplace_back(part.slots > 0 ? compressed_format(normal) : normal, part,
                            false, channel.frame_bits());
    }
    return shapes;
}

} // namespace gr::tfci::air::fdd
