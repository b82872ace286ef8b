// SPDX-License-Identifier: GPL-3.0-or-later
#include "link_layout.h"
#include "slot_format.h"

namespace gr::tfci::air::fdd {
namespace {

link_layout uplink_layout(const link_target& target, const frame_gap& gap)
{
    const slot_format format = uplink_format(target.slot_format, gap.slots);
    // The DPCCH is sent on Q (TS 25.213 4.2.1). That factor of j goes into the scrambling
    // code here, so that its bits come out real.
    link_layout layout{ spread_code(uplink_scrambling(target.scrambling_code),
                                    symbol_chips, 0, { 0, 1 }),
                        { symbol_values{} },
                        format.tfci_position(),
                        gap };
    for (int slot = 0; slot < frame_slots; ++slot) {
        if (gap.holds(slot))
            continue;
        for (int i = 0; i < layout.pilot_symbols; ++i)
            layout.pilots[0][slot * slot_symbols + i] =
                pilot_bit(format.fields[i], slot) ? -1.0F : 1.0F;
    }
    return layout;
}

// TS 25.211 5.3.3.1. The second antenna's signs restart with the P-CPICH's frame.
link_layout downlink_layout(const link_target& target)
{
    constexpr std::array<float, 4> second_signs = { 1, -1, -1, 1 };
    const sample symbol = std::polar<float>(1, M_PI / 4);
    const int code = target.scrambling_code == any_cell ? 0 : target.scrambling_code;
    link_layout layout{ downlink_scrambling(code, target.offset * symbol_chips),
                        std::vector<symbol_values>(2), slot_symbols };
    for (int i = 0; i < frame_symbols; ++i) {
        layout.pilots[0][i] = symbol;
        const int in_cpich_frame = (i + target.offset) % frame_symbols;
        layout.pilots[1][i] = symbol * second_signs[in_cpich_frame % 4];
    }
    return layout;
}

} // namespace

float power_of(const slot_values& values)
{
    float sum = 0;
    for (const sample x : values)
        sum += x.real() * x.real() + x.imag() * x.imag();
    return sum / frame_slots;
}

samples link_layout::pilot_chips(int antenna, int slot, int count) const
{
    samples chips(count * symbol_chips);
    for (int i = 0; i < count * symbol_chips; ++i)
        chips[i] = scrambling[slot * slot_chips + i] *
                   pilots[antenna][slot * slot_symbols + i / symbol_chips];
    return chips;
}

link_layout layout_of(const link_target& target)
{
    return target.is_uplink ? uplink_layout(target, {}) : downlink_layout(target);
}

std::vector<link_layout> layouts_of(const link_target& target)
{
    if (!target.is_uplink)
        return { downlink_layout(target) };
    std::vector<link_layout> layouts;
    for (const frame_gap& gap : possible_gaps(target.gap))
        layouts.push_back(uplink_layout(target, gap));
    return layouts;
}

} // namespace gr::tfci::air::fdd
