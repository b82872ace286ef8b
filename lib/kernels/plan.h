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
 * All that a pass needs. Inputs are summed onto 2^stages points, signed by a mask
 * and Hadamard transformed. Output w under mask m is the metric of the value
 * m * mask_step + w * walsh_step, and its negative that of this value + ones_step.
 */
struct plan {
    int inputs;
    bool has_repeats; //!< whether two inputs lie on one point
    int stages;
    int walsh_step;
    int ones_step; //!< 0 without the all-ones word
    int mask_step;
    int masks; //!< every sum of masks, the empty one included
    int rows;  //!< the bits of a value
    int first_mask_row;
    float input_sign;
    candidates mode;
    const int* point;            //!< [inputs]
    const std::uint8_t* flips;   //!< [masks][points], 1 where the mask negates
    const std::uint8_t* allowed; //!< [values]
    const int* live_masks;       //!< those with an allowed value, ascending
    int live_mask_count;
    //! [non-zero inputs], the confidence that a valid word passes
    const float* thresholds;

    // The same facts as the fused kernel reads them; null where it does not apply.
    const std::uint64_t* row_bits;     //!< [rows], the points that each row negates
    const std::uint64_t* allowed_bits; //!< [masks][plus, minus]
    const float* caps; //!< [masks][points][plus, minus], infinities that hide a value
    //! The caps in 16 bits, each in both halves of its entry. Null without masks.
    const std::uint32_t* short_caps;
    const std::uint32_t* short_row_bits; //!< [rows][4], each 16 of row_bits twice
    int margin; //!< the most by which rounding to 16 bits can change a lead
    const std::uint16_t* quad_offsets; //!< [masks][4][points / 4], in quad_units
};

//! quad_offsets count entries times this, the size of the narrowest vector.
constexpr int quad_unit = 16;

//! The largest transform that the fused kernel keeps in registers and one cache.
constexpr int max_fused_stages = 6;

//! The most words that a kernel takes at once.
constexpr int max_lanes = 32;

// A word's energy must lie between these for floats to hold its sums.
constexpr float least_energy = 1e-30F;
constexpr float most_energy = 1e30F;

//! In place of a value: this pass has left the word to another.
constexpr short unsettled = -1;

//! What a pass finds, one entry a word. The last two may be null.
struct results {
    short* value;
    float* confidence;
    std::uint8_t* valid;
};

/*!
 * Every pass adds in the same order (inputs as sent, then stages from bit 0 up), so
 * all agree to the bit. The lowest value wins a tie. Returns whether it may have left a
 * word unsettled, as it does one whose energy is out of range.
 */
using pass = bool(const plan& p, const float* soft, std::size_t words, results out);

pass decode_generic;
pass decode_volk;

struct fused_kernel {
    pass* in_floats;
    //! It needs plan::short_caps and whole batches, and settles only what it can prove.
    pass* rounded;
    int rounded_batch_words;
};

extern const fused_kernel fused_sse, fused_avx2, fused_avx512, fused_neon;

} // namespace gr::tfci::kernel
