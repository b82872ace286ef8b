// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

#include <gtest/gtest.h>

#include <cstdlib>
#include <numeric>

namespace gr::tfci::qa {

//! Every named code at every bit count.
inline std::vector<code> every_code()
{
    std::vector<code> codes;
    for (const code_family& family : code_families())
        for (int bits = family.min_bits; bits <= family.max_bits; ++bits)
            codes.emplace_back(family.name, bits);
    return codes;
}

inline std::vector<short> every_value(const code& code)
{
    std::vector<short> values(std::size_t{ 1 } << code.k());
    std::iota(values.begin(), values.end(), 0);
    return values;
}

inline std::string label(const code& code)
{
    return code.name() + " (" + std::to_string(code.n()) + "," +
           std::to_string(code.k()) + ")";
}

inline std::string digits(const std::vector<std::uint8_t>& bits)
{
    std::string text;
    for (const std::uint8_t bit : bits)
        text += static_cast<char>('0' + bit);
    return text;
}

//! The message of the std::invalid_argument that \p call throws.
template <typename Call>
std::string refusal(Call call)
{
    try {
        call();
    } catch (const std::invalid_argument& error) {
        return error.what();
    }
    return "nothing was refused";
}

} // namespace gr::tfci::qa
