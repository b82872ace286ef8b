// SPDX-License-Identifier: GPL-3.0-or-later
// The fused searches: one word in each lane, so that a butterfly needs no shuffle. Built
// once for each instruction set, with TFCI_KERNEL as the name of its entry points.
#include "float_search.h"
#include "rounded_search.h"

namespace gr::tfci::kernel {
namespace {

//! The nested IFHT: a short code runs only the stages that it has.
template <template <int, candidates> typename Search,
          int LeastStages,
          int Stages = max_fused_stages>
bool search_nested(const plan& p, const float* soft, std::size_t words, results out)
{
    if constexpr (Stages > LeastStages)
        if (p.stages < Stages)
            return search_nested<Search, LeastStages, Stages - 1>(p, soft, words, out);
    if (p.mode == candidates::both)
        return Search<1 << Stages, candidates::both>::run(p, soft, words, out);
    if (p.mode == candidates::plus)
        return Search<1 << Stages, candidates::plus>::run(p, soft, words, out);
    return Search<1 << Stages, candidates::listed>::run(p, soft, words, out);
}

bool search_floats(const plan& p, const float* soft, std::size_t words, results out)
{
    return p.row_bits ? search_nested<float_search, 0>(p, soft, words, out)
                      : search_volk(p, soft, words, out);
}

} // namespace

const fused_kernel TFCI_KERNEL = { search_floats, search_nested<rounded_search, 3>,
                                   2 * lanes };

} // namespace gr::tfci::kernel
