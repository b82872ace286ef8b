// SPDX-License-Identifier: GPL-3.0-or-later
#include "posterior_decoder.h"
#include "extreme_word.h"

#include <utility>

namespace gr::tfci {
namespace {

//! This thread's buffer for a word's \p n inputs.
float* inputs_for(int n)
{
    thread_local std::vector<float> kept;
    kept.resize(std::max<std::size_t>(kept.size(), n));
    return kept.data();
}

} // namespace

posterior_decoder::posterior_decoder(const code& code,
                                     const std::vector<std::uint8_t>& allowed,
                                     bool invert,
                                     const std::string& kernel)
    : d_bits(code.k()),
      d_n(code.n()),
      d_sign(invert ? 1.0F : -1.0F), // The transform correlates with (-1)^bit.
      d_metrics(code.k(), generator_columns(code), allowed, kernel)
{
}

//! Copies the word into \p inputs with the transform's sign. Returns whether its sums are
//! sure to be finite, which they are not with NaN, an infinity or a huge bit.
bool posterior_decoder::take_ordinary(const float* word, float* inputs) const
{
    constexpr float most = 1e30F;
    const float sign = d_sign;
    int unusual = 0;
    for (int i = 0, n = d_n; i < n; ++i) {
        inputs[i] = sign * word[i];
        unusual |= !(std::abs(word[i]) < most);
    }
    return unusual == 0;
}

void posterior_decoder::correlate(const float* word, float* metrics) const
{
    float* const inputs = inputs_for(d_n);
    if (take_ordinary(word, inputs)) {
        std::copy_n(d_metrics.transform(inputs), d_metrics.values(), metrics);
        return;
    }
    const extreme_word scale(word, d_n);
    for (int i = 0; i < d_n; ++i)
        inputs[i] = d_sign * static_cast<float>(scale.to_decide(word[i]));
    const float* const scaled = d_metrics.transform(inputs);
    for (int value = 0; value < d_metrics.values(); ++value)
        metrics[value] = static_cast<float>(scale.unscale(scaled[value]));
}

//! Every value's metric from the finite bits. An infinite bit is certain, so a value gets
//! minus infinity if it contradicts more of those than the best allowed value does.
posterior_decoder::scaled_metrics
posterior_decoder::consistent_metrics(const float* word) const
{
    float* const inputs = inputs_for(d_n);
    if (take_ordinary(word, inputs))
        return { d_metrics.transform(inputs), 1 };

    // One transform of the certain bits alone, as 1 or -1, scores each value's agreement.
    for (int i = 0; i < d_n; ++i)
        inputs[i] = std::isinf(word[i]) ? d_sign * std::copysign(1.0F, word[i]) : 0;
    const float* const counts = d_metrics.transform(inputs);
    const float most = counts[d_metrics.best_value(counts)];
    const std::vector<float> agreements(counts, counts + d_metrics.values());

    // A second transform takes the other bits.
    const extreme_word scale(word, d_n);
    for (int i = 0; i < d_n; ++i)
        inputs[i] = std::isinf(word[i])
                        ? 0
                        : d_sign * static_cast<float>(scale.to_decide(word[i]));
    float* const metrics = d_metrics.transform(inputs);
    for (int value = 0; value < d_metrics.values(); ++value)
        metrics[value] = agreements[value] < most ? -HUGE_VALF : metrics[value];
    return { metrics, scale.unscale(1) };
}

//! The sums of the weights exp(factor x (metric - top)). The factor is clamped to what a
//! float can hold.
kernel::bit_sums
posterior_decoder::sums_under(const float* metrics, float top, double factor) const
{
    thread_local value_table kept;
    value_table& work = kept;
    work.make_room(d_metrics.values());
    return d_metrics.kernel().weigh(d_metrics.plan(), metrics, top,
                                    static_cast<float>(std::clamp(factor, 1e-37, 1e37)),
                                    work.data());
}

//! The log of the summed weights of the values whose \p bit equals \p side. Beside \p top
//! they are too small for a float, so they are weighed against their own best.
double posterior_decoder::log_sum_of_half(
    const float* metrics, float top, double factor, int bit, int side) const
{
    // A value's lowest four bits are its place in a row, and its other bits pick the row.
    const bool picks_row = bit >= 4;
    const float* const bias = d_metrics.plan().bias;
    std::array<float, kernel::row_values> tops;
    tops.fill(-HUGE_VALF);
    for (int first = 0; first < d_metrics.plan().values; first += kernel::row_values)
        if (!picks_row || ((first >> bit) & 1) == side)
            for (int i = 0; i < kernel::row_values; ++i)
                tops[i] = std::max(tops[i], metrics[first + i] + bias[first + i]);
    float own_top = -HUGE_VALF;
    for (int i = 0; i < kernel::row_values; ++i)
        if (picks_row || ((i >> bit) & 1) == side)
            own_top = std::max(own_top, tops[i]);
    if (std::isinf(own_top))
        return -HUGE_VAL;
    return factor * (own_top - top) +
           std::log(sums_under(metrics, own_top, factor).of[bit][side]);
}

posterior_decoder::finding posterior_decoder::weigh(const float* word,
                                                    double scale,
                                                    short value,
                                                    float* bit_llrs) const
{
    const auto [metrics, unit] = consistent_metrics(word);
    const double factor = scale * unit / 2; // A log-likelihood is half the correlation.
    // The best value is taken out of the metrics, so that top is the runner-up's.
    const float best = std::exchange(metrics[value], -HUGE_VALF);
    const int runner_up = d_metrics.best_value(metrics);
    const float top = metrics[runner_up] + d_metrics.plan().bias[runner_up];
    if (std::isinf(top)) { // No other value is possible.
        for (int bit = 0; bit_llrs && bit < d_bits; ++bit)
            bit_llrs[bit] = (value >> bit) & 1 ? HUGE_VALF : -HUGE_VALF;
        return { 1, -1 };
    }

    // In these sums the runner-up weighs 1. Multiplied by second_share, they are on the
    // scale where the best value weighs 1.
    const kernel::bit_sums sums = sums_under(metrics, top, factor);
    const double lead = std::max(0.0, factor * (best - top)),
                 second_share = std::exp(-lead);
    for (int bit = 0; bit_llrs && bit < d_bits; ++bit) {
        // same weighs the values that share this bit with the best, and other weighs the
        // rest. Their scales differ by the lead. If other is too small for a float to
        // hold it well, its values are weighed again.
        constexpr float least_exact_sum = 1e-27F;
        const int own = (value >> bit) & 1;
        const double same = 1 + second_share * sums.of[bit][own];
        const float other = sums.of[bit][1 - own];
        const double llr =
            lead +
            (other > least_exact_sum
                 ? std::log(static_cast<float>(same / other))
                 : std::log(same) - log_sum_of_half(metrics, top, factor, bit, 1 - own));
        bit_llrs[bit] = static_cast<float>(own ? llr : -llr);
    }
    return { static_cast<float>(1 / (1 + second_share * (sums.of[0][0] + sums.of[0][1]))),
             static_cast<short>(runner_up) };
}

} // namespace gr::tfci
