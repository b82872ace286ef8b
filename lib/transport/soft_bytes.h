// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::tfci::transport {

//! Rounds soft bits of any scale for a trellis kernel. NaN is erased, and an infinity is
//! as certain as a byte can say. Nothing else is rounded to 0.
void round_to_bytes(const float* soft, int count, std::int8_t* bytes);

} // namespace gr::tfci::transport
