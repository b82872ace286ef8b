// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/transport_formats.h>

// How a frame's bits are shared among the channels (TS 25.212 4.2.7).
namespace gr::tfci::transport {

constexpr int frame_chips = 38400;

//! Shares \p bits in proportion to \p weights (equation 1).
std::vector<int> shares_of(int bits, const std::vector<long>& weights);

//! The weights of fixed positions, which come from each channel's largest format.
std::vector<long> fixed_weights(const transport_formats& formats);

//! The format with the most coded bits.
int largest_format(const transport_channel& channel);

//! In flexible positions: [channel][format], its bits in each frame of \p frame_bits.
std::vector<std::vector<int>> flexible_shares(const transport_formats& formats,
                                              int frame_bits);

//! The bits of an uplink frame with this TFCI, which set its spreading factor; 0 if it is
//! empty. Throws std::invalid_argument if it fits none.
int uplink_frame_bits(const transport_formats& formats, int tfci);

//! Each channel's bits in that frame.
std::vector<int> uplink_shares(const transport_formats& formats, int tfci);

//! On the uplink a TTI's coded bits are padded, and then cut into frames of this many.
int uplink_segment_bits(const transport_channel& channel, int format);

} // namespace gr::tfci::transport
