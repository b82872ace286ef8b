// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/reason.h"
#include "tracked_frame.h"

#include <variant>

namespace gr::tfci::air::fdd {

struct channel_fit {
    //! The carrier offset that is left.
    double residual_hz;
    noise_levels noise;
    float pilot_snr;
};

/*!
 * Fills in each finger's gains and power from its chips, for one antenna or two.
 *
 * Every pilot symbol is then compared with its estimate. A change that the estimate
 * cannot follow, such as a step of the carrier, would turn the data as well, so a slot
 * that does not fit gets gains of 0. A reason comes instead if the frame as a whole does
 * not fit, or if most of its slots lack the pilot.
 */
std::variant<channel_fit, reason> estimate_channel(std::vector<finger>& fingers,
                                                   const link_layout& layout);

} // namespace gr::tfci::air::fdd
