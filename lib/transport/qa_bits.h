// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace gr::tfci::qa {

using bits = std::vector<std::uint8_t>;

inline bits bits_of(const std::string& digits)
{
    bits found;
    for (const char digit : digits)
        found.push_back(digit == '1');
    return found;
}

inline bits random_bits(std::mt19937& random, int count)
{
    bits found(count);
    for (std::uint8_t& bit : found)
        bit = random() & 1;
    return found;
}

//! -1 and 1 in Gaussian noise.
inline std::vector<float> noisy(const bits& sent, std::mt19937& random, double deviation)
{
    std::normal_distribution<float> normal;
    std::vector<float> soft;
    for (const std::uint8_t bit : sent)
        soft.push_back((bit ? 1.0F : -1.0F) +
                       static_cast<float>(deviation) * normal(random));
    return soft;
}

} // namespace gr::tfci::qa
