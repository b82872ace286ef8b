// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/check.h"

namespace gr::tfci::air {

//! Returns \p rate if it lies in the range, or within 10 ppm of it. A radio that is asked
//! for a limit may read it back rounded.
inline double check_sample_rate(double rate, double least, double most)
{
    constexpr double slack = 10e-6;
    if (rate >= least * (1 - slack) && rate <= most * (1 + slack))
        return rate;
    return check_range("sample_rate", rate, least, most);
}

} // namespace gr::tfci::air
