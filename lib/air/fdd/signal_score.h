// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>

namespace gr::tfci::air::fdd {

//! The log-likelihood of a complex Gaussian with this SNR, against noise of power 1.
inline double signal_score(double power, double snr)
{
    return power * snr / (1 + snr) - std::log1p(snr);
}

} // namespace gr::tfci::air::fdd
