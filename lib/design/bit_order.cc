// SPDX-License-Identifier: GPL-3.0-or-later
#include "bit_order.h"
#include "swap_costs.h"

#include <algorithm>
#include <cmath>

namespace gr::tfci {
namespace {

//! One part of the word, with the weight that each value's word has within it.
struct part {
    std::vector<std::int16_t> weights;
    swap_costs costs;

    //! Puts a mother bit into the part if \p sign is 1, or takes it out if it is -1.
    void add(const std::vector<packed_word>& words, int bit, int sign)
    {
        for (std::size_t value = 0; value < words.size(); ++value)
            weights[value] = static_cast<std::int16_t>(
                weights[value] + sign * static_cast<int>((words[value] >> bit) & 1U));
    }
};

std::vector<int> score_of(const std::vector<part>& parts)
{
    std::vector<int> score;
    int nearest = 0;
    for (const part& one : parts) {
        const merit own = merit_of(one.weights);
        score.push_back(-own.distance);
        nearest += own.nearest;
    }
    std::sort(score.rbegin(), score.rend());
    score.push_back(nearest);
    return score;
}

} // namespace

bit_order choose_order(const std::vector<packed_word>& rows,
                       std::vector<int> positions,
                       int parts,
                       int steps,
                       random_source& random)
{
    const std::vector<packed_word> words = span_of(rows);
    const std::vector<int> columns = columns_of(rows, 64);
    const int length = static_cast<int>(positions.size()), size = length / parts;
    const auto parts_of = [&](const std::vector<int>& order) {
        std::vector<part> all(parts, { std::vector<std::int16_t>(words.size()), {} });
        for (int i = 0; i < length; ++i)
            all[i / size].add(words, order[i], 1);
        return all;
    };
    bit_order best{ positions, score_of(parts_of(positions)) };

    for (int i = length - 1; i > 0; --i)
        std::swap(positions[i], positions[random.below(i + 1)]);
    std::vector<part> all = parts_of(positions);
    std::vector<int> free_at(length); // The step from which each place may change again.
    for (int step = 0; step < steps; ++step) {
        const int first = static_cast<int>(random.below(parts));
        const int second =
            (first + 1 + static_cast<int>(random.below(parts - 1))) % parts;
        part &one = all[first], &other = all[second];
        one.costs.assign(one.weights);
        other.costs.assign(other.weights);
        std::tuple<double, int, int> move{ HUGE_VAL, 0, 0 };
        for (int i = first * size; i < (first + 1) * size; ++i)
            for (int j = second * size; j < (second + 1) * size; ++j)
                if (const int a = columns[positions[i]], b = columns[positions[j]];
                    a != b && std::max(free_at[i], free_at[j]) <= step)
                    move = std::min(
                        move, { one.costs.after_swap(a, b) + other.costs.after_swap(b, a),
                                i, j });
        const auto [cost, i, j] = move;
        if (std::isinf(cost))
            continue;
        // Each of the two parts loses one bit and gains the other. Both places then rest
        // for 1 to 4 steps, so that the next steps do not undo the swap.
        for (const auto& [own, out, in] : { std::tuple(&one, i, j), { &other, j, i } }) {
            own->add(words, positions[out], -1);
            own->add(words, positions[in], 1);
            free_at[out] = step + 2 + static_cast<int>(random.below(4));
        }
        std::swap(positions[i], positions[j]);
        if (const std::vector<int> score = score_of(all); score < best.score)
            best = { positions, score };
    }
    // The order within a part does not matter to the score, so each part is sorted.
    for (auto first = best.positions.begin(); first != best.positions.end();
         first += size)
        std::sort(first, first + size);
    return best;
}

} // namespace gr::tfci
