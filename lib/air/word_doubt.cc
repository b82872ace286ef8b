// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_doubt.h"
#include "samples.h"

namespace gr::tfci::air {

void latest_words::add(float value)
{
    d_values.push_back(value);
    if (d_values.size() > d_most)
        d_values.pop_front();
}

std::optional<float> latest_words::median() const
{
    if (d_values.size() < 3)
        return std::nullopt;
    return median_of(std::vector(d_values.begin(), d_values.end()));
}

bool is_beyond_doubt(const std::vector<float>& metrics, int value, double weight)
{
    constexpr double most_error_chance = 1e-4;
    // In nats. 1024 terms under its negative add up to far less than that chance.
    constexpr double most_log_ratio = 20;
    double odds = 0; // The sum of the likelihoods, where that of the value is 1.
    for (const float metric : metrics)
        if (const double log_ratio = weight * (metric - metrics[value]);
            log_ratio > -most_log_ratio)
            odds += std::exp(std::min(most_log_ratio, log_ratio));
    return 1 - 1 / odds < most_error_chance;
}

} // namespace gr::tfci::air
