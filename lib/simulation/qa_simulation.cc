// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/qa_sizes.h"
#include "codes/qa_support.h"
#include "fading.h"

#include <cmath>

namespace gr::tfci::qa {
namespace {

double q_function(double x) { return std::erfc(x / M_SQRT2) / 2; }

double linear(double db) { return std::pow(10, db / 10); }

//! The point is within four standard deviations of the rate.
void expect_rate(const simulation_point& point, double rate)
{
    const double expected = rate * static_cast<double>(point.words);
    EXPECT_NEAR(point.errors, expected, 4 * std::sqrt(expected))
        << point.ebn0_db << " dB";
}

simulation_settings rayleigh(double speed_kmh, int paths = 1, bool power_control = false)
{
    simulation_settings settings;
    settings.channel = "rayleigh";
    settings.speed_kmh = speed_kmh;
    settings.paths = paths;
    settings.power_control = power_control;
    return settings;
}

TEST(simulation, repetition_follows_the_q_function_down_to_1e_6)
{
    // With one bit, each error needs a single noise sample from far out in the tail.
    for (const int length : { 1, 4 })
        for (const double db : { -5.0, 3.0, 8.0, length == 1 ? 10.53 : 9.0 })
            expect_rate(
                simulator(code("tdd-qpsk", 1, length))
                    .run(db, { db < 8 ? 5000U : quick_or_long(30U, db < 9 ? 5000U : 150U),
                               1'000'000'000 }),
                q_function(std::sqrt(2 * linear(db))));
}

TEST(simulation, repetition_follows_the_closed_form_in_flat_fading)
{
    const code repetition("tdd-qpsk", 1);
    for (const double db : { 0.0, 10.0, 20.0 }) {
        expect_rate(simulator(repetition, rayleigh(0)).run(db, { 5000 }),
                    (1 - std::sqrt(linear(db) / (1 + linear(db)))) / 2);
        const double p = (1 - std::sqrt(linear(db) / (2 + linear(db)))) / 2;
        expect_rate(
            simulator(repetition, rayleigh(0, 2)).run(db, { quick_or_long(100U, 500U) }),
            p * p * (3 - 2 * p));
    }
}

TEST(simulation, hard_decisions_and_symbols_follow_theory)
{
    simulation_settings settings;
    settings.hard = true;
    const double p = q_function(std::sqrt(2 * linear(4) / 3));
    expect_rate(simulator(code("tdd-qpsk", 1, 3), settings).run(4, { 5000 }),
                p * p * (3 - 2 * p));

    settings = {};
    settings.modulation = "qpsk";
    expect_rate(simulator(code("tdd-qpsk", 1), settings).run(4, { 5000 }),
                q_function(std::sqrt(2 * linear(4))));
    // Three uncoded bits are one 8PSK symbol, which has two nearest neighbours.
    settings.modulation = "8psk";
    expect_rate(simulator(code("fdd", 3).select({ 0, 1, 3 }), settings).run(9, { 5000 }),
                2 * q_function(std::sqrt(6 * linear(9)) * std::sin(M_PI / 8)));
}

TEST(simulation, fading_has_the_autocorrelation_j0)
{
    constexpr int samples = 40, runs = 20000;
    for (const double doppler : { 0.0, 0.037, 0.4 }) {
        const jakes_process process(samples, doppler);
        random_source random({ 1 });
        std::vector<float> gaussians(process.rank()), x(process.stride());
        std::vector<double> sums(samples);
        for (int run = 0; run < runs; ++run) {
            random.normal(gaussians.data(), gaussians.size());
            process.realise(gaussians.data(), x.data());
            for (int i = 0; i < samples; ++i)
                sums[i] += x[7] * x[i];
        }
        for (int i = 0; i < samples; ++i)
            EXPECT_NEAR(sums[i] / runs, ::j0(2 * M_PI * doppler * (i - 7)), 0.04);
    }
}

TEST(simulation, curves_stay_under_the_union_bound_and_meet_it)
{
    const code c("fdd", 10, 30);
    const auto bound = [&](double db) {
        double sum = 0;
        for (const auto& [weight, count] : c.weights())
            sum +=
                weight ? count * q_function(std::sqrt(2 * weight * linear(db) / 3)) : 0;
        return sum;
    };
    for (const double db : { 0.0, 2.0, 4.0 })
        EXPECT_LT(simulator(c).run(db, { quick_or_long(500U, 2000U) }).high, bound(db));
    EXPECT_NEAR(simulator(c).run(6, { quick_or_long(40U, 200U) }).wer / bound(6), 0.95,
                0.25);
}

TEST(simulation, a_seed_gives_one_result_on_any_number_of_threads)
{
    const simulator link(code(), rayleigh(30, 1, true));
    const simulation_point one = link.run(5, { 500, 1000000, 7, 1 });
    for (const int threads : { 2, 5 }) {
        const simulation_point many = link.run(5, { 500, 1000000, 7, threads });
        EXPECT_EQ(std::tie(many.words, many.errors, many.low),
                  std::tie(one.words, one.errors, one.low));
    }
    EXPECT_NE(link.run(5, { 500, 1000000, 8 }).wer, one.wer);
    EXPECT_EQ(link.run(5, { 500, 1234 }).words, 1234U);
}

TEST(simulation, the_interval_covers_the_rate_when_errors_come_in_bursts)
{
    // TDD's power control is too slow for this fading, so the words of a run fail
    // together.
    simulation_settings settings = rayleigh(2, 1, true);
    settings.timing = "tdd";
    const simulator link(code("fdd", 6), settings);
    const double truth = link.run(3, { 200000 }).wer;
    int covered = 0, covered_if_independent = 0;
    for (std::uint64_t seed = 2; seed < 1002; ++seed) {
        const simulation_point point = link.run(3, { 100000, 2048, seed, 1 });
        covered += point.low <= truth && truth <= point.high;
        covered_if_independent +=
            std::abs(point.wer - truth) < 1.96 * std::sqrt(truth * (1 - truth) / 2048);
    }
    EXPECT_GE(covered, 930); // 95 % of 1000, less three standard deviations.
    EXPECT_LT(covered_if_independent, 930);
}

TEST(simulation, no_errors_give_an_upper_limit)
{
    const simulation_point point = simulator(code()).run(20, { 1, 10000 });
    EXPECT_EQ(point.errors + point.low, 0);
    EXPECT_NEAR(point.high, 1 - std::pow(0.025, 1e-4), 1e-9);
}

} // namespace
} // namespace gr::tfci::qa
