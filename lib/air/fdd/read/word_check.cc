// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_check.h"
#include "bit_score.h"

#include <numeric>
#include <utility>

namespace gr::tfci::air::fdd {
namespace {

constexpr std::size_t remembered_words = 128;
//! The 2 E/N0 of a word of 10 bits at an Eb/N0 of 11 dB, a ratio of 12.6. Noise alone has
//! long ceased to cause errors there.
constexpr double strong_snr = 2 * 10 * 12.6;
//! It takes this many remembered words to say how strong a link is.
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

//! Lowers the weights beside a dropout. The dropout's edge lies somewhere between two
//! pilots, so no slot keeps more than twice a neighbour's weight. A slot far under the
//! mean is erased, since its gain is only the estimate's error.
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
        // This decodes the unwhitened bits, since the user's decoder will get those.
        const decoded found = decoder.decode(received.soft);
        value = found.value[0];
        is_valid = found.valid[0];
        for (const std::uint8_t bit : decoder.code().encode(found.value))
            signs.push_back(bit ? 1.0F : -1.0F);
        correlation =
            std::inner_product(signs.begin(), signs.end(), bits.soft.begin(), 0.0);
        amplitude = std::max(0.0, correlation / (sum_of(bits.weight) + 1e-20));
    }

    //! Whether the bits are only near the decoded word, and clearly differ from it.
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
    std::vector<float> signs; // The decoded word's bits, as +1 and -1.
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
    if (d_is_sure_of_code) {
        if (word.is_another_word())
            return { false, word.value };
        // A barely valid word in the last frame's noise is likely a repeated false alarm.
        if (is_repeat && !d_strict_decoder.decode(bits.soft).valid[0])
            return { false, word.value };
    }
    const bool is_trusted = is_beyond_doubt(word);
    // The first words are remembered only if trusted. Otherwise a silent channel's false
    // alarms would make the link look weak, and on a weak link they would pass.
    if (is_trusted || d_snrs.size() >= least_known_words)
        remember_level(word);
    return { is_trusted, word.value };
}

//! Whether this frame's noise, the bits less the decoded word, correlates with the last
//! frame's. Pilots repeat every frame, so if what they leak looks valid once, it does so
//! for ever. It stores the noise for the next call.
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
    // A word is whole if it keeps over a fifth of the distance that even weights would
    // give.
    const bool is_whole = least_weight > mean_of(word.bits.weight) * d_min_distance / 5;
    if (is_safe_at(word.amplitude) || (is_whole && !is_strong_link(word)))
        return true;
    // If a word of the usual amplitude would have been clear, the channel is surely
    // silent. With no words to go by, the channel is taken to be as strong as the pilot.
    if (!word.is_valid) {
        const double usual_amplitude =
            d_amplitudes.empty() ? M_SQRT1_2 : median_of(d_amplitudes);
        if (is_safe_at(usual_amplitude))
            return true;
    }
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

//! The least total \p weight of the bits in which two codewords differ. The code is
//! linear, so that is the weight of its lightest nonzero word. A decoder finds that word,
//! if it is given soft bits that all say 0 and may not answer 0.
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
    constexpr double most_log_ratio = 20; // Keeps exp() from overflowing.
    double odds = 0;
    for (const float correlation : correlations) {
        const double log_ratio = amplitude * (correlation - correlations[value]);
        odds += std::exp(std::min(most_log_ratio, log_ratio));
    }
    return 1 - 1 / odds;
}

} // namespace gr::tfci::air::fdd
