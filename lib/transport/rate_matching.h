// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/position_map.h>

// Which bits are dropped or repeated (TS 25.212 4.2.7). In each, \c change is the count
// of bits that are added, or less than 0 for bits that are dropped.
namespace gr::tfci::transport {

//! For a TTI of \p bits. The pattern is that which changes \p pattern_bits by \p change,
//! and a smaller format in fixed positions stops sooner.
position_map downlink_matching(int bits, int pattern_bits, int change, bool is_turbo);

//! For one \p frame of a TTI, which has \p bits.
position_map
uplink_matching(int bits, int change, bool is_turbo, int tti_frames, int frame);

//! The second interleaver (TS 25.212 4.2.11).
position_map second_interleaving(int bits);

} // namespace gr::tfci::transport
