// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The few operations that compiler vector types lack, for the instruction set that the
// including file is built for. All have internal linkage, so none is shared.
#include <cstdint>

#if defined(__aarch64__)
#include <arm_neon.h>
#else
#include <immintrin.h>
#endif

#define TFCI_INLINE static inline __attribute__((always_inline))

namespace gr::tfci::kernel {

// load_quads takes four floats from each of rows[0], rows[4], ...; the zips interleave
// two vectors within each group of four lanes.
#if defined(__AVX512F__)

using floats = __m512;
TFCI_INLINE floats load_quads(const float* const* rows, int at)
{
    floats v = _mm512_castps128_ps512(_mm_loadu_ps(rows[0] + at));
    v = _mm512_mask_broadcast_f32x4(v, 0x00F0, _mm_loadu_ps(rows[4] + at));
    v = _mm512_mask_broadcast_f32x4(v, 0x0F00, _mm_loadu_ps(rows[8] + at));
    return _mm512_mask_broadcast_f32x4(v, 0xF000, _mm_loadu_ps(rows[12] + at));
}
// The unmasked forms draw false "uninitialized" warnings from GCC 12's own header.
TFCI_INLINE floats zip_low(floats a, floats b)
{
    return _mm512_maskz_unpacklo_ps(0xFFFF, a, b);
}
TFCI_INLINE floats zip_high(floats a, floats b)
{
    return _mm512_maskz_unpackhi_ps(0xFFFF, a, b);
}
TFCI_INLINE floats max(floats a, floats b) { return _mm512_maskz_max_ps(0xFFFF, a, b); }
TFCI_INLINE floats min(floats a, floats b) { return _mm512_maskz_min_ps(0xFFFF, a, b); }
TFCI_INLINE floats splat(float x) { return _mm512_set1_ps(x); }

#elif defined(__AVX2__)

using floats = __m256;
TFCI_INLINE floats load_quads(const float* const* rows, int at)
{
    return _mm256_loadu2_m128(rows[4] + at, rows[0] + at);
}
TFCI_INLINE floats zip_low(floats a, floats b) { return _mm256_unpacklo_ps(a, b); }
TFCI_INLINE floats zip_high(floats a, floats b) { return _mm256_unpackhi_ps(a, b); }
TFCI_INLINE floats max(floats a, floats b) { return _mm256_max_ps(a, b); }
TFCI_INLINE floats min(floats a, floats b) { return _mm256_min_ps(a, b); }
TFCI_INLINE floats splat(float x) { return _mm256_set1_ps(x); }

#elif defined(__aarch64__)

using floats = float32x4_t;
TFCI_INLINE floats load_quads(const float* const* rows, int at)
{
    return vld1q_f32(rows[0] + at);
}
TFCI_INLINE floats zip_low(floats a, floats b) { return vzip1q_f32(a, b); }
TFCI_INLINE floats zip_high(floats a, floats b) { return vzip2q_f32(a, b); }
TFCI_INLINE floats max(floats a, floats b) { return vmaxq_f32(a, b); }
TFCI_INLINE floats min(floats a, floats b) { return vminq_f32(a, b); }
TFCI_INLINE floats splat(float x) { return vdupq_n_f32(x); }

#else

using floats = __m128;
TFCI_INLINE floats load_quads(const float* const* rows, int at)
{
    return _mm_loadu_ps(rows[0] + at);
}
TFCI_INLINE floats zip_low(floats a, floats b) { return _mm_unpacklo_ps(a, b); }
TFCI_INLINE floats zip_high(floats a, floats b) { return _mm_unpackhi_ps(a, b); }
TFCI_INLINE floats max(floats a, floats b) { return _mm_max_ps(a, b); }
TFCI_INLINE floats min(floats a, floats b) { return _mm_min_ps(a, b); }
TFCI_INLINE floats splat(float x) { return _mm_set1_ps(x); }

#endif

constexpr int lanes = sizeof(floats) / sizeof(float);
using ints = std::uint32_t __attribute__((vector_size(sizeof(floats))));
constexpr std::uint32_t sign_bit = 0x80000000U;

//! Exactly a - b. As a multiply-add it runs on units that additions leave idle.
TFCI_INLINE floats difference(floats a, floats b)
{
#if defined(__AVX512F__)
    return _mm512_fmadd_ps(b, splat(-1), a);
#elif defined(__FMA__)
    return _mm256_fmadd_ps(b, splat(-1), a);
#else
    return a - b;
#endif
}

TFCI_INLINE floats abs(floats x) { return (floats)((ints)x & ~sign_bit); }

} // namespace gr::tfci::kernel
