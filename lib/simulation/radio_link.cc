// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio_link.h"
#include "codes/check.h"

#include <algorithm>

namespace gr::tfci {

radio_link::radio_link(scheme coding, const simulation_settings& settings)
    : d_scheme(std::move(coding)),
      d_channel(d_scheme.n(), d_scheme.k(), settings),
      d_decodes_symbols(settings.symbols)
{
    if (d_decodes_symbols && !d_channel.modulation())
        refuse("modulation", "'bpsk'", "qpsk or 8psk to decode symbols");
    if (d_decodes_symbols && settings.hard)
        throw std::invalid_argument("symbols cannot be decoded with hard decisions");
    if (d_decodes_symbols && !d_scheme.is_one_code())
        throw std::invalid_argument(
            "only one code can be decoded from symbols, and not a pair or a field");
}

tally radio_link::send(random_source& random, double ebn0_db, int words) const
{
    const float noise_power = d_channel.noise_power(ebn0_db);
    thread_local word_channel::batch at;
    d_channel.resize(at, scheme::batch);

    tally counted{ static_cast<std::uint64_t>(words) };
    const int run = words_per_run();
    for (; words > 0; words -= scheme::batch) {
        const auto sent = d_scheme.send(random, at.bits.data());
        d_channel.send(random, noise_power, at);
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

std::array<bool, scheme::batch> radio_link::find_wrong(const scheme::choices& sent,
                                                       float noise_power,
                                                       word_channel::batch& at) const
{
    if (const auto& modulation = d_channel.modulation(); modulation && d_decodes_symbols)
        return d_scheme.check_symbols(sent, at.symbols.data(), at.channel.data(),
                                      modulation->name());
    d_channel.demodulate(noise_power, at);
    return d_scheme.check(sent, at.soft.data());
}

} // namespace gr::tfci
