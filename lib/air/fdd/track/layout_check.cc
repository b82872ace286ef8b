// SPDX-License-Identifier: GPL-3.0-or-later
#include "layout_check.h"
#include "air/fdd/signal_score.h"
#include "wiener_filter.h"

namespace gr::tfci::air::fdd {
namespace {

//! The log-likelihood of the symbols in this layout, against noise alone. A slot's pilots
//! share one unknown gain, and every other symbol has its own.
double layout_score(const symbol_values& symbols, const link_layout& layout)
{
    const int pilots = layout.pilot_symbols;
    const double energy = energy_of(symbols.data(), frame_symbols) -
                          energy_of(symbols.data() + layout.gap.first * slot_symbols,
                                    layout.gap.slots * slot_symbols);
    const double snr =
        std::max<double>(least_snr, energy / (layout.sent_slots() * slot_symbols) - 1);
    double score = 0;
    for (int first = 0; first < frame_symbols; first += slot_symbols) {
        if (layout.gap.holds(first / slot_symbols))
            continue;
        const sample match =
            correlation_of(&symbols[first], &layout.pilots[0][first], pilots);
        score +=
            signal_score(std::norm(match) / static_cast<float>(pilots), pilots * snr);
        for (int i = pilots; i < slot_symbols; ++i)
            score += signal_score(std::norm(symbols[first + i]), snr);
    }
    return score;
}

//! A silent slot's power is the mean of 10 exponentials, which passes this multiple of
//! the noise less than once in 10^8.
constexpr float most_silent_power = 4;

// These are shares of the sent slots' mean power.

//! A slot with half their amplitude was sent.
constexpr float sent_share = 0.25F;
//! A clean signal's silence still holds its distortion, which is 12 dB down or more.
constexpr float distortion_share = 1.0F / 16;
//! At 30 km/h a fade seldom comes back to this share, or rises by 9 dB, in one slot.
constexpr float recovered_share = 0.5F, most_fade_rise = 8;

/*!
 * Whether the silence goes on from \p slot, beside the gap, in the direction \p step. A
 * fade can be as deep, but it ends gradually, or makes the gap longer than any can be.
 */
bool gap_goes_on(const std::array<float, frame_slots>& power,
                 float sent,
                 int slot,
                 int step,
                 int gap_slots)
{
    const auto is_in_frame = [](int at) { return at >= 0 && at < frame_slots; };
    int silent = 0;
    for (; is_in_frame(slot) && power[slot] < 1 + distortion_share * sent; slot += step)
        ++silent;
    if (silent == 0 || gap_slots + silent > most_gap_slots)
        return false;
    return !is_in_frame(slot) ||
           power[slot] >
               std::min(most_fade_rise * power[slot - step], recovered_share * sent);
}

//! Whether the gap is silent, and the slots beside it are not, as far as noise can tell.
bool gap_fits(const symbol_values& symbols, const frame_gap& gap)
{
    std::array<float, frame_slots> power{};
    float sent = 0; // The mean power of the slots outside the gap.
    for (int slot = 0; slot < frame_slots; ++slot) {
        power[slot] =
            energy_of(&symbols[slot * slot_symbols], slot_symbols) / slot_symbols;
        if (!gap.holds(slot))
            sent += power[slot] / static_cast<float>(frame_slots - gap.slots);
    }
    for (int slot = gap.first; slot < gap.first + gap.slots; ++slot)
        if (power[slot] > std::max(most_silent_power, sent_share * sent))
            return false;
    // Silence can be recognised only if the signal stands out from the noise.
    return gap.slots == 0 || sent <= most_silent_power ||
           !(gap_goes_on(power, sent, gap.first - 1, -1, gap.slots) ||
             gap_goes_on(power, sent, gap.first + gap.slots, 1, gap.slots));
}

} // namespace

bool has_layout(const std::vector<finger>& fingers,
                const link_layout& layout,
                const std::vector<link_layout>& layouts)
{
    if (layouts.size() == 1)
        return true;
    std::vector<double> scores(layouts.size());
    for (const finger& path : fingers) {
        symbol_values symbols;
        sum_runs(symbols.data(), path.chips.data(), frame_symbols, symbol_chips);
        const bool is_strongest = &path == fingers.data();
        if (is_strongest && !gap_fits(symbols, layout.gap))
            return false;
        for (std::size_t i = 0; i < layouts.size(); ++i)
            scores[i] += layout_score(symbols, layouts[i]);
    }
    return &layouts[index_of_max(scores)] == &layout;
}

} // namespace gr::tfci::air::fdd
