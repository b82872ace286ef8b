// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_check.h"

#include <boost/math/special_functions/gamma.hpp>

namespace gr::tfci::air::tdd {
namespace {

//! If 16 codes share one midamble, each has a quarter of the midamble's amplitude. This
//! limit lies a little below that.
constexpr float least_amplitude = 0.2F;
//! With the right code the misfit is noise of power 1, so the median over many words
//! stays below this.
constexpr float most_usual_misfit = 1.7F;
//! A burst with less than this share of the word's SNR, 10 dB under its due, is gone.
constexpr float least_burst_share = 0.05F;
//! Words are of another code if one in this many of the latest does not fit.
constexpr int words_a_misfit = 3;

//! Another cell's burst can leak in, and be stronger than this cell's midamble predicts.
float most_amplitude(float snr)
{
    constexpr float allowed_gain = 1.3F; // Fading moves it this far from the midamble's.
    constexpr float noise_allowance = 4; // 5.7 standard deviations.
    return allowed_gain + noise_allowance / std::sqrt(snr);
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

std::optional<reason> word_check::doubt_of(const equalised_frame& frame,
                                           const std::vector<float>& soft)
{
    const auto& [symbols, gains] = frame.tfci;
    const int count = d_symbol_decoder.symbols(), half = count / 2;
    // The noise has a power of 1, so the energy of the gains is an SNR.
    const std::array burst_snrs = { energy_of(gains.data(), half),
                                    energy_of(&gains[half], half) };
    const float snr = burst_snrs[0] + burst_snrs[1];
    if (!frame.has_bursts || snr == 0)
        return reason::no_burst;
    d_snrs.add(snr);

    const std::vector<float> metrics =
        d_symbol_decoder.metrics(symbols.data(), gains.data());
    const int value = strongest(metrics.data(), static_cast<int>(metrics.size()));
    const float amplitude = metrics[value] / snr;
    const float misfit = (energy_of(symbols.data(), count) - amplitude * metrics[value]) /
                         static_cast<float>(count);
    d_misfits.add(misfit);
    if (misfit > d_most_misfit || amplitude > most_amplitude(snr) ||
        is_another_code(misfit))
        return reason::no_codeword;

    // A burst that is read at SF 1 but lies mostly on one code was sent at SF 16. Runs of
    // equal data bits look a little like that too, so a strong link gets a looser limit.
    constexpr float most_share_if_strong = 0.5F, most_share_if_weak = 0.115F;
    const bool is_strong = is_strong_link(burst_snrs);
    const float most_share = is_strong ? most_share_if_strong : most_share_if_weak;
    if (frame.one_codes_share > most_share)
        return reason::other_sf;

    const bool is_whole =
        std::min(burst_snrs[0], burst_snrs[1]) > least_burst_share * snr;
    if (!is_strong && is_whole)
        return std::nullopt;

    const bool was_sent = amplitude > least_amplitude;
    if (!was_sent)
        return reason::no_burst;
    // What a dropout or a carrier step leaves is no Gaussian noise, so the
    // log-likelihoods are scaled down. A smaller factor withholds more wrong words,
    // and more right ones.
    constexpr float caution = 0.4F;
    // A low amplitude or a high misfit makes the metrics count for less. The next block
    // may decode the soft bits, so they must give the same value as the symbols.
    const float weight = 2 * caution * std::min(1.0F, amplitude) / std::max(1.0F, misfit);
    if (d_has_twins || (is_beyond_doubt(metrics, value, weight) &&
                        d_decoder.decode(soft).value[0] == value))
        return std::nullopt;
    return reason::ambiguous;
}

//! Some words of another code fit by chance, so the latest words are judged together.
//! They are of another code if a third of them did not fit, or if their median misfit is
//! high and this word fits worse than noise would.
bool word_check::is_another_code(float misfit) const
{
    const std::deque<float>& misfits = d_misfits.values();
    const auto words = static_cast<int>(misfits.size());
    const auto far_off = std::count_if(misfits.begin(), misfits.end(),
                                       [&](float one) { return one > d_most_misfit; });
    if (far_off > 0 && words_a_misfit * far_off >= words)
        return true;
    constexpr int least_symbols = 100;
    const bool knows_median = words * d_symbol_decoder.symbols() >= least_symbols;
    return misfit > 1 && knows_median && median_of(misfits) > most_usual_misfit;
}

//! Judges by the median SNR of the latest words. Until there are enough of them, it takes
//! a word to have twice the SNR of this word's better burst.
bool word_check::is_strong_link(const std::array<float, 2>& burst_snrs) const
{
    const float usual =
        d_snrs.median().value_or(2 * std::max(burst_snrs[0], burst_snrs[1]));
    return usual > strong_bit_snr * static_cast<float>(d_decoder.code().k());
}

} // namespace gr::tfci::air::tdd
