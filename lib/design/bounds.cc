// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/check.h"

#include <gnuradio/tfci/design.h>

#include <array>
#include <cmath>

namespace gr::tfci {
namespace {

// The hard-split proposals' bounds for k = 1 to 9, at the lengths 3k and 3k + 1. The
// tenth entries are those of (30,10) and (32,10).
constexpr std::array bounds_at_3k = { 3, 4, 4, 6, 7, 8, 8, 8, 10, 11 };
constexpr std::array bounds_past_3k = { 4, 4, 5, 6, 8, 8, 8, 9, 10, 12 };

//! A linear code is at least d + d/2 + ... + d/2^(k-1) long, each rounded up.
bool passes_griesmer(int n, int k, int distance)
{
    int length = 0;
    for (int row = 0; row < k; ++row)
        length += (distance + (1 << row) - 1) >> row;
    return length <= n;
}

//! The spheres around the words must fit into the space. A code of even distance is taken
//! as one of odd distance, with a parity bit added.
bool passes_hamming(int n, int k, int distance)
{
    const int length = distance % 2 == 0 ? n - 1 : n;
    // share is the part of the space that all 2^k spheres fill.
    double log2_binomial = 0, share = std::exp2(k - length);
    for (int errors = 1; 2 * errors < distance; ++errors) {
        log2_binomial += std::log2((length - errors + 1.0) / errors);
        share += std::exp2(log2_binomial + k - length);
    }
    return share <= 1 + 1e-9; // A perfect code fills the space exactly.
}

} // namespace

bound distance_bound(int n, int k)
{
    check_range("k", k, 1, 15);
    check_range("n", n, k, max_word_length);
    if (k <= 10 && n == 3 * k)
        return { bounds_at_3k[k - 1], "proposal" };
    const int length_past_3k = k == 10 ? 32 : 3 * k + 1;
    if (k <= 10 && n == length_past_3k)
        return { bounds_past_3k[k - 1], "proposal" };
    bound least{ n, "Griesmer" };
    while (!passes_griesmer(n, k, least.distance))
        --least.distance;
    while (!passes_hamming(n, k, least.distance))
        least = { least.distance - 1, "Hamming" };
    return least;
}

} // namespace gr::tfci
