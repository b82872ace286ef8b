// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::tfci::transport {

//! The input that each output of the turbo code's interleaver copies, for 40 to 5114 bits
//! (TS 25.212 4.2.3.2.3).
std::vector<int> turbo_interleaver(int bits);

} // namespace gr::tfci::transport
