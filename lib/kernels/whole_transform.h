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

//! Of some weights, over the values in which each bit is 0 and 1.
struct bit_sums {
    float of[15][2];
};

//! Metrics are aligned to 64 bytes. All kernels add in the same order, so their results
//! agree to the bit.
struct whole_kernel {
    void (*transform)(const whole_plan& p, const float* inputs, float* metrics);

    //! The allowed value with the best metric. The lowest wins a tie.
    int (*best_value)(const whole_plan& p, const float* metrics);

    //! Sums exp(factor x (metric - top)) over the allowed values. A metric above top
    //! counts as 1. \p work must hold a float for each value.
    bit_sums (*weigh)(
        const whole_plan& p, const float* metrics, float top, float factor, float* work);
};

extern const whole_kernel whole_generic, whole_avx2, whole_avx512;

} // namespace gr::tfci::kernel
