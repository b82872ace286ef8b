// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The few operations that compiler vector types lack, for the instruction set that the
// including file is built for. All have internal linkage, so that the linker cannot give
// one instruction set's copy to another.
#include <cstdint>

#if defined(__aarch64__)
#include <arm_neon.h>
#define TFCI_VECTOR "+w"
#else
#include <immintrin.h>
#define TFCI_VECTOR "+v"
#endif

#define TFCI_INLINE static inline __attribute__((always_inline))

namespace gr::tfci::kernel {

// load_quads takes four floats from each of row(first), row(first + 4), ...; the zips
// interleave two vectors within each group of four lanes; splat fills every lane.
#if defined(__AVX512F__)

using floats = __m512;
template <typename Row>
TFCI_INLINE floats load_quads(const Row& row, int first)
{
    floats v = _mm512_castps128_ps512(_mm_loadu_ps(row(first)));
    v = _mm512_mask_broadcast_f32x4(v, 0x00F0, _mm_loadu_ps(row(first + 4)));
    v = _mm512_mask_broadcast_f32x4(v, 0x0F00, _mm_loadu_ps(row(first + 8)));
    return _mm512_mask_broadcast_f32x4(v, 0xF000, _mm_loadu_ps(row(first + 12)));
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
template <typename Row>
TFCI_INLINE floats load_quads(const Row& row, int first)
{
    return _mm256_loadu2_m128(row(first + 4), row(first));
}
TFCI_INLINE floats zip_low(floats a, floats b) { return _mm256_unpacklo_ps(a, b); }
TFCI_INLINE floats zip_high(floats a, floats b) { return _mm256_unpackhi_ps(a, b); }
TFCI_INLINE floats max(floats a, floats b) { return _mm256_max_ps(a, b); }
TFCI_INLINE floats min(floats a, floats b) { return _mm256_min_ps(a, b); }
TFCI_INLINE floats splat(float x) { return _mm256_set1_ps(x); }

#elif defined(__aarch64__)

using floats = float32x4_t;
template <typename Row>
TFCI_INLINE floats load_quads(const Row& row, int first)
{
    return vld1q_f32(row(first));
}
TFCI_INLINE floats zip_low(floats a, floats b) { return vzip1q_f32(a, b); }
TFCI_INLINE floats zip_high(floats a, floats b) { return vzip2q_f32(a, b); }
TFCI_INLINE floats max(floats a, floats b) { return vmaxq_f32(a, b); }
TFCI_INLINE floats min(floats a, floats b) { return vminq_f32(a, b); }
TFCI_INLINE floats splat(float x) { return vdupq_n_f32(x); }

#else

using floats = __m128;
template <typename Row>
TFCI_INLINE floats load_quads(const Row& row, int first)
{
    return _mm_loadu_ps(row(first));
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

//! Makes the compiler read \p x from memory again. Otherwise GCC would keep what it has
//! read in registers, and spill copies of them.
template <typename T>
TFCI_INLINE void forget(T& x)
{
    asm("" : "+m"(x));
}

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

using signed_ints = std::int32_t __attribute__((vector_size(sizeof(floats))));

//! a x b + c, with one rounding or two. No result that must be exact may use it.
TFCI_INLINE floats multiply_add(floats a, floats b, floats c)
{
#if defined(__AVX512F__)
    return _mm512_fmadd_ps(a, b, c);
#elif defined(__FMA__)
    return _mm256_fmadd_ps(a, b, c);
#else
    return a * b + c;
#endif
}

//! Stores the lanes as numbers of the narrower type Item, which they must fit.
template <typename Item>
TFCI_INLINE void store_narrowed(Item* out, signed_ints x)
{
#if defined(__x86_64__) &&                                                               \
    !defined(__AVX512F__) // GCC 12 would take the lanes one by one.
    __m128i halves[2] = {};
    __builtin_memcpy(halves, &x, sizeof(x));
    __m128i narrowed = _mm_packs_epi32(halves[0], halves[1]);
    narrowed = sizeof(Item) == 1 ? _mm_packs_epi16(narrowed, narrowed) : narrowed;
#else
    // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from such an alias.
    typedef Item items __attribute__((vector_size(lanes * sizeof(Item))));
    const items narrowed = __builtin_convertvector(x, items);
#endif
    __builtin_memcpy(out, &narrowed, lanes * sizeof(Item));
}

TFCI_INLINE floats sqrt(floats x)
{
#if defined(__AVX512F__)
    return _mm512_maskz_sqrt_ps(0xFFFF, x);
#elif defined(__AVX2__)
    return _mm256_sqrt_ps(x);
#elif defined(__aarch64__)
    return vsqrtq_f32(x);
#else
    return _mm_sqrt_ps(x);
#endif
}

// AVX-512 does the next two with its mask registers. The other instruction sets would
// need a slow blend, so they compute with the flags, which are -1 where set.

//! \p x + \p step where the flag is set.
template <typename Vector, typename Flags>
TFCI_INLINE Vector added(Vector x, Flags flags, Vector step)
{
#if defined(__AVX512F__)
    return flags ? x + step : x;
#else
    return x + (step & (Vector)flags);
#endif
}

//! \p count + 1 where the flag is set.
TFCI_INLINE signed_ints counted(signed_ints count, signed_ints flags)
{
#if defined(__AVX512F__)
    return flags ? count + 1 : count;
#else
    return count - flags;
#endif
}

//! Whether any lane of a comparison's result is set.
TFCI_INLINE bool any(signed_ints flags)
{
#if defined(__AVX512F__)
    return _mm512_movepi32_mask((__m512i)flags) != 0;
#elif defined(__AVX2__)
    return _mm256_movemask_ps((floats)flags) != 0;
#elif defined(__aarch64__)
    return vmaxvq_u32((uint32x4_t)flags) != 0;
#else
    return _mm_movemask_ps((floats)flags) != 0;
#endif
}

// Vectors of 16-bit numbers, with twice as many lanes. The numbers are signed, but shorts
// is an unsigned type so that its sums may wrap. max, min and abs read it as signed.
using shorts = std::uint16_t __attribute__((vector_size(sizeof(floats))));
using signed_shorts = std::int16_t __attribute__((vector_size(sizeof(floats))));

//! Hides from the compiler how \p x was made. Otherwise GCC would rearrange the sums of
//! integers, and end with more additions.
template <typename Vector>
TFCI_INLINE Vector opaque(Vector x)
{
    asm("" : TFCI_VECTOR(x));
    return x;
}

template <typename Vector>
TFCI_INLINE Vector difference(Vector a, Vector b)
{
    return opaque(a - b);
}

#if defined(__AVX512F__)
TFCI_INLINE shorts max(shorts a, shorts b)
{
    return (shorts)_mm512_max_epi16((__m512i)a, (__m512i)b);
}
TFCI_INLINE shorts min(shorts a, shorts b)
{
    return (shorts)_mm512_min_epi16((__m512i)a, (__m512i)b);
}
TFCI_INLINE shorts abs(shorts x) { return (shorts)_mm512_abs_epi16((__m512i)x); }
#elif defined(__AVX2__)
TFCI_INLINE shorts max(shorts a, shorts b)
{
    return (shorts)_mm256_max_epi16((__m256i)a, (__m256i)b);
}
TFCI_INLINE shorts min(shorts a, shorts b)
{
    return (shorts)_mm256_min_epi16((__m256i)a, (__m256i)b);
}
TFCI_INLINE shorts abs(shorts x) { return (shorts)_mm256_abs_epi16((__m256i)x); }
#elif defined(__aarch64__)
TFCI_INLINE shorts max(shorts a, shorts b)
{
    return (shorts)vmaxq_s16((int16x8_t)a, (int16x8_t)b);
}
TFCI_INLINE shorts min(shorts a, shorts b)
{
    return (shorts)vminq_s16((int16x8_t)a, (int16x8_t)b);
}
TFCI_INLINE shorts abs(shorts x) { return (shorts)vabsq_s16((int16x8_t)x); }
#else
TFCI_INLINE shorts max(shorts a, shorts b)
{
    return (shorts)_mm_max_epi16((__m128i)a, (__m128i)b);
}
TFCI_INLINE shorts min(shorts a, shorts b)
{
    return (shorts)_mm_min_epi16((__m128i)a, (__m128i)b);
}
TFCI_INLINE shorts abs(shorts x) { return max(x, -x); }
#endif

//! Interleaves the low 16 bits of the lanes of \p even and \p odd.
TFCI_INLINE shorts paired(ints even, ints odd)
{
#if defined(__AVX512F__)
    // 0xEC is the truth table of (first operand AND third) OR second.
    return (shorts)_mm512_ternarylogic_epi32((__m512i)even, (__m512i)(odd << 16),
                                             _mm512_set1_epi32(0xFFFF), 0xEC);
#elif defined(__AVX2__)
    return (shorts)_mm256_blend_epi16((__m256i)even, (__m256i)(odd << 16), 0xAA);
#else
    return (shorts)((even & 0xFFFFU) | (odd << 16));
#endif
}

//! The lanes of \p a and \p b in turn: a0 b0 a1 b1 and so on, as two vectors.
TFCI_INLINE void interleave(shorts a, shorts b, shorts& first, shorts& second)
{
#if defined(__AVX512F__)
    constexpr shorts order = { 0,  32, 1,  33, 2,  34, 3,  35, 4,  36, 5,
                               37, 6,  38, 7,  39, 8,  40, 9,  41, 10, 42,
                               11, 43, 12, 44, 13, 45, 14, 46, 15, 47 };
    first = (shorts)_mm512_permutex2var_epi16((__m512i)a, (__m512i)order, (__m512i)b);
    second =
        (shorts)_mm512_permutex2var_epi16((__m512i)a, (__m512i)(order + 16), (__m512i)b);
#elif defined(__AVX2__)
    const __m256i low = _mm256_unpacklo_epi16((__m256i)a, (__m256i)b),
                  high = _mm256_unpackhi_epi16((__m256i)a, (__m256i)b);
    first = (shorts)_mm256_permute2x128_si256(low, high, 0x20);
    second = (shorts)_mm256_permute2x128_si256(low, high, 0x31);
#elif defined(__aarch64__)
    first = (shorts)vzip1q_u16((uint16x8_t)a, (uint16x8_t)b);
    second = (shorts)vzip2q_u16((uint16x8_t)a, (uint16x8_t)b);
#else
    first = (shorts)_mm_unpacklo_epi16((__m128i)a, (__m128i)b);
    second = (shorts)_mm_unpackhi_epi16((__m128i)a, (__m128i)b);
#endif
}

TFCI_INLINE shorts packed(const ints (&x)[2]) { return paired(x[0], x[1]); }

//! -x where \p flips has bit number \p bit set.
TFCI_INLINE shorts negated_where(shorts x, shorts flips, int bit)
{
    const shorts signs = flips << (15 - bit);
#if defined(__AVX512F__)
    return (shorts)_mm512_mask_sub_epi16((__m512i)x, _mm512_movepi16_mask((__m512i)signs),
                                         __m512i{}, (__m512i)x);
#elif defined(__AVX2__)
    return (shorts)_mm256_sign_epi16((__m256i)x, (__m256i)(signs | 1));
#else
    const auto all = (shorts)((signed_shorts)signs >> 15);
    return (x ^ all) - all;
#endif
}

//! Fills every lane with a 16-bit number that \p twice holds in both halves. The tables
//! store it so because a load can copy 32 bits to every lane by itself.
TFCI_INLINE shorts splat(std::uint32_t twice) { return (shorts)(ints{} + twice); }

} // namespace gr::tfci::kernel
