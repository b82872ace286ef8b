// SPDX-License-Identifier: GPL-3.0-or-later
#include "crc.h"

namespace gr::tfci::transport {

void write_crc(const std::uint8_t* bits, int count, int crc_bits, std::uint8_t* parity)
{
    // The generators with their bits in reverse, by the number of nibbles. The register
    // is in reverse too, since its lowest power is sent first.
    constexpr std::uint32_t generators[] = { 0, 0, 0xD9, 0xF01, 0x8408, 0, 0xC60001 };
    const std::uint32_t generator = generators[crc_bits / 4];
    std::uint32_t remainder = 0;
    for (int i = 0; i < count; ++i)
        remainder = (remainder >> 1) ^ (generator & -((remainder ^ bits[i]) & 1));
    for (int i = 0; i < crc_bits; ++i)
        parity[i] = (remainder >> (crc_bits - 1 - i)) & 1;
}

} // namespace gr::tfci::transport
