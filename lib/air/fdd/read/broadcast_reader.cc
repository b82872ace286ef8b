// SPDX-License-Identifier: GPL-3.0-or-later
#include "broadcast_reader.h"

namespace gr::tfci::air::fdd {
namespace {

//! The first symbol of each slot is left to the SCH.
constexpr int broadcast_symbols = frame_symbols - frame_slots;

//! In STTD the pairs run on across the slots, and both antennas send the frame's last
//! symbol alike. That is recalled from TS 25.211 5.3.3.3.1, and unconfirmed.
weighted_bits broadcast_bits(const std::vector<piece>& pieces,
                             const channel_layout& channel,
                             diversity mode)
{
    weighted_bits bits;
    for (int i = 0; i < broadcast_symbols; ++i) {
        const bool is_unpaired = mode == diversity::sttd && i == broadcast_symbols - 1;
        bits.append(is_unpaired ? from_both_antennas(pieces[i])
                                : read_symbol(pieces.data(), channel, mode, i),
                    2);
    }
    return bits;
}

//! Of QPSK of the best amplitude, against noise alone.
double qpsk_log_likelihood(const weighted_bits& bits)
{
    double size = 0;
    for (const float bit : bits.soft)
        size += std::abs(bit);
    return size * size / (sum_of(bits.weight) + 1e-20) / 2;
}

} // namespace

weighted_bits broadcast_reader::read(const tracked_frame& frame)
{
    std::vector<piece> all(frame_symbols), sent;
    despread(frame, d_channel, 0, frame_symbols, all.data());
    for (int i = 0; i < frame_symbols; ++i)
        if (i % slot_symbols != 0)
            sent.push_back(all[i]);
    weighted_bits plain = broadcast_bits(sent, d_channel, diversity::none);
    if (frame.antennas() == 1)
        return whitened(plain);
    weighted_bits sttd = broadcast_bits(sent, d_channel, diversity::sttd);
    const diversity mode =
        d_diversity.add(qpsk_log_likelihood(sttd) - qpsk_log_likelihood(plain));
    return whitened(mode == diversity::sttd ? sttd : plain);
}

} // namespace gr::tfci::air::fdd
