// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_channel.h"
#include "codes/check.h"

#include <cmath>
#include <cstring>

namespace gr::tfci {

word_channel::word_channel(int word_bits,
                           int information_bits,
                           const simulation_settings& settings)
    : d_word_bits(word_bits),
      d_hard(settings.hard),
      d_eb_bits(settings.eb_bits == 0
                    ? information_bits
                    : check_range("eb_bits", settings.eb_bits, 0.01, 1e4))
{
    check_choice("modulation", settings.modulation, { "bpsk", "qpsk", "8psk" });
    if (settings.modulation != "bpsk")
        d_modulation.emplace(settings.modulation);
    const int symbol_bits = d_modulation ? d_modulation->bits() : 1;
    d_word_symbols = (word_bits + symbol_bits - 1) / symbol_bits;

    d_fading = fading_of(settings);
    for (int i = 0; d_fading && i < d_word_symbols; ++i)
        d_slot_of_symbol.push_back(i * d_fading->slots_per_word() / d_word_symbols);
}

float word_channel::noise_power(double ebn0_db) const
{
    const double eb = d_word_symbols / d_eb_bits;
    return static_cast<float>(eb * std::pow(10, -ebn0_db / 10));
}

int word_channel::padded_bits() const
{
    return d_word_symbols * (d_modulation ? d_modulation->bits() : 1);
}

void word_channel::resize(batch& at, int words) const
{
    at.words = words;
    at.bits.resize(words * padded_bits());
    at.soft.resize(words * padded_bits());
    at.gain.assign(words * d_word_symbols, 1);
    for (auto* complex : { &at.symbols, &at.noise, &at.channel })
        complex->resize(d_modulation ? words * d_word_symbols : 0);
}

void word_channel::send(random_source& random, float noise_power, batch& at) const
{
    if (d_fading)
        fade(random, at);
    if (d_modulation)
        send_symbols(random, noise_power, at);
    else
        send_bpsk(random, noise_power, at);
}

//! The receiver knows the channel, so only the size of its gain matters.
void word_channel::fade(random_source& random, batch& at) const
{
    const int slots = d_fading->slots_per_word();
    at.slot_gain.resize(at.words * slots);
    d_fading->generate(random, at.words / words_per_run(), at.slot_gain.data());
    for (float& power : at.slot_gain)
        power = std::sqrt(power);
    for (int word = 0; word < at.words; ++word)
        for (int i = 0; i < d_word_symbols; ++i)
            at.gain[word * d_word_symbols + i] =
                at.slot_gain[word * slots + d_slot_of_symbol[i]];
}

void word_channel::send_bpsk(random_source& random, float noise_power, batch& at) const
{
    const float deviation = std::sqrt(noise_power / 2);
    float* soft = at.soft.data();
    const float* gain = at.gain.data();
    const std::uint8_t* bits = at.bits.data();
    random.normal(soft, at.soft.size());
    for (std::size_t i = 0, count = at.soft.size(); i < count; ++i) {
        const int level = (bits[i] == 1 ? 1 : 0) - (bits[i] == 0 ? 1 : 0); // DTX is 0.
        // The receiver weighs each noisy sample by its gain, as maximum likelihood asks.
        soft[i] = gain[i] * (gain[i] * static_cast<float>(level) + deviation * soft[i]);
    }
}

void word_channel::send_symbols(random_source& random, float noise_power, batch& at) const
{
    // A word that does not fill its last symbol is padded with zeros. The words move
    // apart in place, so the last one moves first.
    const int n = d_word_bits, padded = padded_bits();
    for (int word = at.words - 1; word >= 0 && padded > n; --word) {
        std::memmove(&at.bits[word * padded], &at.bits[word * n], n);
        std::fill_n(&at.bits[word * padded + n], padded - n, 0);
    }
    const std::size_t count = at.symbols.size();
    d_modulation->map(at.bits.data(), at.symbols.data(), count);
    random.normal(reinterpret_cast<float*>(at.noise.data()), 2 * count);
    const float deviation = std::sqrt(noise_power / 2);
    for (std::size_t i = 0; i < count; ++i) {
        at.symbols[i] = at.gain[i] * at.symbols[i] + deviation * at.noise[i];
        at.channel[i] = at.gain[i];
    }
}

void word_channel::demodulate(float noise_power, batch& at) const
{
    if (d_modulation) {
        d_modulation->demap(at.symbols.data(), at.channel.data(), noise_power,
                            at.soft.data(), at.symbols.size());
        // Drops the soft bits of the padding that send_symbols() added.
        const int n = d_word_bits, padded = padded_bits();
        for (int word = 1; word < at.words && padded > n; ++word)
            std::memmove(&at.soft[word * n], &at.soft[word * padded], n * sizeof(float));
    }
    if (d_hard)
        for (float& x : at.soft)
            x = std::copysign(1.0F, x);
}

float word_channel::llr_scale(float noise_power) const
{
    return d_modulation || d_hard ? 1 : 4 / noise_power;
}

} // namespace gr::tfci
