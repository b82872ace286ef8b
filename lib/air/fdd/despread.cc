// SPDX-License-Identifier: GPL-3.0-or-later
#include "despread.h"

#include <volk/volk.h>

namespace gr::tfci::air::fdd {
namespace {

piece symbol_of(const piece* slot, const channel_layout& channel, int index)
{
    if (channel.symbol_pieces() == 1)
        return slot[index];
    piece sum = slot[2 * index];
    const piece& second = slot[2 * index + 1];
    for (std::size_t antenna = 0; antenna < sum.matched.size(); ++antenna) {
        sum.matched[antenna] += channel.ovsf[symbol_chips] * second.matched[antenna];
        sum.weight[antenna] += second.weight[antenna];
    }
    return sum;
}

/*!
 * TS 25.211 5.3.1.1.1: for s0 and s1 on the first antenna, the second sends -s1* and s0*.
 * That pairs start with the slot, and after its first symbol at 512 chips, is
 * unconfirmed.
 */
std::pair<sample, float>
sttd_symbol(const piece* slot, const channel_layout& channel, int index)
{
    const piece own = symbol_of(slot, channel, index);
    const int place = index - (channel.symbol_pieces() - 1);
    if (place < 0)
        return { own.matched[0] + own.matched[1], own.weight[0] + own.weight[1] };
    const int side = place % 2 == 0 ? 1 : -1;
    const piece other = symbol_of(slot, channel, index + side);
    return { own.matched[0] + static_cast<float>(side) * std::conj(other.matched[1]),
             own.weight[0] + other.weight[1] };
}

sample sum_of_products(const sample* chips, const float* code, int count)
{
    sample sum;
    if (count >= 32)
        volk_32fc_32f_dot_prod_32fc(&sum, chips, code, count);
    else // The call would cost more than the sum.
        for (int i = 0; i < count; ++i)
            sum += chips[i] * code[i];
    return sum;
}

} // namespace

channel_layout uplink_channel_layout(int slot_format)
{
    return { uplink_format(slot_format), 1, volk::vector<float>(symbol_chips, 1) };
}

channel_layout downlink_channel_layout(const downlink_channel& channel)
{
    slot_format format = downlink_format(channel);
    const std::vector<float> code = ovsf_code(channel.sf, channel.ovsf);
    return { std::move(format), 2, { code.begin(), code.end() } };
}

void despread(const tracked_frame& frame,
              const channel_layout& channel,
              int first,
              int last,
              piece* out)
{
    const int chips = channel.piece_chips();
    // Half of the noise is in the real part.
    const float scale = 2 / frame.noise_power;
    const float weight_scale = scale * static_cast<float>(chips) / symbol_chips;
    for (int index = first; index < last; ++index) {
        piece sum;
        for (const finger& path : frame.fingers) {
            const sample value = scale * sum_of_products(&path.chips[index * chips],
                                                         channel.ovsf.data(), chips);
            for (std::size_t antenna = 0; antenna < path.gains.size(); ++antenna) {
                const sample gain = path.gains[antenna][index * chips / symbol_chips];
                sum.matched[antenna] += std::conj(gain) * value;
                sum.weight[antenna] += weight_scale * std::norm(gain);
            }
        }
        out[index] = sum;
    }
}

std::pair<int, int> field_symbols(const channel_layout& channel)
{
    const int first = channel.format.tfci_position() / channel.symbol_bits;
    // In STTD a field of one symbol needs the next one too.
    const int symbols = std::max(2, channel.format.tfci_bits() / channel.symbol_bits);
    return { first, first + symbols };
}

std::pair<sample, float>
read_symbol(const piece* slot, const channel_layout& channel, diversity mode, int index)
{
    if (mode == diversity::sttd)
        return sttd_symbol(slot, channel, index);
    const piece own = symbol_of(slot, channel, index);
    return { own.matched[0], own.weight[0] };
}

void append_field(const piece* slot,
                  const channel_layout& channel,
                  diversity mode,
                  weighted_bits& bits)
{
    const int first = channel.format.tfci_position() / channel.symbol_bits;
    const int last = first + channel.format.tfci_bits() / channel.symbol_bits;
    for (int index = first; index < last; ++index) {
        const auto [symbol, weight] = read_symbol(slot, channel, mode, index);
        // Negative, since a 1 is sent as -1.
        bits.soft.push_back(-symbol.real());
        if (channel.symbol_bits == 2)
            bits.soft.push_back(-symbol.imag());
        bits.weight.resize(bits.soft.size(), weight);
    }
}

} // namespace gr::tfci::air::fdd
