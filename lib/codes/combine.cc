// SPDX-License-Identifier: GPL-3.0-or-later
#include "combine.h"

#include <cmath>
#include <limits>

namespace gr::tfci {
namespace {

constexpr float largest_float = std::numeric_limits<float>::max();

bool all_finite(const float* values, std::size_t count)
{
    // NaN fails the comparison too. The loop has no branch, so that it vectorises.
    int has_non_finite = 0;
    for (std::size_t i = 0; i < count; ++i)
        has_non_finite |= !(std::abs(values[i]) <= largest_float);
    return has_non_finite == 0;
}

//! The slow path, for a word whose plain sums are not finite. Finite bits are summed in
//! doubles, and infinities are counted apart, as +1 or -1 each.
void combine_extreme_word(const position_map& map, const float* in, float* out)
{
    std::vector<double> sums(map.input_size());
    std::vector<int> infinities(map.input_size());
    for (const int source : map.sources()) {
        const float bit = *in++;
        if (source == position_map::gap || std::isnan(bit))
            continue;
        if (std::isinf(bit))
            infinities[source] += bit > 0 ? 1 : -1;
        else
            sums[source] += bit;
    }
    double scale = 1;
    for (const double sum : sums)
        while (std::abs(sum) * scale > largest_float)
            scale /= 2;
    for (int i = 0; i < map.input_size(); ++i)
        out[i] = infinities[i] == 0 ? static_cast<float>(sums[i] * scale)
                                    : static_cast<float>(infinities[i]) *
                                          std::numeric_limits<float>::infinity();
}

} // namespace

void combine(const position_map& map, const float* in, float* out, std::size_t words)
{
    const std::size_t sent = map.output_size(), size = map.input_size();
    map.scatter_add(in, out, words);
    if (!all_finite(out, words * size))
        for (std::size_t word = 0; word < words; ++word)
            if (!all_finite(out + word * size, size))
                combine_extreme_word(map, in + word * sent, out + word * size);
}

} // namespace gr::tfci
