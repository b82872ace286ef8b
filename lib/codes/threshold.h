// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::tfci {

/*!
 * For each count of non-zero inputs from 0 to \p length, the confidence that a valid
 * word must exceed. Gaussian noise exceeds it for any of \p values codewords with a
 * probability of at most \p false_alarm. A word with fewer non-zero inputs than its
 * \p bits information bits is never valid.
 */
std::vector<float>
validity_thresholds(int length, int bits, int values, double false_alarm);

} // namespace gr::tfci
