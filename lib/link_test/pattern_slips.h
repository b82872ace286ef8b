// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "pattern_sequence.h"

#include <gnuradio/tfci/pattern.h>

#include <deque>

// Finds where frames were lost, when no frame number shows the loss. A frame's shift is
// its place in the pattern less its number. Such a loss, called a slip, raises the shift
// of all later frames.
namespace gr::tfci {

struct pattern_frame {
    int value;
    //! It rises by 1 for each frame that came, and for each that is known to be lost.
    std::int64_t number;
};

using pattern_frames = std::deque<pattern_frame>;

//! The evidence of one right or wrong frame that a place is the true one, and not a
//! chance match. It is a log-likelihood ratio in bits.
struct pattern_evidence {
    explicit pattern_evidence(int bits);

    double of(bool is_right) const { return is_right ? right : wrong; }

    double right;
    double wrong;
};

/*!
 * The likeliest places of \p frames, by Viterbi's algorithm over the shifts: each frame
 * adds its evidence to a path, and each slip has a cost. The shifts before the first
 * frame and after the last are given if they are known, and at least one must be.
 */
std::vector<pattern_verdict> place_frames(const pattern_sequence& sequence,
                                          const pattern_frames& frames,
                                          std::optional<std::int64_t> first_shift,
                                          std::optional<std::int64_t> last_shift);

} // namespace gr::tfci
