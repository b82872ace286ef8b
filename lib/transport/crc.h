// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::tfci::transport {

//! Writes the \p crc_bits parity bits of a block as they are sent (TS 25.212 4.2.1).
//! \p crc_bits is 0, 8, 12, 16 or 24.
void write_crc(const std::uint8_t* bits, int count, int crc_bits, std::uint8_t* parity);

} // namespace gr::tfci::transport
