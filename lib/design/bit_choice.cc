// SPDX-License-Identifier: GPL-3.0-or-later
#include "bit_choice.h"
#include "swap_costs.h"

#include <cmath>
#include <map>
#include <numeric>

namespace gr::tfci {
namespace {

std::vector<int> unit_rows(int bits)
{
    std::vector<int> rows(bits);
    for (int row = 0; row < bits; ++row)
        rows[row] = 1 << row;
    return rows;
}

std::vector<packed_word> words_of(const choice_problem& problem,
                                  const std::vector<int>& values)
{
    std::vector<packed_word> words;
    words.reserve(values.size());
    for (const int value : values)
        words.push_back(problem.words[value]);
    return words;
}

//! Always takes the best move, even uphill, but does not soon move the same bit again.
class tabu_search
{
public:
    tabu_search(const choice_problem& problem, random_source& random)
        : d_problem(problem),
          d_random(random),
          d_free_at(problem.mother_bits),
          d_weights(std::size_t{ 1 } << problem.bits),
          d_moves_rows(problem.chooses_rows() && random.below(4) > 0)
    {
        d_now.rows = unit_rows(problem.bits);
        while (weight_of(d_now.chosen) < problem.count)
            d_now.chosen |= packed_word{ 1 } << random.below(problem.mother_bits);
        take_rows();
    }

    const bit_choice& now() const { return d_now; }

    void step()
    {
        ++d_step;
        if (d_moves_rows && (d_problem.count == 0 || d_step % 2 == 0))
            replace_a_row();
        else
            swap_two_bits();
    }

private:
    //! Rebuilds the words, the columns, the weights and the score from the rows.
    void take_rows()
    {
        const std::vector<packed_word> rows = words_of(d_problem, d_now.rows);
        d_words = span_of(rows);
        d_columns = columns_of(rows, d_problem.mother_bits);
        for (std::size_t value = 0; value < d_words.size(); ++value)
            d_weights[value] =
                static_cast<std::int16_t>(d_problem.weight(d_words[value], d_now.chosen));
        d_now.score = merit_of(d_weights);
    }

    void swap_two_bits()
    {
        std::vector<int> sent, spare;
        for (int bit = 0; bit < d_problem.mother_bits; ++bit) {
            if (d_free_at[bit] > d_step)
                continue;
            if ((d_now.chosen >> bit) & 1U)
                sent.push_back(bit);
            else
                spare.push_back(bit);
        }
        d_costs.assign(d_weights);
        std::tuple<double, int, int> best{ HUGE_VAL, 0, 0 };
        for (const int out : sent)
            for (const int in : spare)
                if (d_columns[out] != d_columns[in])
                    best = std::min(
                        best,
                        { d_costs.after_swap(d_columns[out], d_columns[in]), out, in });
        const auto [cost, out, in] = best;
        if (std::isinf(cost))
            return; // No two bits that are free to move have different columns.
        d_now.chosen ^= packed_word{ 1 } << out | packed_word{ 1 } << in;
        // Both bits rest for 1 to 4 steps. A longer rest escapes a cycle more surely, but
        // bars more good moves.
        for (const int bit : { out, in })
            d_free_at[bit] = d_step + 2 + static_cast<int>(d_random.below(4));
        for (std::size_t value = 0; value < d_words.size(); ++value)
            d_weights[value] = static_cast<std::int16_t>(d_weights[value] +
                                                         ((d_words[value] >> in) & 1U) -
                                                         ((d_words[value] >> out) & 1U));
        d_now.score = merit_of(d_weights);
    }

    //! Keeps a random half of the words, and adds the cheapest other coset of that half.
    void replace_a_row()
    {
        std::vector<int>& rows = d_now.rows;
        std::swap(rows[0], rows[d_random.below(rows.size())]);
        std::vector<double> costs(d_problem.words.size()), sums(costs.size());
        for (std::size_t value = 0; value < costs.size(); ++value)
            costs[value] =
                cost_of(d_problem.weight(d_problem.words[value], d_now.chosen));
        // rows[0] is to go, and the other rows span the half that stays. Each of them
        // folds the costs once, so that costs[v] ends as the cost of v's whole coset. The
        // infinities bar that half itself, and the coset that is being replaced.
        costs[0] = costs[rows[0]] = HUGE_VAL;
        for (std::size_t row = 1; row < rows.size(); ++row) {
            const bool adds_old_row = d_random.below(2) != 0;
            if (adds_old_row)
                rows[row] ^= rows[0];
            for (std::size_t value = 0; value < costs.size(); ++value)
                sums[value] = costs[value] + costs[value ^ rows[row]];
            costs.swap(sums);
        }
        // The scan starts at a random value, so that cosets of equal cost take turns.
        const std::size_t first = d_random.below(costs.size());
        std::size_t best = first;
        for (std::size_t i = 0; i < costs.size(); ++i)
            best = costs[i ^ first] < costs[best] ? i ^ first : best;
        rows[0] = static_cast<int>(best);
        take_rows();
    }

    const choice_problem& d_problem;
    random_source& d_random;
    bit_choice d_now;
    int d_step = 0;
    std::vector<int> d_free_at; // The step from which each bit may move again.
    std::vector<packed_word> d_words;
    std::vector<int> d_columns;
    std::vector<std::int16_t> d_weights;
    // One run in four, at random, keeps the family's own rows, since a search among all
    // rows can miss them.
    bool d_moves_rows;
    swap_costs d_costs;
};

//! Tries every choice. Bits with the same column of the generator are of one kind, and
//! can stand for each other. So only the number of chosen bits of each kind is varied.
class enumeration
{
public:
    explicit enumeration(const choice_problem& problem) : d_problem(problem)
    {
        best.rows = unit_rows(problem.bits);
        const auto columns =
            columns_of(words_of(problem, best.rows), problem.mother_bits);
        std::map<int, std::vector<int>> alike;
        for (int bit = 0; bit < problem.mother_bits; ++bit)
            alike[columns[bit]].push_back(bit);
        for (const auto& [column, bits] : alike)
            d_kinds.push_back(bits);
    }

    //! How many choices there are to try.
    double choices() const
    {
        std::vector<double> ways(d_problem.count + 1); // By the number of bits chosen.
        ways[0] = 1;
        for (const std::vector<int>& bits : d_kinds)
            for (int count = d_problem.count; count > 0; --count)
                for (int own = 1; own <= std::min(count, static_cast<int>(bits.size()));
                     ++own)
                    ways[count] += ways[count - own];
        return ways.back();
    }

    //! Completes \p chosen in every way, from the \p spare_bits of \p kind and above.
    void choose(std::size_t kind, int spare_bits, packed_word chosen)
    {
        const int missing = d_problem.count - weight_of(chosen);
        if (missing == 0)
            return judge(chosen);
        if (missing > spare_bits)
            return;
        const int later_bits = spare_bits - static_cast<int>(d_kinds[kind].size());
        choose(kind + 1, later_bits, chosen);
        for (const int bit : d_kinds[kind]) {
            chosen |= packed_word{ 1 } << bit;
            if (weight_of(chosen) <= d_problem.count)
                choose(kind + 1, later_bits, chosen);
        }
    }

    bit_choice best;

private:
    //! Keeps the choice if it is the best so far. The loop stops as soon as it cannot be,
    //! since most choices soon show a word that is too light.
    void judge(packed_word chosen)
    {
        merit score{ INT16_MAX, 0 };
        for (std::size_t value = 1; value < d_problem.words.size() && score < best.score;
             ++value) {
            const int weight = d_problem.weight(d_problem.words[value], chosen);
            if (weight <= score.distance)
                score = { weight, weight == score.distance ? score.nearest + 1 : 1 };
        }
        if (score < best.score) {
            best.chosen = chosen;
            best.score = score;
        }
    }

    const choice_problem& d_problem;
    std::vector<std::vector<int>> d_kinds;
};

} // namespace

bit_choice choose_bits(const choice_problem& problem, int steps, random_source& random)
{
    tabu_search search(problem, random);
    bit_choice best = search.now();
    for (int step = 0; step < steps; ++step) {
        search.step();
        if (search.now().score < best.score)
            best = search.now();
    }
    return best;
}

std::optional<bit_choice> try_every_choice(const choice_problem& problem,
                                           double most_choices)
{
    if (problem.chooses_rows())
        return std::nullopt;
    enumeration all(problem);
    if (all.choices() > most_choices)
        return std::nullopt;
    all.choose(0, problem.mother_bits, 0);
    return all.best;
}

} // namespace gr::tfci
