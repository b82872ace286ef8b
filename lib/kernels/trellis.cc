// SPDX-License-Identifier: GPL-3.0-or-later
// This file is built once for each instruction set, under the same rules as fused.cc, and
// once without any.
#include "turbo_pass.h"
#include "viterbi_pass.h"

#if !defined(TFCI_TRELLIS)
#define TFCI_TRELLIS trellis_generic
#endif

namespace gr::tfci::kernel {
namespace {

void viterbi(const viterbi_work& work)
{
    if (work.outputs == 2)
        viterbi_pass<0435, 0657>::run(work);
    else
        viterbi_pass<0755, 0633, 0447>::run(work);
}

} // namespace

const trellis_kernel TFCI_TRELLIS = { short_lanes, viterbi, turbo_pass };

} // namespace gr::tfci::kernel
