// SPDX-License-Identifier: GPL-3.0-or-later
#include "packed_code.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::tfci {

std::vector<packed_word> span_of(const std::vector<packed_word>& rows)
{
    std::vector<packed_word> words(std::size_t{ 1 } << rows.size());
    for (std::size_t row = 0, half = 1; row < rows.size(); ++row, half *= 2)
        for (std::size_t value = 0; value < half; ++value)
            words[half + value] = words[value] ^ rows[row];
    return words;
}

std::vector<packed_word> packed_rows(const code& code)
{
    std::vector<packed_word> rows;
    for (const auto& bits : code.generator()) {
        packed_word& row = rows.emplace_back();
        for (std::size_t i = 0; i < bits.size(); ++i)
            row |= packed_word{ bits[i] } << i;
    }
    return rows;
}

std::vector<int> columns_of(const std::vector<packed_word>& rows, int length)
{
    std::vector<int> columns(length);
    for (std::size_t row = 0; row < rows.size(); ++row)
        for (int i = 0; i < length; ++i)
            columns[i] |= static_cast<int>((rows[row] >> i) & 1U) << row;
    return columns;
}

merit merit_of(const std::vector<std::int16_t>& weights)
{
    std::int16_t least = INT16_MAX;
    for (std::size_t value = 1; value < weights.size(); ++value)
        least = std::min(least, weights[value]);
    return { least,
             static_cast<int>(std::count(weights.begin() + 1, weights.end(), least)) };
}

double cost_of(int weight)
{
    static const auto costs = [] {
        std::array<double, 257> all{};
        for (std::size_t i = 0; i < all.size(); ++i)
            all[i] = std::ldexp(1.0, -3 * static_cast<int>(i));
        return all;
    }();
    return costs[weight];
}

} // namespace gr::tfci
