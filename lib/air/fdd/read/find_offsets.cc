// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/check.h"
#include "offset_scores.h"

namespace gr::tfci {

using namespace air;
using namespace air::fdd;

namespace {

//! Without noise all bits would have one magnitude, so the variance of the magnitudes is
//! taken for the noise. Bits of 0 were not received, and are left out.
double noise_power_of(const std::vector<float>& soft)
{
    constexpr double least_noise_share = 0.01; // Of the bits' mean power.
    double size = 0, power = 0, count = 1e-20;
    for (const float bit : soft) {
        size += std::abs(bit);
        power += bit * bit;
        if (bit != 0)
            ++count;
    }
    const double variance = (power - size * size / count) / count;
    return std::max({ variance, least_noise_share * power / count, 1e-30 });
}

} // namespace

std::vector<int> find_offsets(const std::vector<float>& soft,
                              const downlink_channel& channel,
                              const code& tfci_code)
{
    const channel_layout layout = downlink_channel_layout(channel);
    const std::size_t frame_bits = 2 * frame_chips / channel.sf;
    if (soft.size() % frame_bits != 0)
        refuse("the count of soft bits", soft.size(),
               "a multiple of " + std::to_string(frame_bits));
    const auto weight = static_cast<float>(1 / noise_power_of(soft));
    const int symbol_pieces = layout.symbol_pieces();

    offset_scores scores(layout, tfci_code.resized(layout.frame_bits()));
    std::vector<piece> pieces(frame_slots * layout.slot_pieces());
    for (std::size_t first = 0; first < soft.size(); first += frame_bits) {
        // Each pair of soft bits becomes a symbol from one antenna, with a 1 sent as -1.
        for (std::size_t i = 0; i < frame_bits / 2; ++i) {
            const sample symbol(-soft[first + 2 * i], -soft[first + 2 * i + 1]);
            pieces[i * symbol_pieces] = { { weight * symbol, 0 },
                                          { symbol == sample() ? 0 : weight, 0 } };
        }
        constexpr int frame_offset = 0, antennas = 1;
        const bool follows = first > 0;
        scores.add(pieces, frame_offset, antennas, follows);
    }
    // Symbols of 512 chips came already despread, so they cannot show an odd offset.
    std::vector<int> offsets;
    for (const int offset : scores.open_offsets())
        if (scores.has_evidence() && offset % symbol_pieces == 0)
            offsets.push_back(offset);
    return offsets;
}

} // namespace gr::tfci
