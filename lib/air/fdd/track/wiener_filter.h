// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air/fdd/link_layout.h"

#include <bitset>

namespace gr::tfci::air::fdd {

using slot_set = std::bitset<frame_slots>;

//! Noise can make a measured SNR negative, so no estimate is taken under this: -10 dB.
constexpr float least_snr = 0.1F;

/*!
 * Estimates each path's gain in every symbol, by a Wiener filter for the Doppler spread
 * that explains the frame best. \p pilots are each slot's mean over its first
 * \p pilot_symbols, scaled for noise of power 1. Slots in \p ignored are not used.
 */
std::vector<symbol_values> estimate_gains(const std::vector<slot_values>& pilots,
                                          int pilot_symbols,
                                          slot_set ignored = {});

//! The carrier offset that is left, from the turn between one slot and the next.
double residual_hz(const std::vector<slot_values>& pilots, slot_set ignored = {});

} // namespace gr::tfci::air::fdd
