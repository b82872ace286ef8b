// SPDX-License-Identifier: GPL-3.0-or-later
#include "tfci_reader.h"

namespace gr::tfci::air::fdd {

//! The log-likelihood of QPSK against noise alone. Each place in the slot has its own
//! amplitude, which is fitted.
double tfci_reader::log_likelihood(diversity mode) const
{
    double sum = 0;
    const auto [first, last] = field_symbols(d_channel);
    for (int index = first; index < last; ++index) {
        double size = 0, weights = 1e-20;
        for (int slot = 0; slot < frame_slots; ++slot) {
            // The two readings mix the noise differently, so its factors are left out.
            const weighted_symbol symbol = read_symbol(
                &d_pieces[slot * d_channel.slot_pieces()], d_channel, mode, index);
            size += std::abs(symbol.value.real()) + std::abs(symbol.value.imag());
            weights += 2 * symbol.weight;
        }
        sum += size * size / weights / 2;
    }
    return sum;
}

weighted_bits tfci_reader::read(const tracked_frame& frame)
{
    return read_field(frame, d_channel);
}

weighted_bits tfci_reader::read_all(const tracked_frame& frame)
{
    return read_field(frame, d_channel.whole_slots());
}

weighted_bits tfci_reader::read_field(const tracked_frame& frame,
                                      const channel_layout& field)
{
    const int slot_pieces = d_channel.slot_pieces();
    const int symbol_pieces = d_channel.symbol_pieces();
    const auto [first, last] = field_symbols(field);
    d_pieces.resize(frame_slots * slot_pieces);
    for (int at = 0; at < frame_slots * slot_pieces; at += slot_pieces)
        despread(frame, d_channel, at + first * symbol_pieces, at + last * symbol_pieces,
                 d_pieces.data());

    diversity mode = diversity::none;
    if (frame.antennas() == 2)
        mode = d_diversity.add(log_likelihood(diversity::sttd) -
                               log_likelihood(diversity::none));
    weighted_bits bits;
    for (int slot = 0; slot < frame_slots; ++slot)
        append_field(&d_pieces[slot * slot_pieces], field, mode, bits);
    return bits;
}

} // namespace gr::tfci::air::fdd
