// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tracked_frame.h"

// Tells a compressed uplink frame from a normal one, by which is likelier to give its
// symbols.
namespace gr::tfci::air::fdd {

//! Whether no other of \p layouts fits better, and its gap is the silence.
bool has_layout(const std::vector<finger>& fingers,
                const link_layout& layout,
                const std::vector<link_layout>& layouts);

} // namespace gr::tfci::air::fdd
