// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packed_code.h"

namespace gr::tfci {

/*!
 * What some sent bits would cost after any one swap. The cost is a sum over the words,
 * and a swap multiplies each term by a factor that depends on two parities of its value.
 * So one Hadamard transform of the terms prices every swap.
 */
class swap_costs
{
public:
    //! From the weight of each value's word.
    void assign(const std::vector<std::int16_t>& weights);

    //! With a bit of one column taken out, and one of the other put in.
    double after_swap(int out, int in) const
    {
        // A 1 that goes multiplies a term by 8, and one that comes divides it by 8. Each
        // factor is written as mean + swing x (-1)^bit, so the sums over the words are
        // outputs of the transform.
        constexpr double out_mean = 4.5, out_swing = -3.5, in_mean = 0.5625,
                         in_swing = 0.4375;
        return out_mean * (in_mean * d_spectrum[0] + in_swing * d_spectrum[in]) +
               out_swing * (in_mean * d_spectrum[out] + in_swing * d_spectrum[out ^ in]);
    }

private:
    std::vector<double> d_spectrum;
};

} // namespace gr::tfci
