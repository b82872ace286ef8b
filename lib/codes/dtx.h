// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::tfci {

//! The byte that stands for a bit that is not sent: discontinuous transmission.
constexpr std::uint8_t dtx = 2;

} // namespace gr::tfci
