// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

namespace gr::tfci {

//! What design() looks for, and how long.
struct design_settings {
    //! The bits to send, up to 256; 0 for the code's own length.
    int length = 0;
    //! Choose the rows too, from the family's largest code.
    bool subcode = false;
    //! Order the bits so that each of this many equal parts has the most distance by
    //! itself.
    int parts = 1;
    //! The moves of the search. Ordering into parts takes as many again.
    std::uint64_t steps = 200'000;
    //! The result depends on this, and not on the threads.
    std::uint64_t seed = 1;
    //! 0 for every core.
    int threads = 0;
};

struct designed {
    tfci::code code;
    int min_distance;
    //! How many words lie at that distance from each word.
    int nearest;
    //! The distance of each part by itself.
    std::vector<int> part_distances;
    //! Whether every choice of distinct bits was tried. Uneven repeats, other rows and
    //! other orders never all are.
    bool exhaustive;
};

//! Gets the share of the steps that is done, and the best so far. It may throw, to stop.
using design_progress = std::function<void(double done, const designed& best)>;

/*!
 * \brief Chooses which bits of a code's mother word to send.
 *
 * It maximises the distance, and then minimises the number of nearest words. A length
 * past the mother word's sends that word whole, as often as it fits, and chooses the
 * rest. The result is never worse than \p code at that length. The mother word may have
 * 64 bits, and the code 12. \p report is called on the caller's thread.
 */
TFCI_API designed design(const code& code,
                         const design_settings& settings = {},
                         const design_progress& report = {});

struct bound {
    int distance;
    //! "proposal" for the optimal bound that the hard-split proposals give. Otherwise it
    //! is "Griesmer" or "Hamming", whichever is less, and there may be no code that
    //! reaches it.
    std::string source;
};

//! No binary linear code of length \p n with \p k bits has a larger distance.
TFCI_API bound distance_bound(int n, int k);

} // namespace gr::tfci
