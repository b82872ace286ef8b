// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

// Plain data only: this header is compiled once for each instruction set, so it must
// define no function that the linker could share between those objects.
namespace gr::tfci::kernel {

//! Which values may win. Each output of a transform stands for one value and, if the code
//! has the all-ones word, its negative stands for another.
enum class candidates {
    both,  //!< the all-ones word is in the code, and every value is allowed
    plus,  //!< it is not, and every value is allowed
    listed //!< only those in plan::allowed
};

//! The passes in integers, from the fastest to the one that proves the most.
enum rounding { bounds_in_8_bits, in_8_bits, in_16_bits, roundings };

/*!
 * A code and its allowed values, as the tables that a pass reads. A pass is one way to
 * decode a run of words.
 *
 * A word's inputs are summed onto 2^stages points, signed by a mask and Hadamard
 * transformed. Output w under mask m is the metric (the correlation) of the value
 * m * mask_step + w * walsh_step. Its negative is the metric of that value + ones_step.
 */
struct plan {
    int inputs;       //!< the soft bits of a word
    bool has_repeats; //!< whether two inputs lie on one point
    int stages;
    int walsh_step;
    int ones_step; //!< 0 without the all-ones word
    int mask_step;
    int masks; //!< every sum of masks, the empty one included
    int rows;  //!< the bits of a value
    int first_mask_row;
    float input_sign; //!< -1 if a positive input means 1, and 1 if it means 0
    candidates mode;
    const int* point;            //!< [inputs], the point that each input lies on
    const std::uint8_t* flips;   //!< [masks][points], 1 where the mask negates
    const std::uint8_t* allowed; //!< [values]
    const int* live_masks;       //!< the masks with an allowed value, ascending
    int live_mask_count;
    //! By the count of non-zero inputs, the confidence that a valid word must exceed.
    const float* thresholds;

    // The rest holds the same facts in the forms that the fused kernel reads. The
    // pointers are null for a code that it cannot decode.

    //! [inputs], plan::point as offsets.
    const std::uint16_t* point_offsets;
    //! A bit for each point that no input lies on.
    std::uint64_t unsent_points;
    //! [rows], a bit for each point that the row negates.
    const std::uint64_t* row_bits;
    //! [masks][plus, minus], a bit for each output whose value of that sign is allowed.
    const std::uint64_t* allowed_bits;
    //! [masks][points][plus, minus], 0 for a value that is allowed and minus infinity for
    //! one that is not. Added to the metrics, they apply the allowed set without a
    //! branch.
    const float* penalties;
    //! The same in 16 bits, each in both halves of its entry. Null without masks.
    const std::uint32_t* short_penalties;
    //! For 8 and for 16 bits, [rows][8]: row_bits in pieces of that width, each repeated
    //! to fill its entry, because a load can copy 32 bits to every lane by itself.
    const std::uint32_t* row_pieces[2];
    //! The most by which rounding the points to whole numbers can change a metric.
    float margin;
    //! [masks][4][points / 4]. A quad is four adjacent points. For each mask and each of
    //! the four outputs of the first two stages, this says which of a quad's 16 signed
    //! sums to take. See best_mask.h.
    const std::uint16_t* quad_offsets;
    //! [masks][points / 4], which of the magnitudes of a quad's first 8 sums a mask
    //! takes. The other 8 sums are their negatives.
    const std::uint16_t* magnitude_offsets;
};

//! An offset is an index times this, the bytes of the narrowest vector. A
//! wider kernel multiplies the entry by 2 or 4 to get its own offset in bytes.
constexpr int offset_unit = 16;

//! In 16 bits a metric is smaller than this, so taking this off makes it negative, and
//! does not wrap.
constexpr int short_penalty = 1 << 14;

//! The largest transform that the fused kernel keeps in registers and one cache.
constexpr int max_fused_stages = 6;

//! The most words that a kernel takes at once.
constexpr int max_lanes = 64;

// A word's energy must lie between these for floats to hold its sums.
constexpr float least_energy = 1e-30F;
constexpr float most_energy = 1e30F;

//! A pass writes this in place of a value when it leaves the word to another pass.
constexpr short unsettled = -1;

//! What a pass finds, one entry a word. The last two may be null.
struct results {
    short* value;
    float* confidence;
    std::uint8_t* valid;
};

/*!
 * Every pass adds in the same order (inputs as sent, then stages from bit 0 up), so
 * all agree to the bit. The lowest value wins a tie. A pass returns true if it may have
 * left a word unsettled, as every pass does with a word whose energy is out of range.
 */
using pass = bool(const plan& p, const float* soft, std::size_t words, results out);

pass decode_generic;
pass decode_volk;

//! Soft bits as floats, or else as bytes.
struct soft_words {
    const float* floats;
    const std::int8_t* bytes;
};

//! A word of bytes must fill one load.
constexpr int least_byte_inputs = 16;

//! A pass in integers. It needs plan::short_penalties and a multiple of \c batch_words,
//! and settles only the words whose winner it can prove.
struct rounded_kernel {
    bool (*run)(const plan& p, soft_words soft, std::size_t words, results out);
    int batch_words;
};

//! The passes of fused.cc, as built for one instruction set.
struct fused_kernel {
    pass* in_floats;
    rounded_kernel rounded[roundings];
};

extern const fused_kernel fused_sse, fused_avx2, fused_avx512, fused_neon;

} // namespace gr::tfci::kernel
