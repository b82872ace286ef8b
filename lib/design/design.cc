// SPDX-License-Identifier: GPL-3.0-or-later
#include "bit_choice.h"
#include "bit_order.h"
#include "simulation/in_parallel.h"

#include <gnuradio/tfci/design.h>

#include <algorithm>
#include <numeric>

namespace gr::tfci {
namespace {

constexpr int most_mother_bits = 64, most_bits = 12, most_length = 256;
//! The search is cut into runs of this many steps. Each run has its own start and its own
//! seed, so the result does not depend on which thread takes it.
constexpr std::uint64_t run_steps = 1000;
//! Every choice is tried if that is no slower than the search, where a step costs as much
//! as choices_per_step choices. most_choices caps this, since it shows no progress.
constexpr double choices_per_step = 5, most_choices = 2e6;

code largest_of_family(const code& given)
{
    for (const code_family& family : code_families())
        if (family.name == given.name())
            return code(family.name, family.max_bits);
    refuse("code", given.name(), "a named family, to take a subcode from");
}

code checked_mother(const code& given, const design_settings& settings, int length)
{
    check_range("the number of bits of a code to design", given.k(), 1, most_bits);
    if (length < given.k() || length > most_length)
        refuse("length", length,
               "from the code's " + std::to_string(given.k()) + " bits to 256");
    if (settings.parts < 1 || length % settings.parts != 0)
        refuse("parts", settings.parts,
               "a divisor of the length, " + std::to_string(length));
    check_range("steps", settings.steps, 1, 1'000'000'000'000);
    code mother = (settings.subcode ? largest_of_family(given) : given).mother();
    check_range("the length of the mother word", mother.n(), 1, most_mother_bits);
    return mother;
}

//! Rows of the same code in reduced echelon form. Each row then has a highest bit that no
//! other has, so the subcode's values keep the order of the mother code's.
std::vector<int> in_echelon_form(const std::vector<int>& rows)
{
    std::vector<int> reduced;
    for (int row : rows) {
        for (const int earlier : reduced)
            row = std::min(row, row ^ earlier);
        for (int& earlier : reduced)
            earlier = std::min(earlier, earlier ^ row);
        reduced.push_back(row);
    }
    std::sort(reduced.begin(), reduced.end());
    return reduced;
}

std::vector<int> positions_of(const choice_problem& problem, packed_word chosen)
{
    std::vector<int> positions;
    for (int copy = 0; copy <= problem.copies; ++copy)
        for (int bit = 0; bit < problem.mother_bits; ++bit)
            if (copy < problem.copies || (chosen >> bit) & 1U)
                positions.push_back(bit);
    return positions;
}

//! A code with its figures, which are measured with the encoder and not by the search.
designed described(const code& found, int parts, bool is_exhaustive)
{
    const int distance = found.min_distance();
    int nearest = found.weights().at(distance);
    if (distance == 0)
        --nearest; // The zero word is not its own neighbour.
    designed out{ found, distance, nearest, {}, is_exhaustive };
    std::vector<int> places(found.n() / parts);
    for (int part = 0; part < parts; ++part) {
        std::iota(places.begin(), places.end(), part * static_cast<int>(places.size()));
        out.part_distances.push_back(found.select(places).min_distance());
    }
    return out;
}

//! \p found, unless \p given is better. That can be so if \p given repeats bits unevenly,
//! which the search never does, or if the search is short.
code better_of(const code& found, const code& given)
{
    const auto merit_of_code = [](const code& one) {
        const designed figures = described(one, 1, false);
        return merit{ figures.min_distance, figures.nearest };
    };
    return merit_of_code(given) < merit_of_code(found) ? given : found;
}

//! Calls run(steps, random) until the settings' steps are spent, and returns the best
//! result. After each round of runs, it calls show(done, best). \p stage enters the
//! seeds, so that choosing and ordering draw different numbers.
template <typename Run, typename Show>
auto best_of_runs(const design_settings& settings,
                  std::uint64_t stage,
                  Run run,
                  Show show)
{
    const std::size_t threads = checked_threads(settings.threads);
    const std::uint64_t runs = (settings.steps - 1) / run_steps + 1;
    std::optional<std::invoke_result_t<Run, int, random_source&>> best;
    for (std::uint64_t first = 0; first < runs;) {
        std::vector<decltype(best)> round(
            std::min<std::uint64_t>(4 * threads, runs - first));
        in_parallel(round.size(), threads, [&](std::size_t i) {
            random_source random({ settings.seed, stage, first + i });
            round[i] = run(static_cast<int>(std::min(
                               run_steps, settings.steps - (first + i) * run_steps)),
                           random);
        });
        for (const auto& found : round)
            if (!best || found.value().score < best.value().score)
                best = found;
        first += round.size();
        show(static_cast<double>(first) / static_cast<double>(runs), best.value());
    }
    return best.value();
}

} // namespace

designed
design(const code& given, const design_settings& settings, const design_progress& report)
{
    const int length = settings.length == 0 ? given.n() : settings.length;
    const code mother = checked_mother(given, settings, length);
    checked_threads(settings.threads);
    const choice_problem problem{ span_of(packed_rows(mother)), mother.n(),
                                  length / mother.n(), length % mother.n(), given.k() };
    const auto code_of = [&](const bit_choice& choice) {
        return better_of(mother.subcode(in_echelon_form(choice.rows))
                             .select(positions_of(problem, choice.chosen)),
                         given.resized(length));
    };
    const int stages = settings.parts > 1 ? 2 : 1;
    const auto show = [&](double stages_done, const code& best, bool is_exhaustive) {
        if (report)
            report(stages_done / stages, described(best, settings.parts, is_exhaustive));
    };

    // Stage 0 chooses the bits.
    const auto exhaustive = try_every_choice(
        problem,
        std::min(most_choices, choices_per_step * static_cast<double>(settings.steps)));
    const auto run_choice = [&](int steps, random_source& random) {
        return choose_bits(problem, steps, random);
    };
    const auto show_choice = [&](double done, const bit_choice& best) {
        show(done, code_of(best), false);
    };
    const bit_choice choice =
        exhaustive ? *exhaustive : best_of_runs(settings, 0, run_choice, show_choice);

    // Stage 1 orders them into parts.
    const code chosen = code_of(choice), rows = chosen.mother();
    std::vector<int> positions = chosen.positions().sources();
    const auto run_order = [&](int steps, random_source& random) {
        return choose_order(packed_rows(rows), positions, settings.parts, steps, random);
    };
    const auto show_order = [&](double done, const bit_order& best) {
        show(1 + done, rows.select(best.positions), exhaustive.has_value());
    };
    if (settings.parts > 1)
        positions = best_of_runs(settings, 1, run_order, show_order).positions;
    return described(rows.select(positions), settings.parts, exhaustive.has_value());
}

} // namespace gr::tfci
