// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_check.h"
#include "bit_score.h"

#include <numeric>
#include <utility>

namespace gr::tfci::air::fdd {
namespace {

constexpr std::size_t remembered_words = 128;
//! A word's 2 E/N0 at an Eb/N0 of 11 dB for 10 bits, where errors have long ceased.
constexpr double strong_snr = 2 * 10 * 12.6;
constexpr std::size_t least_known_words = 3;
//! Two words whose difference has this 2 E/N0 are confused once in 10^10: Q(sqrt(40)).
constexpr double safe_snr = 40;
constexpr double most_error_chance = 1e-4;

std::vector<int> nonzero_values(const code& tfci_code)
{
    std::vector<int> values((1U << tfci_code.k()) - 1);
    std::iota(values.begin(), values.end(), 1);
    return values;
}

double mean_of(const std::vector<float>& values)
{
    return sum_of(values) / static_cast<double>(values.size());
}

//! Lowers the weights beside a dropout. Its edge lies somewhere between two pilots, so no
//! slot keeps more than twice a neighbour's weight. A slot far under the mean is erased,
//! since its gain is only the estimate's error.
weighted_bits cautious(const weighted_bits& bits)
{
    const std::size_t count = bits.soft.size(), slot_bits = count / frame_slots;
    const double least_weight = mean_of(bits.weight) / 20;
    weighted_bits out = bits;
    for (std::size_t i = 0; i < count; ++i) {
        float& weight = out.weight[i];
        // Ordinary fading changes less than this from slot to slot.
        constexpr float allowed_change = 2;
        if (i >= slot_bits)
            weight = std::min(weight, allowed_change * bits.weight[i - slot_bits]);
        if (i + slot_bits < count)
            weight = std::min(weight, allowed_change * bits.weight[i + slot_bits]);
        if (weight < least_weight)
            weight = 0;
        out.soft[i] *= weight > 0 ? weight / bits.weight[i] : 0;
    }
    return out;
}

} // namespace

//! Soft bits, and what they decode to.
struct word_check::reading {
    reading(const weighted_bits& received, const decoder& decoder)
        : bits(whitened(received))
    {
        // As the user's decoder will take them, which knows nothing of the noise.
        const decoded found = decoder.decode(received.soft);
        value = found.value[0];
        is_valid = found.valid[0];
        for (const std::uint8_t bit : decoder.code().encode(found.value))
            signs.push_back(bit ? 1.0F : -1.0F);
        correlation =
            std::inner_product(signs.begin(), signs.end(), bits.soft.begin(), 0.0);
        amplitude = std::max(0.0, correlation / (sum_of(bits.weight) + 1e-20));
    }

    bool is_another_word() const
    {
        constexpr float worst_bit_score = -10; // Two of 30 clean bits may be wrong.
        float score = 0;
        for (std::size_t i = 0; i < signs.size(); ++i)
            score += bit_score(static_cast<float>(amplitude) * signs[i] * bits.soft[i],
                               worst_bit_score);
        return is_no_codeword(score, static_cast<int>(signs.size()));
    }

    weighted_bits bits;
    int value;
    bool is_valid;
    std::vector<float> signs;
    double correlation;
    double amplitude;
};

word_check::word_check(const code& tfci_code, bool is_sure_of_code)
    : d_decoder(tfci_code),
      d_strict_decoder(tfci_code, {}, 1e-6),
      d_nonzero_decoder(tfci_code, nonzero_values(tfci_code)),
      d_min_distance(tfci_code.min_distance()),
      d_is_sure_of_code(is_sure_of_code)
{
}

void word_check::reset()
{
    d_amplitudes.clear();
    d_snrs.clear();
}

word_check::verdict word_check::judge(const weighted_bits& bits)
{
    const reading word(bits, d_decoder);
    const bool is_repeat = repeats_the_last_noise(word);
    if (!word.is_valid)
        return { is_beyond_doubt(word), std::nullopt };
    if (d_is_sure_of_code &&
        (word.is_another_word() ||
         (is_repeat && !d_strict_decoder.decode(bits.soft).valid[0])))
        return { false, word.value };
    const bool is_trusted = is_beyond_doubt(word);
    // A silent channel's false alarms must not make it a weak link.
    if (is_trusted || d_snrs.size() >= least_known_words)
        remember_level(word);
    return { is_trusted, word.value };
}

//! Pilots repeat every frame. If what they leak looks valid once, it does so for ever.
bool word_check::repeats_the_last_noise(const reading& word)
{
    std::vector<float> noise = word.bits.soft;
    for (std::size_t i = 0; i < noise.size(); ++i)
        noise[i] -=
            static_cast<float>(word.amplitude) * word.signs[i] * word.bits.weight[i];
    const std::vector<float> last = std::exchange(d_last_noise, noise);
    const auto product = [](const std::vector<float>& a, const std::vector<float>& b) {
        return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    };
    constexpr double least_deviations = 4;
    return product(last, noise) >
           least_deviations * std::sqrt(product(last, last) * product(noise, noise) /
                                        static_cast<double>(noise.size()));
}

void word_check::remember_level(const reading& word)
{
    d_amplitudes.push_back(word.amplitude);
    d_snrs.push_back(word.amplitude * word.correlation);
    if (d_snrs.size() > remembered_words) {
        d_amplitudes.pop_front();
        d_snrs.pop_front();
    }
}

bool word_check::is_beyond_doubt(const reading& word) const
{
    if (d_min_distance == 0) // Some words are alike, and the user has chosen that.
        return true;
    const weighted_bits sure = cautious(word.bits);
    const double least_weight = distance(sure.weight);
    const auto is_safe_at = [&](double amplitude) {
        return amplitude * amplitude * least_weight >= safe_snr;
    };
    const bool is_whole = least_weight > mean_of(word.bits.weight) * d_min_distance / 5;
    if (is_safe_at(word.amplitude) || (is_whole && !is_strong_link(word)))
        return true;
    // A word would have been clear here, so the channel is silent.
    if (!word.is_valid &&
        is_safe_at(d_amplitudes.empty() ? M_SQRT1_2 : median_of(d_amplitudes)))
        return true;
    return error_chance(sure.soft, word.value, word.amplitude) < most_error_chance;
}

bool word_check::is_strong_link(const reading& word) const
{
    // With too few words to go by, the channel is taken to be about as
    // strong as the pilot.
    if (d_snrs.size() < least_known_words)
        return sum_of(word.bits.weight) / 2 > strong_snr;
    const auto strong = static_cast<std::size_t>(std::count_if(
        d_snrs.begin(), d_snrs.end(), [](double snr) { return snr > strong_snr; }));
    return strong >= least_known_words && 2 * strong > d_snrs.size();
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

//! The chance that \p value was not sent: 1 less its share of all values' likelihoods.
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
