// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>

namespace gr::tfci::air::fdd {

constexpr auto ln2 = static_cast<float>(M_LN2);

/*!
 * The log-likelihood that a received bit is the expected one, against a random one:
 * ln(2 / (1 + e^-L)) for the log-likelihood ratio L in the expected bit's favour. However
 * clean the signal, a burst can flip a bit, so no bit scores under \p worst.
 */
inline float bit_score(float half_llr, float worst)
{
    // With h = L / 2, the score is h - |h| + ln 2 - ln(1 + e^(-2|h|)). A cubic stands in
    // for the last term. It has the same value and slope at 0, and the same limit.
    const float size = std::abs(half_llr), rest = std::max(0.0F, 1 - size / (3 * ln2));
    return std::max(worst, half_llr - size + ln2 * (1 - rest * rest * rest));
}

/*!
 * Whether bits with this sum of scores are clearly no codeword. A received codeword sums
 * to over 0 in any noise, and so does noise alone. Only clear bits that contradict the
 * decoded word give a sum well under 0.
 */
inline bool is_no_codeword(float score, int bits)
{
    // A wider margin would withhold fewer true words, and pass more of another code.
    return score < -4 - 0.05F * static_cast<float>(bits);
}

} // namespace gr::tfci::air::fdd
