// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

#include <bitset>

namespace gr::tfci {

//! A mother word of up to 64 bits, lowest first, or a set of such a word's bits.
using packed_word = std::uint64_t;

inline int weight_of(packed_word word)
{
    return static_cast<int>(std::bitset<64>(word).count());
}

//! The word of each sum of \p rows, by its value.
std::vector<packed_word> span_of(const std::vector<packed_word>& rows);

//! The generator of a code of up to 64 bits.
std::vector<packed_word> packed_rows(const code& code);

//! The generator's first \p length columns. Bit r of a column is that of row r.
std::vector<int> columns_of(const std::vector<packed_word>& rows, int length);

//! A code's minimum distance, and how many words lie at it. a < b means that a is better:
//! it has more distance, or the same distance and fewer nearest words.
struct merit {
    int distance = -1;
    int nearest = 0;

    bool operator<(const merit& other) const
    {
        return distance != other.distance ? distance > other.distance
                                          : nearest < other.nearest;
    }
};

//! \p weights has the weight of each value's word. That of value 0 is ignored.
merit merit_of(const std::vector<std::int16_t>& weights);

//! What a word costs in the tabu search: 8^-weight. So one word costs as much as 8 words
//! whose weight is 1 more.
double cost_of(int weight);

} // namespace gr::tfci
