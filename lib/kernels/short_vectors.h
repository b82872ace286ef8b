// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#if defined(TFCI_KERNEL)
#include "simd.h"
#else
#include "plain_vectors.h"
#endif

// What the two trellis decoders share. A loop over states is unrolled, so that its
// vectors stay in registers and its parities are known to the compiler.
#define TFCI_UNROLL _Pragma("GCC unroll 32")

namespace gr::tfci::kernel {

constexpr int short_lanes = sizeof(shorts) / sizeof(std::int16_t);

//! The metric of a state that the code cannot be in. No sum of it wraps.
constexpr int impossible_metric = -8000;

TFCI_INLINE shorts filled(int x) { return shorts{} + static_cast<std::uint16_t>(x); }

TFCI_INLINE shorts load(const void* from)
{
    shorts x;
    __builtin_memcpy(&x, from, sizeof(x));
    return x;
}

TFCI_INLINE void store(void* to, shorts x) { __builtin_memcpy(to, &x, sizeof(x)); }

} // namespace gr::tfci::kernel
