// SPDX-License-Identifier: GPL-3.0-or-later
#include "tally.h"
#include "codes/check.h"

#include <boost/math/distributions/binomial.hpp>

#include <algorithm>

namespace gr::tfci {

tally& tally::operator+=(const tally& more)
{
    words += more.words;
    errors += more.errors;
    squares += more.squares;
    return *this;
}

simulation_point tally::point(double ebn0_db, int words_per_run) const
{
    const auto trials = static_cast<double>(words),
               failures = static_cast<double>(errors);
    const double rate = failures / trials, run = words_per_run;

    // Errors within a run come in bursts. The design effect is the variance that the runs
    // show, over that of independent words, and there are that many times fewer
    // independent trials. Few errors say little about bursts, so one imagined error with
    // the effect of a whole run is added, which errs towards a wide interval.
    const double variance = static_cast<double>(squares) - failures * rate * run;
    const double effect =
        std::clamp((variance + run) / (failures * (1 - rate) + 1), 1.0, run);

    using binomial = boost::math::binomial_distribution<double>;
    constexpr double each_tail = 0.025;
    return {
        ebn0_db,
        words,
        errors,
        rate,
        binomial::find_lower_bound_on_p(trials / effect, failures / effect, each_tail),
        binomial::find_upper_bound_on_p(trials / effect, failures / effect, each_tail)
    };
}

simulation_point measured_point(double ebn0_db, std::uint64_t words, std::uint64_t errors)
{
    check_range("words", words, 1, 1'000'000'000'000'000);
    check_range("errors", errors, 0, words);
    // Each word is a run of its own, so the sum of squares equals the errors.
    return tally{ words, errors, errors }.point(ebn0_db, 1);
}

} // namespace gr::tfci
