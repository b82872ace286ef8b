// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio_link.h"
#include "codes/check.h"

#include <volk/volk_alloc.hh>

#include <cmath>
#include <cstring>

namespace gr::tfci {

//! One batch of words, at each stage of the link.
struct radio_link::buffers {
    volk::vector<std::uint8_t> bits;
    volk::vector<float> slot_gain, gain, soft;
    volk::vector<tdd_symbols::symbol> symbols, noise, channel;
};

radio_link::radio_link(scheme coding, const simulation_settings& settings)
    : d_scheme(std::move(coding)),
      d_hard(settings.hard),
      d_decodes_symbols(settings.symbols),
      d_eb_bits(settings.eb_bits == 0
                    ? d_scheme.k()
                    : check_range("eb_bits", settings.eb_bits, 0.01, 1e4))
{
    check_choice("modulation", settings.modulation, { "bpsk", "qpsk", "8psk" });
    if (settings.modulation != "bpsk")
        d_modulation.emplace(settings.modulation);
    if (d_decodes_symbols && !d_modulation)
        refuse("modulation", "'bpsk'", "qpsk or 8psk to decode symbols");
    if (d_decodes_symbols && d_hard)
        throw std::invalid_argument("symbols cannot be decoded with hard decisions");
    if (d_decodes_symbols && !d_scheme.is_one_code())
        throw std::invalid_argument(
            "only one code can be decoded from symbols, and not a pair or a field");
    const int symbol_bits = d_modulation ? d_modulation->bits() : 1;
    d_symbols = (d_scheme.n() + symbol_bits - 1) / symbol_bits;

    d_fading = fading_of(settings);
    for (int i = 0; d_fading && i < d_symbols; ++i)
        d_slot_of_symbol.push_back(i * d_fading->slots_per_word() / d_symbols);
}

tally radio_link::send(random_source& random, double ebn0_db, int words) const
{
    // A symbol has the energy 1, so Eb is d_symbols / d_eb_bits, and this is N0.
    const auto noise_power =
        static_cast<float>(d_symbols / d_eb_bits * std::pow(10, -ebn0_db / 10));
    const std::size_t symbols = scheme::batch * d_symbols;
    const std::size_t bits = symbols * (d_modulation ? d_modulation->bits() : 1);
    thread_local buffers at;
    at.bits.resize(bits);
    at.soft.resize(bits);
    at.gain.assign(symbols, 1);
    for (auto* complex : { &at.symbols, &at.noise, &at.channel })
        complex->resize(d_modulation ? symbols : 0);

    tally counted{ static_cast<std::uint64_t>(words) };
    const int run = words_per_run();
    for (; words > 0; words -= scheme::batch) {
        const auto sent = d_scheme.send(random, at.bits.data());
        if (d_fading)
            fade(random, at);
        if (d_modulation)
            send_symbols(random, noise_power, at);
        else
            send_bpsk(random, noise_power, at);

        const auto wrong = find_wrong(sent, noise_power, at);
        // A whole batch is always sent, but only the words that were asked for count.
        const int used = std::min(words, scheme::batch);
        for (int first = 0; first < used; first += run) {
            const auto errors = std::count(
                wrong.begin() + first, wrong.begin() + std::min(first + run, used), true);
            counted.errors += errors;
            counted.squares += errors * errors;
        }
    }
    return counted;
}

//! The receiver knows the channel, so only the size of its gain matters.
void radio_link::fade(random_source& random, buffers& at) const
{
    const int slots = d_fading->slots_per_word();
    at.slot_gain.resize(scheme::batch * slots);
    d_fading->generate(random, scheme::batch / words_per_run(), at.slot_gain.data());
    for (float& power : at.slot_gain)
        power = std::sqrt(power);
    for (int word = 0; word < scheme::batch; ++word)
        for (int i = 0; i < d_symbols; ++i)
            at.gain[word * d_symbols + i] =
                at.slot_gain[word * slots + d_slot_of_symbol[i]];
}

void radio_link::send_bpsk(random_source& random, float noise_power, buffers& at) const
{
    const float deviation = std::sqrt(noise_power / 2);
    float* soft = at.soft.data();
    const float* gain = at.gain.data();
    const std::uint8_t* bits = at.bits.data();
    random.normal(soft, at.soft.size());
    // The receiver weighs each noisy sample by its gain, as maximum likelihood asks.
    for (std::size_t i = 0, count = at.soft.size(); i < count; ++i)
        soft[i] = gain[i] *
                  (gain[i] * static_cast<float>(2 * bits[i] - 1) + deviation * soft[i]);
}

void radio_link::send_symbols(random_source& random, float noise_power, buffers& at) const
{
    // A word that does not fill its last symbol is padded with zeros. The words move
    // apart in place, so the last one moves first.
    const int n = d_scheme.n(), padded = d_symbols * d_modulation->bits();
    for (int word = scheme::batch - 1; word >= 0 && padded > n; --word) {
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

std::array<bool, scheme::batch>
radio_link::find_wrong(const scheme::choices& sent, float noise_power, buffers& at) const
{
    if (d_modulation) {
        if (d_decodes_symbols)
            return d_scheme.check_symbols(sent, at.symbols.data(), at.channel.data(),
                                          d_modulation->name());
        const int n = d_scheme.n(), padded = d_symbols * d_modulation->bits();
        d_modulation->demap(at.symbols.data(), at.channel.data(), noise_power,
                            at.soft.data(), at.symbols.size());
        // Drops the soft bits of the padding that send_symbols() added.
        for (int word = 1; word < scheme::batch && padded > n; ++word)
            std::memmove(&at.soft[word * n], &at.soft[word * padded], n * sizeof(float));
    }
    if (d_hard)
        for (float& x : at.soft)
            x = std::copysign(1.0F, x);
    return d_scheme.check(sent, at.soft.data());
}

} // namespace gr::tfci
