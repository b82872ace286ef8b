// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "frame_shape.h"

#include <gnuradio/tfci/decoder.h>

// Tells a compressed downlink frame from a normal one, by which is likelier to give its
// bits.
namespace gr::tfci::air::fdd {

//! The shape that best explains \p all the bits of a frame. Each shape scores its TFCI,
//! data and control fields against silence. \p tfci_decoder takes a normal frame's word.
const frame_shape& likeliest_shape(const weighted_bits& all,
                                   const std::vector<frame_shape>& shapes,
                                   const decoder& tfci_decoder);

//! Whether a DPCH is clearly off in a slot that \p shape sends, or on in its gap.
bool has_another_gap(const weighted_bits& all, const frame_shape& shape);

} // namespace gr::tfci::air::fdd
