// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::tfci::air {

/*!
 * The frame offsets at which a code is silent in a frame's last 12 bits alone, as a PICH
 * is (TS 25.211 5.3.3.10). It is empty if the code is no PICH, as far as noise can tell.
 *
 * \p levels has a mean for each symbol of the P-CPICH's frame, which is 0 in silence.
 */
std::vector<int> pich_offsets(const std::vector<float>& levels);

} // namespace gr::tfci::air
