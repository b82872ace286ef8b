// SPDX-License-Identifier: GPL-3.0-or-later
// The fused passes: one word in each lane, so that a butterfly needs no shuffle. Built
// once for each instruction set, with TFCI_KERNEL as the name of its entry points.
#include "float_pass.h"
#include "rounded_pass.h"

namespace gr::tfci::kernel {
namespace {

//! The nested IFHT: a short code runs only the stages that it has.
template <template <int, candidates> typename Pass,
          int LeastStages,
          int Stages = max_fused_stages>
bool decode_nested(const plan& p, const float* soft, std::size_t words, results out)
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

bool run_float_pass(const plan& p, const float* soft, std::size_t words, results out)
{
    return p.row_bits ? decode_nested<float_pass, 0>(p, soft, words, out)
                      : decode_volk(p, soft, words, out);
}

} // namespace

const fused_kernel TFCI_KERNEL = { run_float_pass, decode_nested<rounded_pass, 3>,
                                   2 * lanes };

} // namespace gr::tfci::kernel
