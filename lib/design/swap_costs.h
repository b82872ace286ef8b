// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packed_code.h"

namespace gr::tfci {

/*!
 * What a code would cost after any one swap of a sent bit for another.
 *
 * A word of weight w costs 8^-w, and a code costs the sum over its non-zero words. A swap
 * multiplies each term by a factor that depends only on the word's two swapped bits, and
 * each of those is a parity of the word's value. A sum of the terms that is signed by a
 * parity is an output of their Hadamard transform. So one transform prices every swap.
 */
class swap_costs
{
public:
    //! Takes the weight of each value's word, and transforms the words' costs.
    void assign(const std::vector<std::int16_t>& weights);

    //! The cost once a bit with the generator column \p out gives way to one with \p in.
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
