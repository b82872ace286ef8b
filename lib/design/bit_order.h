// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packed_code.h"
#include "simulation/random_source.h"

namespace gr::tfci {

struct bit_order {
    //! Bits of the mother word, as they are sent.
    std::vector<int> positions;
    //! The parts' distances from the least up, negated, and then the sum of their counts
    //! of nearest words. Scores compare entry by entry, and the lesser is the better.
    std::vector<int> score;
};

//! The best order that one tabu search meets, or the given order if none is better. It
//! shuffles \p positions and cuts them into equal \p parts. Each step picks two parts at
//! random, and makes the cheapest swap of a bit between them.
bit_order choose_order(const std::vector<packed_word>& rows,
                       std::vector<int> positions,
                       int parts,
                       int steps,
                       random_source& random);

} // namespace gr::tfci
