// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Vectors of 8-bit numbers, with four times as many lanes as floats. Sums wrap, and abs
// reads them as signed. max and min are for magnitudes, and read them as unsigned.
#include "simd.h"

namespace gr::tfci::kernel {

using bytes = std::uint8_t __attribute__((vector_size(sizeof(floats))));
using signed_bytes = std::int8_t __attribute__((vector_size(sizeof(floats))));

TFCI_INLINE bytes max(bytes a, bytes b) { return a > b ? a : b; }
TFCI_INLINE bytes min(bytes a, bytes b) { return a < b ? a : b; }

TFCI_INLINE bytes abs(bytes x)
{
#if defined(__AVX512F__)
    return (bytes)_mm512_abs_epi8((__m512i)x);
#elif defined(__AVX2__)
    return (bytes)_mm256_abs_epi8((__m256i)x);
#elif defined(__aarch64__)
    return (bytes)vabsq_s8((int8x16_t)x);
#else
    return min(x, -x);
#endif
}

//! \p x where the flag is set, and elsewhere \p higher, which is no less. Only AVX-512
//! has a fast blend.
template <typename Flags, typename Vector>
TFCI_INLINE Vector raised_unless(Flags flags, Vector x, Vector higher)
{
#if defined(__AVX512F__)
    return flags ? x : higher;
#else
    return max(x, higher & ~(Vector)flags);
#endif
}

//! The low bytes of four vectors, as the four bytes of each 32-bit lane.
TFCI_INLINE bytes packed(const ints (&x)[4])
{
#if defined(__AVX512F__)
    // Each shuffle copies a lane's low byte into the places that its mask picks.
    const auto low =
        (__m512i)(ints{ 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12 } *
                  0x01010101U);
    auto all = (__m512i)x[0];
#pragma GCC unroll 3
    for (int i = 1; i < 4; ++i)
        all = _mm512_mask_shuffle_epi8(all, 0x1111111111111111U << i, (__m512i)x[i], low);
    return (bytes)all;
#else
    return (bytes)((paired(x[0], x[2]) & 0xFF) | (paired(x[1], x[3]) << 8));
#endif
}

//! -x where \p flips has bit number \p bit set.
TFCI_INLINE bytes negated_where(bytes x, bytes flips, int bit)
{
#if defined(__AVX512F__)
    const __mmask64 flags = _mm512_test_epi8_mask(
        (__m512i)flips, _mm512_set1_epi8(static_cast<char>(1 << bit)));
    return (bytes)_mm512_mask_sub_epi8((__m512i)x, flags, __m512i{}, (__m512i)x);
#elif defined(__AVX2__)
    // There is no shift of bytes, but only their top bits count.
    return (bytes)_mm256_sign_epi8((__m256i)x,
                                   (__m256i)((bytes)((ints)flips << (7 - bit)) | 1));
#else
    const std::uint8_t flag = 1 << bit;
    const auto all = (bytes)((flips & flag) != 0);
    return (x ^ all) - all;
#endif
}

} // namespace gr::tfci::kernel
