// SPDX-License-Identifier: GPL-3.0-or-later
#include "pilot_finder.h"
#include "air/fdd/slot_format.h"

namespace gr::tfci::air {
namespace {

using namespace fdd;

//! A code's symbols at each antenna's gains.
using antenna_symbols = std::vector<samples>;

//! Symbol \p index of the slot that starts at symbol \p start. The pairs of STTD start at
//! \p first_paired, as in read_symbol().
sample mean_symbol(const antenna_symbols& x,
                   int start,
                   int index,
                   std::optional<int> first_paired)
{
    const auto at = [&](int antenna, int own) {
        return x[antenna][(start + own) % x[0].size()];
    };
    if (!first_paired)
        return at(0, index);
    const int side = (index - *first_paired) % 2 == 0 ? 1 : -1;
    return at(0, index) + static_cast<float>(side) * std::conj(at(1, index + side));
}

//! The pilot fields of the DPCH, which include the S-CCPCH's. Each has its slots' symbols
//! in a row.
std::vector<samples> pilot_patterns(int sf)
{
    std::vector<samples> patterns;
    for (const slot_format& format : downlink_formats("dpch", sf)) {
        const auto first =
            std::find_if(format.fields.begin(), format.fields.end(), is_pilot);
        samples& pattern = patterns.emplace_back();
        for (int slot = 0; slot < frame_slots; ++slot)
            for (auto bit = first; bit < format.fields.end(); bit += 2)
                pattern.emplace_back(1 - 2 * pilot_bit(bit[0], slot),
                                     1 - 2 * pilot_bit(bit[1], slot));
    }
    return patterns;
}

struct pattern_match {
    float power; //!< In one part of a symbol.
    bool fits;
};

//! How well the pattern ends the slots that start at symbol \p start.
pattern_match match_of(const antenna_symbols& x,
                       const samples& pattern,
                       int start,
                       std::optional<int> first_paired,
                       float noise)
{
    const int slot_length = static_cast<int>(x[0].size()) / frame_slots;
    const int symbols = static_cast<int>(pattern.size()) / frame_slots;
    // Every other symbol is always 11, which any constant would match. The last one
    // changes.
    float match = 0, changing_match = 0, changing_bits = 0, energy = 1e-20F;
    for (int slot = 0; slot < frame_slots; ++slot)
        for (int i = 0; i < symbols; ++i) {
            const sample got = mean_symbol(x, start + slot * slot_length,
                                           slot_length - symbols + i, first_paired);
            const sample sent = pattern[slot * symbols + i];
            const float own = got.real() * sent.real() + got.imag() * sent.imag();
            match += own;
            energy += got.real() * got.real() + got.imag() * got.imag();
            if ((symbols - i) % 2 == 1) {
                changing_match += own;
                changing_bits += 2;
            }
        }
    const auto bits = static_cast<float>(2 * pattern.size());
    const float amplitude = match / bits;
    noise = std::max(noise, energy / bits - amplitude * amplitude);
    // Noise passes the first once in 10^10, and a batch has up to 10^5 tries. A pilot on
    // a parent or a child code matches only the changing bits, or only the others.
    constexpr float least_deviations = 6.5F, least_changing_deviations = 3.5F,
                    least_part = 0.4F;
    const bool fits =
        match > least_deviations * std::sqrt(bits * noise) &&
        changing_match >
            std::max(least_changing_deviations * std::sqrt(changing_bits * noise),
                     least_part * amplitude * changing_bits) &&
        (changing_bits == bits ||
         match - changing_match > least_part * amplitude * (bits - changing_bits));
    return { match > 0 ? amplitude * amplitude : 0, fits };
}

//! Symbols of 512 chips, from those of 256 that are their halves.
samples joined_halves(const samples& halves, int parity, float sign)
{
    samples whole(halves.size() / 2);
    for (std::size_t i = 0; i < whole.size(); ++i)
        whole[i] = static_cast<float>(M_SQRT1_2) *
                   (halves[2 * i + parity] +
                    sign * halves[(2 * i + parity + 1) % halves.size()]);
    return whole;
}

float median_power(const code_rows& rows, int place)
{
    std::vector<float> powers(symbol_chips);
    for (int ovsf = 0; ovsf < symbol_chips; ++ovsf) {
        const auto* const symbols = reinterpret_cast<const sample*>(rows.row(ovsf, 0));
        for (int i = place; i < frame_symbols; i += slot_symbols)
            powers[ovsf] += std::norm(symbols[i]) / (2 * frame_slots);
    }
    return median_of(powers);
}

} // namespace

pilot_finder::pilot_finder(const frame_batch& frames)
{
    int antennas = 1;
    for (const code_measures& measures : frames)
        antennas = std::max(antennas, measures.frame.antennas());
    for (int antenna = 0; antenna < antennas; ++antenna) {
        samples mean(frame_chips);
        for (const code_measures& measures : frames) {
            const finger& path = measures.frame.fingers[0];
            for (int i = 0; i < frame_symbols && antenna < measures.frame.antennas();
                 ++i) {
                float weight = 1e-20F;
                for (const symbol_values& gains : path.gains)
                    weight += std::norm(gains[i]);
                add_scaled(&mean[i * symbol_chips], &path.chips[i * symbol_chips],
                           symbol_chips,
                           std::conj(path.gains[antenna][i]) /
                               (std::sqrt(weight) * static_cast<float>(frames.size())));
            }
        }
        auto& by_sf = d_rows.emplace_back();
        for (code_rows rows(mean); rows.sf() < symbol_chips;) {
            rows.split();
            by_sf.emplace(rows.sf(), rows);
        }
        for (int place = 0; place < slot_symbols; ++place)
            d_noise[place] += median_power(by_sf.at(symbol_chips), place);
    }
}

float pilot_finder::steady_power(const tree_code& code) const
{
    const tree_code own = code.sf > symbol_chips ? code.parent() : code;
    const samples symbols = d_rows[0].at(own.sf).symbols(own.ovsf);
    const auto count = static_cast<int>(symbols.size());
    return energy_of(symbols.data(), count) / static_cast<float>(2 * count) -
           sum_of(d_noise.data(), slot_symbols) / slot_symbols;
}

pilot_field pilot_finder::find(const tree_code& code,
                               const code_activity& activity,
                               std::optional<int> near) const
{
    // A weaker place is not tried, which saves time.
    constexpr float least_place_snr = 0.2F;
    const auto& place_snrs = activity.place_snrs();
    if (!near && place_snrs[index_of_max(place_snrs)] < least_place_snr)
        return { code, 0, 0, 0 };
    const bool is_halved = code.sf > symbol_chips;
    std::array<antenna_symbols, 2> by_parity;
    for (const auto& by_sf : d_rows) {
        const samples own = is_halved ? by_sf.at(symbol_chips).symbols(code.ovsf / 2)
                                      : by_sf.at(code.sf).symbols(code.ovsf);
        for (const int parity : { 0, 1 })
            by_parity[parity].push_back(
                is_halved ? joined_halves(own, parity, code.ovsf % 2 ? -1 : 1) : own);
    }
    std::vector<std::optional<int>> pairings = { std::nullopt };
    if (d_rows.size() == 2)
        pairings.emplace_back(is_halved ? 1 : 0);

    pilot_field best{ code, 0, 0, 0 };
    const std::vector<samples> patterns = pilot_patterns(code.sf);
    const auto try_offset = [&](int offset) {
        const int place = (offset + slot_symbols - 1) % slot_symbols;
        bool fits = false;
        for (const samples& pattern : patterns)
            for (const std::optional<int> first_paired : pairings) {
                const int bits = 2 * static_cast<int>(pattern.size()) / frame_slots;
                const pattern_match match = match_of(by_parity[offset % 2], pattern,
                                                     offset * symbol_chips / code.sf,
                                                     first_paired, d_noise[place]);
                // Data that match by chance keep far less than a tenth of their power in
                // the mean.
                fits = fits || (match.fits && match.power > place_snrs[place] / 10);
                if (const pilot_field own{ code, offset, bits, match.power };
                    own.energy() > best.energy())
                    best = own;
            }
        return fits;
    };
    if (near) {
        for (int step = -2; step <= 2; ++step)
            try_offset((*near + step + frame_symbols) % frame_symbols);
        return best;
    }
    const auto is_weak = [&](int offset) {
        return place_snrs[(offset + slot_symbols - 1) % slot_symbols] < least_place_snr;
    };
    bool is_there = false;
    for (int offset = 0; offset < frame_symbols; ++offset)
        is_there = (!is_weak(offset) && try_offset(offset)) || is_there;
    // What matched may be a part of a field that ends in a weak place.
    for (int offset = 0; offset < frame_symbols && is_there; ++offset)
        if (is_weak(offset))
            try_offset(offset);
    best.is_there = is_there;
    return best;
}

} // namespace gr::tfci::air
