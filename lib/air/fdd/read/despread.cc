// SPDX-License-Identifier: GPL-3.0-or-later
#include "despread.h"

#include <volk/volk.h>

namespace gr::tfci::air::fdd {
namespace {

//! A whole symbol. At a spreading factor of 512 it is two pieces, both despread with the
//! code's first half. The second half differs only by a sign, which is applied here.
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
    sum.noise_factor = (sum.noise_factor + second.noise_factor) / 2;
    return sum;
}

/*!
 * TS 25.211 5.3.1.1.1: for s0 and s1 on the first antenna, the second sends -s1* and s0*.
 * With the gains h1 and h2, the received r0 and r1 give s0 as h1* r0 + h2 r1*, and s1 as
 * h1* r1 - h2 r0*.
 *
 * The pairs start with the slot, or at a spreading factor of 512 after its first symbol.
 * Both of these starts are unconfirmed.
 */
weighted_symbol sttd_symbol(const piece* slot, const channel_layout& channel, int index)
{
    const piece own = symbol_of(slot, channel, index);
    const int first_paired = channel.symbol_pieces() - 1;
    const int place = index - first_paired;
    if (place < 0) // A symbol before the pairs is the same on both antennas.
        return from_both_antennas(own);
    const int side = place % 2 == 0 ? 1 : -1;
    const piece other = symbol_of(slot, channel, index + side);
    const float weight = own.weight[0] + other.weight[1];
    const float variance =
        own.weight[0] * own.noise_factor + other.weight[1] * other.noise_factor;
    return { own.matched[0] + static_cast<float>(side) * std::conj(other.matched[1]),
             weight, weight > 0 ? variance / weight : 1 };
}

sample sum_of_products(const sample* chips, const float* code, int count)
{
    sample sum;
    constexpr int least_volk_chips = 32;
    if (count >= least_volk_chips)
        volk_32fc_32f_dot_prod_32fc(&sum, chips, code, count);
    else // The call would cost more than the sum.
        for (int i = 0; i < count; ++i)
            sum += chips[i] * code[i];
    return sum;
}

channel_layout channel_layout_of(const slot_format& format, int symbol_bits, int ovsf)
{
    const std::vector<float> code = ovsf_code(format.sf, ovsf);
    return { format.sf,
             symbol_bits,
             format.tfci_position() / symbol_bits,
             format.tfci_bits() / symbol_bits,
             { code.begin(), code.end() } };
}

} // namespace

channel_layout uplink_channel_layout(int slot_format)
{
    return channel_layout_of(uplink_format(slot_format), 1, 0);
}

channel_layout dpdch_layout(int sf)
{
    return channel_layout_of(dpdch_format(sf), 1, sf / 4).whole_slots();
}

void weighted_bits::append(const weighted_bits& other,
                           std::size_t first,
                           std::size_t count)
{
    for (const auto list :
         { &weighted_bits::soft, &weighted_bits::weight, &weighted_bits::noise_factor }) {
        const float* const from = (other.*list).data() + first;
        (this->*list).insert((this->*list).end(), from, from + count);
    }
}

void weighted_bits::append(const weighted_symbol& symbol, int bits)
{
    // Negative, since a 1 is sent as -1.
    for (int bit = 0; bit < bits; ++bit) {
        soft.push_back(bit == 0 ? -symbol.value.real() : -symbol.value.imag());
        weight.push_back(symbol.weight);
        noise_factor.push_back(symbol.noise_factor);
    }
}

std::vector<float> relative_to_pilot(weighted_bits bits)
{
    const float weight = sum_of(bits.weight) + 1e-20F;
    for (float& bit : bits.soft)
        bit *= static_cast<float>(bits.soft.size()) / weight;
    return std::move(bits.soft);
}

weighted_symbol from_both_antennas(const piece& own)
{
    return { own.matched[0] + own.matched[1], own.weight[0] + own.weight[1],
             own.noise_factor };
}

diversity diversity_vote::add(double log_ratio)
{
    // Both are in nats. With two antennas STTD is the usual case, and noise alone can
    // favour the other reading by the bonus. The cap lets a change overturn the sum.
    constexpr double sttd_bonus = 6, most_log_ratio = 20;
    d_log_ratio =
        std::clamp(d_log_ratio + log_ratio + sttd_bonus, -most_log_ratio, most_log_ratio);
    return d_log_ratio > 0 ? diversity::sttd : diversity::none;
}

channel_layout downlink_channel_layout(const downlink_channel& channel)
{
    return channel_layout_of(downlink_format(channel), 2, channel.ovsf);
}

void despread(const tracked_frame& frame,
              const channel_layout& channel,
              int first,
              int last,
              piece* out)
{
    const int chips = channel.piece_chips();
    // Half of the noise is in the real part.
    const float scale = 2 / frame.noise.usual;
    const float weight_scale = scale * static_cast<float>(chips) / symbol_chips;
    for (int index = first; index < last; ++index) {
        const int symbol = index * chips / symbol_chips;
        piece sum{ {}, {}, frame.noise.factors[symbol] };
        for (const finger& path : frame.fingers) {
            const sample value = scale * sum_of_products(&path.chips[index * chips],
                                                         channel.ovsf.data(), chips);
            for (std::size_t antenna = 0; antenna < path.gains.size(); ++antenna) {
                const sample gain = path.gains[antenna][symbol];
                sum.matched[antenna] += std::conj(gain) * value;
                sum.weight[antenna] += weight_scale * std::norm(gain);
            }
        }
        out[index] = sum;
    }
}

weighted_bits whitened(weighted_bits bits)
{
    for (std::size_t i = 0; i < bits.soft.size(); ++i) {
        bits.soft[i] /= bits.noise_factor[i];
        bits.weight[i] /= bits.noise_factor[i];
        bits.noise_factor[i] = 1;
    }
    return bits;
}

std::pair<int, int> field_symbols(const channel_layout& channel)
{
    // In STTD a field of one symbol needs the next one too.
    return { channel.first_symbol, channel.first_symbol + std::max(2, channel.symbols) };
}

weighted_symbol
read_symbol(const piece* slot, const channel_layout& channel, diversity mode, int index)
{
    if (mode == diversity::sttd)
        return sttd_symbol(slot, channel, index);
    const piece own = symbol_of(slot, channel, index);
    return { own.matched[0], own.weight[0], own.noise_factor };
}

void append_field(const piece* slot,
                  const channel_layout& channel,
                  diversity mode,
                  weighted_bits& bits)
{
    for (int i = 0; i < channel.symbols; ++i)
        bits.append(read_symbol(slot, channel, mode, channel.first_symbol + i),
                    channel.symbol_bits);
}

} // namespace gr::tfci::air::fdd
