// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

// Plain data only: this header is compiled once for each instruction set, so it must
// define no function that the linker could share between those objects.
namespace gr::tfci::kernel {

//! Which signs of a transform output are candidates.
enum class candidates {
    both,  //!< the all-ones word is in the code, and every value is allowed
    plus,  //!< it is not, and every value is allowed
    listed //!< only those in plan::allowed
};

/*!
 * One search, ready to run. Inputs are summed onto 2^stages points, signed by a mask
 * and Hadamard transformed. Output w under mask m is the metric of the value
 * m * mask_step + w * walsh_step, and its negative that of this value + ones_step.
 */
struct plan {
    int inputs;
    int stages;
    int walsh_step;
    int ones_step; //!< 0 without the all-ones word
    int mask_step;
    int masks; //!< every sum of masks, the empty one included
    float input_sign;
    candidates mode;
    const int* point;            //!< [inputs]
    const std::uint8_t* flips;   //!< [masks][points], 1 where the mask negates
    const std::uint8_t* allowed; //!< [values]
    const int* live_masks;       //!< those with an allowed value, ascending
    int live_mask_count;

    // The same facts as the fused kernel reads them; null where it does not apply.
    const std::uint64_t* flip_bits;    //!< [masks]
    const std::uint64_t* allowed_bits; //!< [masks][plus, minus]
    const float* caps; //!< [masks][points][plus, minus], infinities that hide a value
    const std::uint16_t* quad_offsets; //!< [masks][4][points / 4], in quad_units
};

//! quad_offsets count entries times this, the size of the narrowest vector.
constexpr int quad_unit = 16;

//! The largest transform that the fused kernel keeps in registers and one cache.
constexpr int max_fused_stages = 6;

//! The widest batch that a kernel writes at once; result arrays are a multiple of it.
constexpr int max_lanes = 16;

//! What a search finds, one entry a word.
struct results {
    short* value;
    float* metric;
    float* energy;
    std::int32_t* nonzero;
};

/*!
 * Every search adds in the same order (inputs as sent, then stages from bit 0 up), so
 * all agree to the bit. The lowest value wins a tie. A word whose energy is not finite
 * gets an unspecified value.
 */
using search = void(const plan& p, const float* soft, std::size_t words, results out);

search search_generic;
search search_volk;
search search_sse;
search search_avx2;
search search_avx512;
search search_neon;

} // namespace gr::tfci::kernel
