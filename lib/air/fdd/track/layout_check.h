// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tracked_frame.h"

// Tells a compressed uplink frame from a normal one, by which is likelier to give its
// symbols.
namespace gr::tfci::air::fdd {

//! Whether \p layout fits the frame best of all \p layouts, and its gap lies where the
//! frame is silent. It must be an element of \p layouts, and not a copy of one.
bool has_layout(const std::vector<finger>& fingers,
                const link_layout& layout,
                const std::vector<link_layout>& layouts);

} // namespace gr::tfci::air::fdd
