// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/slot_format.h"
#include "air/fdd/track/tracked_frame.h"

namespace gr::tfci::air::fdd {

//! The channel that carries the TFCI.
struct channel_layout {
    int sf;
    int symbol_bits;
    //! The TFCI field's place in a slot.
    int first_symbol;
    int symbols;
    //! The channel's code. It must be aligned, since VOLK 2.5 reads it as if it were.
    volk::vector<float> ovsf;

    int frame_bits() const { return frame_slots * symbols * symbol_bits; }
    //! A symbol of 512 chips may start on either half, so it is despread in two pieces.
    int piece_chips() const { return std::min(sf, symbol_chips); }
    int symbol_pieces() const { return sf / piece_chips(); }
    //! The same channel, with a field that spans the whole slot.
    channel_layout whole_slots() const
    {
        return { sf, symbol_bits, 0, slot_chips / sf, ovsf };
    }
    int slot_pieces() const { return slot_chips / piece_chips(); }
};

channel_layout uplink_channel_layout(int slot_format);
//! The DPDCH's symbols come out imaginary, since a finger's chips are divided by j to
//! make the DPCCH's real.
channel_layout dpdch_layout(int sf);
channel_layout downlink_channel_layout(const downlink_channel& channel);

/*!
 * Up to 256 despread chips, combined over the fingers for each antenna's gains. With one
 * antenna and a sent symbol s, \c matched has the mean s x weight. Its real and imaginary
 * parts each have the variance weight x noise_factor.
 */
struct piece {
    std::array<sample, 2> matched{};
    std::array<float, 2> weight{};
    float noise_factor = 1;
};

//! Despreads pieces \p first to \p last - 1 of a frame into the same places of \p out.
void despread(const tracked_frame& frame,
              const channel_layout& channel,
              int first,
              int last,
              piece* out);

//! How a channel uses a cell's second antenna.
enum class diversity { none, sttd };

//! Sums the evidence for STTD from frame to frame. Its sign picks the reading.
class diversity_vote
{
public:
    //! Takes a frame's log-likelihood ratio of STTD against one antenna.
    diversity add(double log_ratio);

private:
    double d_log_ratio = 0;
};

//! A symbol of a channel, scaled like a piece.
struct weighted_symbol {
    sample value;
    float weight;
    float noise_factor;
};

/*!
 * Soft bits, positive for 1. A bit of amplitude a has the mean a x weight, and the
 * variance weight x noise_factor.
 */
struct weighted_bits {
    std::vector<float> soft;
    std::vector<float> weight;
    std::vector<float> noise_factor;

    void append(const weighted_bits& other, std::size_t first, std::size_t count);
    //! The symbol's real part, and its imaginary part too if it has two \p bits.
    void append(const weighted_symbol& symbol, int bits);
};

//! The soft bits, scaled so that a symbol as strong as the pilot has a magnitude of 1.
std::vector<float> relative_to_pilot(weighted_bits bits);

//! A symbol that both antennas send alike.
weighted_symbol from_both_antennas(const piece& own);

//! Rescales the bits to noise factors of 1. A bit of amplitude a then has the
//! log-likelihood ratio 2 a x soft.
weighted_bits whitened(weighted_bits bits);

//! The first symbol of a slot that append_field() reads, and the one after its last.
std::pair<int, int> field_symbols(const channel_layout& channel);

//! Symbol \p index of the slot whose pieces start at \p slot.
weighted_symbol
read_symbol(const piece* slot, const channel_layout& channel, diversity mode, int index);

//! Appends the TFCI field of the slot whose pieces start at \p slot.
void append_field(const piece* slot,
                  const channel_layout& channel,
                  diversity mode,
                  weighted_bits& bits);

} // namespace gr::tfci::air::fdd
