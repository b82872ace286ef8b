// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_check.h"

#include <boost/math/special_functions/gamma.hpp>

namespace gr::tfci::air::tdd {
namespace {

//! A word's E/N0 for each bit at 11 dB, where errors have long ceased.
constexpr float strong_bit_snr = 12.6F;
constexpr std::size_t remembered_snrs = 64, remembered_misfits = 15,
                      least_known_words = 3;
//! Of 16 codes on one midamble, each has a quarter of its amplitude.
constexpr float least_amplitude = 0.2F;
constexpr double most_error_chance = 1e-4;
//! What is left of a symbol is noise of power 1. In the long run it is never this much.
constexpr float most_usual_misfit = 1.7F;

void remember(std::deque<float>& latest, float value, std::size_t most)
{
    latest.push_back(value);
    if (latest.size() > most)
        latest.pop_front();
}

//! The misfit of noise alone passes this in one word of 10^5, even if the noise's
//! estimate is a fifth too low.
float most_misfit(int symbols)
{
    return static_cast<float>(1.25 * boost::math::gamma_q_inv(symbols, 1e-5) / symbols);
}

} // namespace

word_check::word_check(const code& tfci_code, const tdd_symbols& modulation)
    : d_decoder(tfci_code),
      d_symbol_decoder(tfci_code, modulation),
      d_has_twins(tfci_code.min_distance() == 0),
      d_most_misfit(most_misfit(d_symbol_decoder.symbols()))
{
}

bool word_check::trusts(const equalised_frame& frame, const std::vector<float>& soft)
{
    const auto& [symbols, gains] = frame.tfci;
    const int count = d_symbol_decoder.symbols(), half = count / 2;
    const std::array burst_snrs = { energy_of(gains.data(), half),
                                    energy_of(&gains[half], half) };
    const float snr = burst_snrs[0] + burst_snrs[1];
    if (!frame.has_bursts || snr == 0)
        return false;
    remember(d_snrs, snr, remembered_snrs);

    const std::vector<float> metrics =
        d_symbol_decoder.metrics(symbols.data(), gains.data());
    const int value = strongest(metrics.data(), static_cast<int>(metrics.size()));
    const float amplitude = metrics[value] / snr;
    const float misfit = (energy_of(symbols.data(), count) - amplitude * metrics[value]) /
                         static_cast<float>(count);
    remember(d_misfits, misfit, remembered_misfits);
    // Another cell's burst can leak in, stronger than this one's midamble allows.
    const float most_amplitude = 1.3F + 4 / std::sqrt(snr);
    if (misfit > d_most_misfit || amplitude > most_amplitude || is_another_code(misfit))
        return false;

    // A burst that lies mostly on one code of 16 has the other spreading factor. Runs of
    // equal data bits look a little like that too, so a strong link gets a looser limit.
    const bool is_strong = is_strong_link(burst_snrs);
    if (frame.one_codes_share > (is_strong ? 0.5F : 0.115F))
        return false;
    if (!is_strong && std::min(burst_snrs[0], burst_snrs[1]) > snr / 20)
        return true;
    return amplitude > least_amplitude &&
           (d_has_twins || (is_beyond_doubt(metrics, std::min(1.0F, amplitude) /
                                                         std::max(1.0F, misfit)) &&
                            d_decoder.decode(soft).value[0] == value));
}

//! Some words of another code fit by chance, so the latest ones have a say.
bool word_check::is_another_code(float misfit) const
{
    const auto words = static_cast<int>(d_misfits.size());
    const auto far_off = std::count_if(d_misfits.begin(), d_misfits.end(),
                                       [&](float one) { return one > d_most_misfit; });
    constexpr int least_symbols = 100;
    return (far_off > 0 && 3 * far_off >= words) ||
           (misfit > 1 && words * d_symbol_decoder.symbols() >= least_symbols &&
            median_of(d_misfits) > most_usual_misfit);
}

bool word_check::is_strong_link(const std::array<float, 2>& burst_snrs) const
{
    const float usual = d_snrs.size() < least_known_words
                            ? 2 * std::max(burst_snrs[0], burst_snrs[1])
                            : median_of(d_snrs);
    return usual > strong_bit_snr * static_cast<float>(d_decoder.code().k());
}

//! A value's likelihood is exp(2 x amplitude x metric).
bool word_check::is_beyond_doubt(const std::vector<float>& metrics, float amplitude) const
{
    // What a dropout or a carrier step leaves is no Gaussian noise, so the
    // log-likelihoods are scaled down. A smaller factor withholds more wrong words,
    // and more right ones.
    constexpr float caution = 0.4F;
    constexpr float negligible = -20;
    const float best =
        metrics[strongest(metrics.data(), static_cast<int>(metrics.size()))];
    double odds = 0;
    for (const float metric : metrics)
        if (const float lead = 2 * caution * amplitude * (metric - best);
            lead > negligible)
            odds += std::exp(lead);
    return 1 - 1 / odds < most_error_chance;
}

} // namespace gr::tfci::air::tdd
