// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What trellis.cc needs of simd.h, for any CPU. The compiler chooses the instructions.
#include <cstdint>

#define TFCI_INLINE static inline __attribute__((always_inline))

namespace gr::tfci::kernel {

using shorts = std::uint16_t __attribute__((vector_size(16)));
using signed_shorts = std::int16_t __attribute__((vector_size(16)));

TFCI_INLINE shorts max(shorts a, shorts b)
{
    return (signed_shorts)a > (signed_shorts)b ? a : b;
}
TFCI_INLINE shorts min(shorts a, shorts b)
{
    return (signed_shorts)a < (signed_shorts)b ? a : b;
}

TFCI_INLINE shorts added(shorts x, signed_shorts flags, shorts step)
{
    return x + (step & (shorts)flags);
}

TFCI_INLINE void interleave(shorts a, shorts b, shorts& first, shorts& second)
{
    first = shorts{ a[0], b[0], a[1], b[1], a[2], b[2], a[3], b[3] };
    second = shorts{ a[4], b[4], a[5], b[5], a[6], b[6], a[7], b[7] };
}

} // namespace gr::tfci::kernel
