// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

#include <bitset>

namespace gr::tfci {

//! A bit for each of a mother word's, or a set of them.
using packed_word = std::uint64_t;

inline int weight_of(packed_word word)
{
    return static_cast<int>(std::bitset<64>(word).count());
}

//! The word of each sum of \p rows, by its value.
std::vector<packed_word> span_of(const std::vector<packed_word>& rows);

//! The generator of a code of up to 64 bits.
std::vector<packed_word> packed_rows(const code& code);

//! For each of \p length bits, the rows that have it, as a value.
std::vector<int> columns_of(const std::vector<packed_word>& rows, int length);

//! How good some words are. The less, the better.
struct merit {
    int distance = -1;
    int nearest = 0;

    bool operator<(const merit& other) const
    {
        return distance != other.distance ? distance > other.distance
                                          : nearest < other.nearest;
    }
};

//! From the weight of each value's word.
merit merit_of(const std::vector<std::int16_t>& weights);

//! What a word costs a search: 8^-weight, so it counts as 8 words that are 1 heavier.
double cost_of(int weight);

} // namespace gr::tfci
