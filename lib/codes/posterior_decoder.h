// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "all_metrics.h"
#include "check.h"

namespace gr::tfci {

inline double checked_scale(double scale)
{
    return check_range("scale", scale, 1e-30, 1e30);
}

/*!
 * Gives every value's correlation with a word of soft bits, and the probabilities that
 * follow from those.
 *
 * A value's weight is exp(scale x correlation / 2), and its probability is its share of
 * all allowed values' weights. The best value is kept apart, and the others are weighed
 * against the runner-up. So a lead of any size leaves them their precision, where beside
 * the best they would round to 0.
 */
class posterior_decoder
{
public:
    struct finding {
        float probability;
        short runner_up;
    };

    posterior_decoder(const code& code,
                      const std::vector<std::uint8_t>& allowed,
                      bool invert,
                      const std::string& kernel);

    void correlate(const float* word, float* metrics) const;

    //! \p value must be the word's best value. \p bit_llrs may be null.
    finding weigh(const float* word, double scale, short value, float* bit_llrs) const;

private:
    //! The correlations are these numbers times the unit.
    struct scaled_metrics {
        float* of;
        double unit;
    };

    bool take_ordinary(const float* word, float* inputs) const;
    scaled_metrics consistent_metrics(const float* word) const;
    double log_sum_of_half(
        const float* metrics, float top, double factor, int bit, int side) const;
    kernel::bit_sums sums_under(const float* metrics, float top, double factor) const;

    int d_bits;
    int d_n;
    float d_sign;
    all_metrics d_metrics;
};

} // namespace gr::tfci
