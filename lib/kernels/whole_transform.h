// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::tfci::kernel {

//! The transform's first four stages are one row of this many signs.
constexpr int row_values = 16;

/*!
 * The Hadamard transform of a few inputs, which may lie on any of the 2^k points. Output
 * v is the metric of value v in any linear code.
 */
struct whole_plan {
    int inputs;
    //! 2^k, or row_values if that is more.
    int values;
    const int* point;  //!< [inputs]
    const float* bias; //!< [values], aligned to 64 bytes: 0, or minus infinity for a
                       //!< value that is not allowed
};

/*!
 * Writes the metrics, which are aligned to 64 bytes, and returns the best allowed value.
 * The lowest wins a tie. Every one adds in the same order, so all agree to the bit.
 */
using whole_transform = int(const whole_plan& p, const float* inputs, float* metrics);

whole_transform whole_generic;
whole_transform whole_avx2;
whole_transform whole_avx512;

} // namespace gr::tfci::kernel
