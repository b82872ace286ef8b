// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/simulation.h>

namespace gr::tfci {

//! Errors, counted over independent runs of words.
struct tally {
    std::uint64_t words = 0;
    std::uint64_t errors = 0;
    std::uint64_t squares = 0; //!< The sum over the runs of (the run's errors)^2.

    tally& operator+=(const tally& more);

    //! The error rate and its 95 % Clopper-Pearson interval, widened for bursts.
    simulation_point point(double ebn0_db, int words_per_run) const;
};

} // namespace gr::tfci
