// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::tfci::kernel {

//! The metrics are laid out in rows of this many values. The transform's first four
//! stages work within a row.
constexpr int row_values = 16;

/*!
 * Every value's metric for one word, by one Hadamard transform of all 2^k points.
 *
 * A bit of any linear code is the parity of the value AND that bit's column of the
 * generator. So if each input is put on the point that its column names, output v of the
 * transform is the metric of value v.
 *
 * The inputs are few, so the first four stages are a table of signs: each input adds one
 * signed row of 16 to the metrics. The other stages work on whole vectors.
 * posterior_decoder and symbol_decoder use this transform, through all_metrics.
 */
struct whole_plan {
    int inputs;
    //! 2^k, or row_values if that is more.
    int values;
    const int* point;  //!< [inputs]
    const float* bias; //!< [values], aligned to 64 bytes: 0, or minus infinity for a
                       //!< value that is not allowed
};

//! of[i][b] is the sum of the weights of the values whose bit i equals b.
struct bit_sums {
    float of[15][2];
};

//! Metrics are aligned to 64 bytes. All kernels add in the same order, so their results
//! agree to the bit.
struct whole_kernel {
    void (*transform)(const whole_plan& p, const float* inputs, float* metrics);

    //! The allowed value with the best metric. The lowest wins a tie.
    int (*best_value)(const whole_plan& p, const float* metrics);

    //! Sums the weights exp(factor x (metric - top)) of the allowed values. A metric
    //! above \p top has the weight 1. \p work must hold a float for each value.
    bit_sums (*weigh)(
        const whole_plan& p, const float* metrics, float top, float factor, float* work);
};

extern const whole_kernel whole_generic, whole_avx2, whole_avx512;

} // namespace gr::tfci::kernel
