// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_reader.h"
#include "gap_finder.h"

namespace gr::tfci::air::fdd {

frame_reader::frame_reader(channel_layout channel,
                           std::vector<frame_shape> shapes,
                           int dpdch_sf,
                           const code& tfci_code)
    : d_bits(std::move(channel)),
      d_shapes(std::move(shapes)),
      // Only the uplink has one bit a symbol, and on the downlink only a DPCH has power
      // control bits.
      d_is_uplink(d_bits.channel().symbol_bits == 1),
      d_is_dpch(!d_is_uplink && !d_shapes.empty() &&
                d_shapes[0].format().fields.find('p') != std::string::npos),
      d_decoder(tfci_code)
{
    if (dpdch_sf != 0)
        d_dpdch = dpdch_layout(dpdch_sf);
}

frame_reader::contents frame_reader::read(const tracked_frame& frame, bool wants_data)
{
    contents found;
    if (!wants_data && !d_is_dpch && frame.gap.slots == 0) {
        found.normal_tfci = found.tfci = d_bits.read(frame);
        return found;
    }
    const weighted_bits all = d_bits.read_all(frame);
    const frame_shape& shape = shape_of(frame, all);
    found.gap = shape.gap();
    found.tfci = shape.field(all, 't');
    found.normal_tfci = shape.as_normal(found.tfci);
    found.has_unknown_gap = d_is_dpch && has_another_gap(all, shape);
    if (wants_data)
        found.data = d_dpdch ? read_dpdch(frame, *d_dpdch) : shape.field(all, 'd');
    return found;
}

const frame_shape& frame_reader::shape_of(const tracked_frame& frame,
                                          const weighted_bits& all) const
{
    if (!d_is_uplink)
        return likeliest_shape(all, d_shapes, d_decoder);
    for (const frame_shape& shape : d_shapes)
        if (shape.gap().first == frame.gap.first && shape.gap().slots == frame.gap.slots)
            return shape;
    throw std::logic_error("the rake knows a gap that the reader does not");
}

weighted_bits frame_reader::read_dpdch(const tracked_frame& frame,
                                       const channel_layout& dpdch)
{
    weighted_bits bits;
    d_pieces.resize(frame_slots * dpdch.symbols);
    for (int slot = 0; slot < frame_slots; ++slot) {
        if (frame.gap.holds(slot))
            continue;
        const int first = slot * dpdch.symbols, end = first + dpdch.symbols;
        despread(frame, dpdch, first, end, d_pieces.data());
        for (int i = first; i < end; ++i) {
            // A 1 is sent as -1, and the chips were divided by j, so it arrives as +j.
            bits.soft.push_back(d_pieces[i].matched[0].imag());
            bits.weight.push_back(d_pieces[i].weight[0]);
            bits.noise_factor.push_back(d_pieces[i].noise_factor);
        }
    }
    return bits;
}

} // namespace gr::tfci::air::fdd
