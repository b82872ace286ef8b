// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "pilot_search.h"

namespace gr::tfci::air::fdd {

/*!
 * Finds cells in the three steps of TS 25.214 annex C: slots by the primary
 * synchronisation code, frames and code groups by the secondary ones, and then the code
 * by the P-CPICH.
 *
 * The first step tries every carrier and a few clock drifts. Each step passes many
 * guesses on to the next, and only the last applies a threshold.
 */
class sync_search
{
public:
    sync_search();

    //! P-CPICH frames in a limited() window, one for each code, the strongest first.
    std::vector<candidate> find(const samples& x);

private:
    std::vector<candidate> find_slots(const samples& x);

    sliding_correlator d_correlator;
    samples d_primary_pattern;
};

} // namespace gr::tfci::air::fdd
