// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

#include <random>

namespace bench {

inline std::vector<short> random_values(const gr::tfci::code& code, std::size_t words)
{
    std::mt19937 random(1);
    std::vector<short> values(words);
    for (short& value : values)
        value = static_cast<short>(random() % (1U << code.k()));
    return values;
}

//! Random words at an Eb/N0 of 4 dB, times \p signal.
inline std::vector<float>
noisy_words(const gr::tfci::code& code, std::size_t words, float signal = 1)
{
    std::mt19937 random(2);
    std::normal_distribution<float> noise(
        0, std::sqrt(static_cast<float>(code.n()) /
                     (2 * 2.512F * static_cast<float>(code.k()))));
    std::vector<float> soft;
    for (const std::uint8_t bit : code.encode(random_values(code, words)))
        soft.push_back((bit ? signal : -signal) + noise(random));
    return soft;
}

} // namespace bench
