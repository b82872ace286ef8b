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

/*!
 * Holds a frame's edge and carrier against their aliases.
 *
 * The SYNC-DL's phases give the carrier well, but are as good at 635 Hz more, where they
 * turn by a quarter. The turn within the midamble is coarse, and has no alias. On a weak
 * signal neither settles anything in one frame, so the evidence against is added up.
 */
class phase_check
{
public:
    //! The carrier that is left in a frame. It gives none while the frame's edge or its
    //! carrier is in doubt.
    std::optional<double> residual_hz(const std::array<pilot_reading, 2>& frame);

private:
    //! Chance passes it in one frame of about e^9.
    static constexpr double most_doubt = 9;
    //! In units of 635 Hz.
    static constexpr std::array<int, 8> aliases = { -8, -4, -2, -1, 1, 2, 4, 8 };

    //! A log-likelihood ratio, summed since it was last 0.
    struct doubt {
        double sum = 0;
        bool is_too_great = false;

        //! Returns is_too_great.
        bool add(double evidence);
    };

    // A new edge has yet to prove itself.
    doubt d_edge_doubt{ most_doubt / 2 };
    doubt d_step_doubt{ most_doubt / 2 };
    std::array<doubt, aliases.size()> d_carrier_doubts{};
};

} // namespace gr::tfci::air::tdd
