// SPDX-License-Identifier: GPL-3.0-or-later
#include "turbo_interleaver.h"

#include <algorithm>

namespace gr::tfci::transport {
namespace {

int prime_after(int number)
{
    for (int divisor = 2, candidate = number + 1;; ++divisor) {
        if (divisor * divisor > candidate)
            return candidate;
        if (candidate % divisor == 0) {
            ++candidate;
            divisor = 1;
        }
    }
}

//! The powers 0 to p - 2 of the least primitive root of the prime \p p.
std::vector<int> powers_of_root(int p)
{
    for (int root = 2;; ++root) {
        std::vector<int> powers = { 1 };
        for (int power = root; power != 1; power = power * root % p)
            powers.push_back(power);
        if (static_cast<int>(powers.size()) == p - 1)
            return powers;
    }
}

//! The input row that each output row takes.
std::vector<int> row_order(int bits)
{
    const auto within = [bits](int first, int last) {
        return bits >= first && bits <= last;
    };
    if (bits <= 159)
        return { 4, 3, 2, 1, 0 };
    if (bits <= 200 || within(481, 530))
        return { 9, 8, 7, 6, 5, 4, 3, 2, 1, 0 };
    if (within(2281, 2480) || within(3161, 3210))
        return { 19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 16, 13, 17, 15, 3, 1, 6, 11, 8, 10 };
    return { 19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 10, 8, 13, 17, 3, 1, 16, 6, 15, 11 };
}

} // namespace

std::vector<int> turbo_interleaver(int bits)
{
    const std::vector<int> order = row_order(bits);
    const auto rows = static_cast<int>(order.size());
    int p = 7;
    while (bits > rows * (p + 1))
        p = prime_after(p);
    int columns = std::max(p - 1, (bits + rows - 1) / rows);
    if (bits >= 481 && bits <= 530)
        columns = p = 53;
    const std::vector<int> powers = powers_of_root(p);

    std::vector<int> sources(rows *
                             columns); // In the order of reading, with the padding.
    for (int row = 0, step = 1; row < rows; ++row) {
        std::vector<int> taken(p + 1); // Column p - 1 takes 0.
        for (int column = 0; column < p - 1; ++column)
            taken[column] = powers[column * step % (p - 1)] - (columns == p - 1 ? 1 : 0);
        taken[p] = p;
        if (row == 0 && columns == p + 1 && bits == rows * columns)
            std::swap(taken[0], taken[p]);
        for (int column = 0; column < columns; ++column)
            sources[column * rows + row] = order[row] * columns + taken[column];
        do
            step = prime_after(std::max(step, 6));
        while ((p - 1) % step == 0);
    }
    sources.erase(std::remove_if(sources.begin(), sources.end(),
                                 [bits](int source) { return source >= bits; }),
                  sources.end());
    return sources;
}

} // namespace gr::tfci::transport
