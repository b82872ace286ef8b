// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/decoder.h>

namespace gr::tfci {

//! The codes and the puncturing of the hard split, for one ratio of DCH bits to DSCH
//! bits. Field 0 is the DCH's, and field 1 the DSCH's.
class split_stages
{
public:
    static constexpr int mother_bits = 32;
    //! Words taken at once, few enough to stay in cache from one stage to the next.
    static constexpr int chunk_words = 128;

    split_stages(int dch_bits, bool draft);

    //! The bits of a sent word.
    int size() const { return d_map.output_size(); }
    const code& sent(int field) const { return d_codes[field]; }
    const code& mother(int field) const { return d_mothers[field]; }

    //! A decoder for a field's mother word.
    decoder make_decoder(int field) const;

    //! Merges the two fields' mother words into sent words.
    void puncture(const std::uint8_t* dch,
                  const std::uint8_t* dsch,
                  std::uint8_t* out,
                  int words) const;

    //! Takes a field's mother words out of sent words, with 0 for each punctured bit.
    void depuncture(int field, const float* in, float* out, int words) const;

private:
    position_map d_map;
    std::vector<position_map> d_fields;
    std::vector<code> d_codes, d_mothers;
};

} // namespace gr::tfci
