// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packed_code.h"
#include "simulation/random_source.h"

namespace gr::tfci {

struct bit_order {
    //! Bits of the mother word, as they are sent.
    std::vector<int> positions;
    //! The parts' distances from the least up, negated, and then their nearest words
    //! together. The less, the better.
    std::vector<int> score;
};

//! The best order of one tabu search. It cuts the word into equal \p parts, and
//! swaps \p positions between them.
bit_order choose_order(const std::vector<packed_word>& rows,
                       std::vector<int> positions,
                       int parts,
                       int steps,
                       random_source& random);

} // namespace gr::tfci
