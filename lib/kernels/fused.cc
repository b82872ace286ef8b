// SPDX-License-Identifier: GPL-3.0-or-later
// The fused kernel, which masks, transforms and compares in one loop.
//
// Each lane of a vector holds a different word, so a butterfly is an addition and a
// subtraction of whole vectors, and needs no shuffle. lane_words.h moves the words into
// lanes. best_mask.h finds the best metric under each mask by maxima alone, without
// noting which output gave it. The winning mask is then transformed once more to find the
// value: in floats by float_pass.h, or in 8 or 16 bits by rounded_pass.h.
//
// All kernels add in the same order, and the build forbids the compiler to fuse a
// multiplication and an addition into one rounding. So their results agree to the bit.
//
// This file is built once for each instruction set, with TFCI_KERNEL as the name of its
// entry points. It and its headers must call no inline function with external linkage,
// since the linker could give the AVX-512 copy to an older CPU.
#include "float_pass.h"
#include "rounded_pass.h"

namespace gr::tfci::kernel {
namespace {

//! Picks the instance of Pass for the plan's stages and mode. This is the nested inverse
//! fast Hadamard transform (IFHT): a short code runs only the stages that it has.
template <template <int, candidates> typename Pass,
          int LeastStages,
          int Stages = max_fused_stages,
          typename Soft>
bool decode_nested(const plan& p, Soft soft, std::size_t words, results out)
{
    if constexpr (Stages > LeastStages)
        if (p.stages < Stages)
            return decode_nested<Pass, LeastStages, Stages - 1>(p, soft, words, out);
    if (p.mode == candidates::both)
        return Pass<1 << Stages, candidates::both>::run(p, soft, words, out);
    if (p.mode == candidates::plus)
        return Pass<1 << Stages, candidates::plus>::run(p, soft, words, out);
    return Pass<1 << Stages, candidates::listed>::run(p, soft, words, out);
}

//! A code that the fused kernel cannot decode has no row_bits, and goes to VOLK.
bool run_float_pass(const plan& p, const float* soft, std::size_t words, results out)
{
    return p.row_bits ? decode_nested<float_pass, 0>(p, soft, words, out)
                      : decode_volk(p, soft, words, out);
}

template <rounding Kind>
struct rounded {
    template <int Points, candidates Mode>
    struct pass {
        static constexpr auto run = run_rounded<Kind, Points, Mode>;
    };
    // It serves only codes with masks, which here have at least 3 stages.
    static constexpr rounded_kernel kernel = { decode_nested<pass, 3>,
                                               (Kind == in_16_bits ? 2 : 4) * lanes };
};

} // namespace

const fused_kernel TFCI_KERNEL = { run_float_pass,
                                   { rounded<bounds_in_8_bits>::kernel,
                                     rounded<in_8_bits>::kernel,
                                     rounded<in_16_bits>::kernel } };

} // namespace gr::tfci::kernel
