// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/simulation.h>

namespace gr::tfci {

//! Errors, counted over independent runs of words.
struct tally {
    std::uint64_t words = 0;
    std::uint64_t errors = 0;
    std::uint64_t squares = 0; //!< The sum of each run's errors, squared.

    tally& operator+=(const tally& more);

    //! The rate and its confidence interval.
    simulation_point point(double ebn0_db, int words_per_run) const;
};

} // namespace gr::tfci
