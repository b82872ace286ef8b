// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel_estimator.h"

namespace gr::tfci::air::tdd {

//! What a subframe's beacon and SYNC-DL tell together.
struct pilot_reading {
    channel_fit beacon;
    //! Its angle is that of the SYNC-DL against the beacon. Its magnitude is one over the
    //! variance of that angle.
    sample turn;
    float sync_snr;
};

struct carrier_reading {
    //! The carrier error that is left.
    double residual_hz;
    //! The variance that phase noise adds in one chip, in square radians. It is one
    //! frame's estimate, and may be negative.
    double phase_walk;
};

/*!
 * Checks that the tracker has the right frame edge and carrier, and not an alias.
 *
 * The SYNC-DL's phases measure the carrier finely. But an error of 635 Hz turns them by a
 * quarter, and they then fit the quadruples as well. The phase slope within the midamble
 * is coarse, but has no alias. On a weak signal one frame settles nothing, so each
 * alternative's log-likelihood ratio is summed over the frames, as in a CUSUM test.
 */
class phase_check
{
public:
    //! With \p edge_has_moved, no frame passes until the phases have proved its edge.
    explicit phase_check(bool edge_has_moved = false)
        : d_edge_doubt{ most_doubt / 2, edge_has_moved },
          d_step_doubt(d_edge_doubt)
    {
    }

    //! Empty while the frame's edge or its carrier is in doubt.
    std::optional<carrier_reading> read(const std::array<pilot_reading, 2>& frame);

private:
    //! The limit of a doubt's sum. Chance reaches it in one frame of about e^9.
    static constexpr double most_doubt = 9;
    //! The carrier errors that are tested, in units of 635 Hz.
    static constexpr std::array<int, 8> aliases = { -8, -4, -2, -1, 1, 2, 4, 8 };

    //! One alternative's log-likelihood ratio, summed over frames and never below 0.
    struct doubt {
        double sum = 0;
        bool is_too_great = false;

        //! Returns is_too_great.
        bool add(double evidence);
    };

    // A new edge has yet to prove itself, so these two start half-way to the limit.
    doubt d_edge_doubt;
    doubt d_step_doubt;
    std::array<doubt, aliases.size()> d_carrier_doubts{};
};

} // namespace gr::tfci::air::tdd
