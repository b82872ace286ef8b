// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>

namespace gr::tfci::air::fdd {

//! The log-likelihood ratio that a value of this \p power holds a complex Gaussian signal
//! of this \p snr, and not noise alone. The noise has a power of 1.
inline double signal_score(double power, double snr)
{
    return power * snr / (1 + snr) - std::log1p(snr);
}

} // namespace gr::tfci::air::fdd
