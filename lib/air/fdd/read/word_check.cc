// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_check.h"
#include "bit_score.h"

#include <numeric>
#include <utility>

namespace gr::tfci::air::fdd {
namespace {

//! Eb is a tenth of a word's energy, whatever its code, and the soft bits' sums are 2
//! E/N0.
constexpr float sums_a_bit_snr = 2 * 10;
//! Two words whose difference has this 2 E/N0 are confused once in 10^10: Q(sqrt(40)).
constexpr double safe_snr = 40;
//! A word is whole if fades leave it this share of its code's distance. Tuned on
//! dropouts.
constexpr double whole_distance_share = 0.2;
//! A slot with less than this share of the mean weight, 13 dB down, is erased.
constexpr double least_weight_share = 0.05;
//! Two strong words may only have helped a weak link to lock.
constexpr int least_strong_words = 3;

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
    const double least_weight = least_weight_share * mean_of(bits.weight);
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
    d_bit_snrs.clear();
    d_last_noise.clear();
}

word_check::verdict word_check::judge(const weighted_bits& bits)
{
    const reading word(bits, d_decoder);
    const bool is_repeat = repeats_the_last_noise(word);
    if (word.is_valid && d_is_sure_of_code) {
        if (word.is_another_word())
            return { reason::no_codeword, word.value };
        // A barely valid word in the last frame's noise is likely a repeated false alarm.
        if (is_repeat && !d_strict_decoder.decode(bits.soft).valid[0])
            return { reason::repeated_noise, word.value };
    }
    const auto doubt =
        has_one_reading(word) ? std::nullopt : std::optional(reason::ambiguous);
    if (!word.is_valid)
        return { doubt, std::nullopt };
    // The first words are remembered only if trusted. Otherwise a silent channel's false
    // alarms would make the link look weak, and on a weak link they would pass.
    if (!doubt || d_bit_snrs.median()) {
        d_amplitudes.add(static_cast<float>(word.amplitude));
        d_bit_snrs.add(static_cast<float>(word.amplitude * word.correlation) /
                       sums_a_bit_snr);
    }
    return { doubt, word.value };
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

bool word_check::has_one_reading(const reading& word) const
{
    if (d_min_distance == 0) // Some words are alike, and the user has chosen that.
        return true;
    const weighted_bits sure = cautious(word.bits);
    const double least_weight = distance(sure.weight);
    const double even_weight = mean_of(word.bits.weight) * d_min_distance;
    const bool is_whole = least_weight > whole_distance_share * even_weight;
    if (is_whole && !is_strong_link(word))
        return true;
    // If a word of the usual amplitude would have been clear, the channel is surely
    // silent. With no words to go by, the channel is taken to be as strong as the pilot.
    const double usual = d_amplitudes.median().value_or(M_SQRT1_2);
    if (!word.is_valid && usual * usual * least_weight >= safe_snr)
        return true;
    return is_beyond_doubt(d_decoder.correlations(sure.soft), word.value, word.amplitude);
}

bool word_check::is_strong_link(const reading& word) const
{
    // With too few words to go by, the channel is taken to be as strong as the pilot.
    if (!d_bit_snrs.median())
        return sum_of(word.bits.weight) / 2 / sums_a_bit_snr > strong_bit_snr;
    const std::deque<float>& snrs = d_bit_snrs.values();
    const auto strong = std::count_if(snrs.begin(), snrs.end(),
                                      [](float snr) { return snr > strong_bit_snr; });
    return strong >= least_strong_words && d_bit_snrs.median() > strong_bit_snr;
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

} // namespace gr::tfci::air::fdd
