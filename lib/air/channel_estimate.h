// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "slot_correlator.h"

namespace gr::tfci::air {

/*!
 * Estimates each path's gain \p shift slots after each of its pilots, by a Wiener filter
 * for the Doppler spread that explains the frame best. The pilots' noise has power 1.
 */
std::vector<slot_values> estimate_gains(const std::vector<slot_values>& pilots,
                                        double shift);

//! The carrier offset that is left, from the turn between one slot and the next.
double residual_hz(const std::vector<slot_values>& pilots);

} // namespace gr::tfci::air
