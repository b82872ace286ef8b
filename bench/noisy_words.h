// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

#include <random>

namespace bench {

//! Multiples of \p step.
inline std::vector<short>
random_values(const gr::tfci::code& code, std::size_t words, int step = 1)
{
    std::mt19937 random(1);
    std::vector<short> values(words);
    for (short& value : values)
        value = static_cast<short>(random() % (1U << code.k()) / step * step);
    return values;
}

//! The slowest kind of allowed set, as it leaves no mask out.
inline std::vector<int> every_third_value(const gr::tfci::code& code)
{
    std::vector<int> values;
    for (int value = 0; value < 1 << code.k(); value += 3)
        values.push_back(value);
    return values;
}

//! Random words at an Eb/N0 of 4 dB, times \p signal.
inline std::vector<float>
noisy_words(const gr::tfci::code& code, std::size_t words, float signal = 1, int step = 1)
{
    std::mt19937 random(2);
    std::normal_distribution<float> noise(
        0, std::sqrt(static_cast<float>(code.n()) /
                     (2 * 2.512F * static_cast<float>(code.k()))));
    std::vector<float> soft;
    for (const std::uint8_t bit : code.encode(random_values(code, words, step)))
        soft.push_back((bit ? signal : -signal) + noise(random));
    return soft;
}

} // namespace bench
