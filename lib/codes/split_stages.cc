// SPDX-License-Identifier: GPL-3.0-or-later
#include "split_stages.h"

#include <gnuradio/tfci/maps.h>

#include <array>

namespace gr::tfci {

split_stages::split_stages(int dch_bits, bool draft)
    : d_map(hard_split_map(dch_bits, draft))
{
    for (int field = 0; field < 2; ++field) {
        // The sources count through both mother words. The other field's become gaps.
        std::vector<int> own = d_map.sources();
        for (int& source : own)
            source =
                source / mother_bits == field ? source % mother_bits : position_map::gap;
        d_fields.emplace_back(own, mother_bits);
        d_codes.push_back(hard_split_code(field ? 10 - dch_bits : dch_bits, draft));
        d_mothers.push_back(d_codes.back().mother());
    }
}

decoder split_stages::make_decoder(int field) const
{
    // The default false_alarm depends on a word's length. It must follow the bits that
    // are sent, and not the 32 of the mother word.
    return decoder(mother(field), {}, decoder(d_codes[field]).false_alarm());
}

void split_stages::puncture(const std::uint8_t* dch,
                            const std::uint8_t* dsch,
                            std::uint8_t* out,
                            int words) const
{
    std::array<std::uint8_t, 2 * mother_bits * chunk_words> both;
    for (int first = 0; first < words; first += chunk_words) {
        const int count = std::min(chunk_words, words - first);
        for (int word = 0; word < count; ++word) {
            const int at = (first + word) * mother_bits;
            std::copy_n(dch + at, mother_bits, &both[2 * word * mother_bits]);
            std::copy_n(dsch + at, mother_bits, &both[(2 * word + 1) * mother_bits]);
        }
        d_map.gather(both.data(), out + first * size(), count);
    }
}

void split_stages::depuncture(int field, const float* in, float* out, int words) const
{
    d_fields[field].scatter_add(in, out, words);
}

} // namespace gr::tfci
