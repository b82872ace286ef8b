// SPDX-License-Identifier: GPL-3.0-or-later
#include "link_layout.h"

#include <algorithm>

namespace gr::tfci::air {

link_layout uplink_layout(int scrambling_code, int format)
{
    const slot_format slots = uplink_format(format);
    const samples control =
        spread_code(uplink_scrambling(scrambling_code), symbol_chips, 0, { 0, 1 });
    const int pilot_chips = slots.tfci_position() * symbol_chips;
    samples pilot = control;
    for (int slot = 0; slot < frame_slots; ++slot)
        for (int i = 0; i < pilot_chips; ++i)
            if (pilot_bit(slots.fields[i / symbol_chips], slot))
                pilot[slot * slot_chips + i] *= -1;
    return { scrambling_code, control, pilot, pilot_chips, control, slots, 1 };
}

link_layout downlink_layout(int scrambling_code, const downlink_channel& channel)
{
    const slot_format slots = downlink_format(channel);
    const samples scrambling = scrambling_from(scrambling_code, channel.offset);
    // The P-CPICH's symbol is 1 + j; at unit size, all chips have the same energy.
    const samples pilot =
        spread_code(scrambling, symbol_chips, 0, std::polar<float>(1, M_PI / 4));
    return { scrambling_code,
             pilot,
             pilot,
             slot_chips,
             spread_code(scrambling, channel.sf, channel.ovsf, 1),
             slots,
             2 };
}

samples scrambling_from(int scrambling_code, int offset)
{
    samples code = downlink_scrambling(scrambling_code);
    std::rotate(code.begin(), code.begin() + offset * symbol_chips, code.end());
    return code;
}

samples spread_code(samples scrambling, int sf, int index, sample symbol)
{
    const std::vector<float> code = ovsf_code(sf, index);
    for (std::size_t i = 0; i < scrambling.size(); ++i)
        scrambling[i] *= symbol * code[i & (sf - 1U)];
    return scrambling;
}

samples stuffed(const sample* chips, int count)
{
    samples out(2 * count);
    for (int i = 0; i < count; ++i)
        out[2 * i] = chips[i];
    return out;
}

} // namespace gr::tfci::air
