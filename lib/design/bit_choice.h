// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packed_code.h"
#include "simulation/random_source.h"

#include <optional>

namespace gr::tfci {

//! The whole mother word is sent \c copies times, and then \c count more of its bits. The
//! problem is to choose those.
struct choice_problem {
    //! Every word of the mother code, by its value.
    std::vector<packed_word> words;
    int mother_bits;
    int copies;
    int count;
    //! The information bits. If the mother code has more, the rows are chosen too.
    int bits;

    //! The weight of a mother \p word as it is sent, with these \p chosen bits.
    int weight(packed_word word, packed_word chosen) const
    {
        return weight_of(word & chosen) + (copies > 0 ? copies * weight_of(word) : 0);
    }

    bool chooses_rows() const { return words.size() > std::size_t{ 1 } << bits; }
};

struct bit_choice {
    //! The generator's rows, as values of the mother code.
    std::vector<int> rows;
    packed_word chosen = 0;
    merit score;
};

/*!
 * The best choice that one tabu search meets in \p steps moves from a random start.
 *
 * A word of weight w costs 8^-w, and the search lowers the sum over all words. One kind
 * of move swaps a sent bit for a spare one, and swap_costs prices all such swaps at once.
 * If the rows are chosen too, another kind keeps half of the words, and joins to them the
 * cheapest other coset of that half.
 */
bit_choice choose_bits(const choice_problem& problem, int steps, random_source& random);

//! Tries every choice, unless there are more than \p most_choices. Bits with the same
//! column of the generator count as alike.
std::optional<bit_choice> try_every_choice(const choice_problem& problem,
                                           double most_choices);

} // namespace gr::tfci
