// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_check.h"

#include <numeric>

namespace gr::tfci::air::fdd {
namespace {

constexpr std::size_t remembered_words = 128;
//! A word's 2 E/N0 at an Eb/N0 of 11 dB for 10 bits, where errors have long ceased.
constexpr double strong_snr = 2 * 10 * 12.6;
constexpr std::size_t least_strong_words = 3;
//! Two words this far apart are confused once in 10^10.
constexpr double safe_snr = 40;
constexpr double most_error_chance = 1e-4;

std::vector<int> nonzero_values(const code& tfci_code)
{
    std::vector<int> values((1U << tfci_code.k()) - 1);
    std::iota(values.begin(), values.end(), 1);
    return values;
}

double sum_of(const std::vector<float>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0);
}

//! A dropout's edge lies somewhere between two pilots, so each slot gets no more weight
//! than its neighbours.
weighted_bits cautious(const weighted_bits& bits)
{
    const std::size_t count = bits.soft.size(), slot_bits = count / frame_slots;
    weighted_bits out = bits;
    for (std::size_t i = 0; i < count; ++i) {
        float& weight = out.weight[i];
        // Ordinary fading changes less than this from slot to slot.
        constexpr float allowed_change = 2;
        if (i >= slot_bits)
            weight = std::min(weight, allowed_change * bits.weight[i - slot_bits]);
        if (i + slot_bits < count)
            weight = std::min(weight, allowed_change * bits.weight[i + slot_bits]);
        out.soft[i] *= weight > 0 ? weight / bits.weight[i] : 0;
    }
    return out;
}

} // namespace

word_check::word_check(const code& tfci_code)
    : d_decoder(tfci_code),
      d_nonzero_decoder(tfci_code, nonzero_values(tfci_code)),
      d_min_distance(tfci_code.min_distance())
{
}

void word_check::reset()
{
    d_amplitudes.clear();
    d_snrs.clear();
}

word_check::verdict word_check::judge(const weighted_bits& bits)
{
    const decoded found = d_decoder.decode(bits.soft);
    const std::vector<std::uint8_t> word = d_decoder.code().encode(found.value);
    double correlation = 0;
    for (std::size_t i = 0; i < word.size(); ++i)
        correlation += word[i] ? bits.soft[i] : -bits.soft[i];
    const double weight = sum_of(bits.weight) + 1e-20, amplitude = correlation / weight;
    const double mean_weight = weight / static_cast<double>(word.size());

    const bool is_valid = found.valid[0] != 0;
    if (is_valid) {
        d_amplitudes.push_back(amplitude);
        d_snrs.push_back(amplitude * correlation);
        if (d_snrs.size() > remembered_words) {
            d_amplitudes.pop_front();
            d_snrs.pop_front();
        }
    }
    const auto answer = [&](bool is_trusted) {
        return verdict{ is_trusted,
                        is_valid ? std::optional<int>(found.value[0]) : std::nullopt };
    };
    if (d_min_distance == 0) // Some words are alike, and the user has chosen that.
        return answer(true);

    const weighted_bits sure = cautious(bits);
    const double least_weight = distance(sure.weight);
    const auto is_safe_at = [&](double size) {
        return size * size * least_weight >= safe_snr;
    };
    const bool is_whole = least_weight > mean_weight * d_min_distance / 5;
    const bool is_weak_link = !is_strong_link();
    if (is_safe_at(amplitude) || (is_whole && is_weak_link))
        return answer(true);
    // A word would have been clear here, so the channel is silent.
    if (!is_valid && !d_amplitudes.empty() && is_safe_at(median_of(d_amplitudes)))
        return answer(true);
    return answer(error_chance(sure.soft, found.value[0], amplitude) < most_error_chance);
}

bool word_check::is_strong_link() const
{
    const auto strong = static_cast<std::size_t>(std::count_if(
        d_snrs.begin(), d_snrs.end(), [](double snr) { return snr > strong_snr; }));
    return strong >= least_strong_words && 2 * strong > d_snrs.size();
}

//! The least weight in which two words differ: that of the lightest word but 0.
double word_check::distance(const std::vector<float>& weight) const
{
    std::vector<float> zeros(weight.size());
    std::transform(weight.begin(), weight.end(), zeros.begin(), std::negate());
    const std::vector<std::uint8_t> word =
        d_decoder.code().encode(d_nonzero_decoder.decode(zeros).value);
    return std::inner_product(word.begin(), word.end(), weight.begin(), 0.0);
}

double word_check::error_chance(const std::vector<float>& soft,
                                int value,
                                double amplitude) const
{
    const std::vector<float> correlations = d_decoder.correlations(soft);
    double odds = 0;
    for (const float correlation : correlations)
        odds += std::exp(std::min(20.0, amplitude * (correlation - correlations[value])));
    return 1 - 1 / odds;
}

} // namespace gr::tfci::air::fdd
