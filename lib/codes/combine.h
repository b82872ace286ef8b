// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/position_map.h>

namespace gr::tfci {

/*!
 * position_map::scatter_add for soft bits, which reads them as the decoder does: NaN is
 * an erasure, and opposite infinities cancel. A word whose sums would overflow is scaled.
 */
void combine(const position_map& map, const float* in, float* out, std::size_t words);

} // namespace gr::tfci
