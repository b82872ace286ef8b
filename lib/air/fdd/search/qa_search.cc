// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/qa_windows.h"

#include <boost/math/distributions/non_central_chi_squared.hpp>

namespace gr::tfci::qa {
namespace {

using searches = both_links;
INSTANTIATE_TEST_SUITE_P(air, searches, testing::Bool(), link_name);

TEST_P(searches, give_the_start_carrier_clock_and_power_that_were_sent)
{
    search finder({ GetParam(), 77 }, 2);
    for (const placed_signal& signal :
         { placed_signal{ GetParam(), rake::margin, -120e3, 12, 50 },
           placed_signal{ GetParam(), 77001, 119e3, 12, -50 } })
        for (const int wanted : { 77, GetParam() ? 77 : any_cell }) {
            const auto found = finder.find(signal.make(1), { GetParam(), wanted }, 3);
            ASSERT_EQ(found.size(), 1U);
            EXPECT_EQ(found[0].target.scrambling_code, 77);
            EXPECT_NEAR(found[0].timing.start, signal.start, 0.7);
            EXPECT_NEAR(found[0].timing.drift, signal.ppm / 1e6 * frame_samples, 0.6);
            EXPECT_NEAR(found[0].timing.carrier_hz, signal.carrier_hz, 25);
            EXPECT_NEAR(found[0].ec_io * symbol_chips / signal.symbol_power(), 1, 0.15);
        }
}

TEST_P(searches, give_the_true_carrier_or_none_beyond_their_range)
{
    search finder({ GetParam(), 77 }, 2);
    // At 960 kHz an uplink data channel would look like the control channel.
    for (const double hz :
         { 121.5e3, -127.5e3, 135e3, 136.5e3, -149e3, 181.5e3, 240e3, 960e3 })
        for (const sighting& seen :
             finder.find(placed_signal{ GetParam(), 5000, hz, 50 }.make(1),
                         { GetParam(), 77 }, 3))
            EXPECT_NEAR(seen.timing.carrier_hz, hz, 25);
}

TEST(air, the_pilot_search_detects_as_often_as_theory_says)
{
    // Two slots of 6 symbols must rank among 300 of about 10^7 cells of noise, whose sum
    // of two exponentials passes 13.1 that often. The grid and the limiter cost 1.5 dB.
    constexpr double snr_db = 1.5, threshold = 13.1;
    const int trials = quick_or_long(14, 40);
    const boost::math::non_central_chi_squared sum(4, 2 * 12 * from_db(snr_db - 1.5));
    const double chance = cdf(complement(sum, 2 * threshold));
    pilot_search finder;
    random_source random({ 1 });
    int found = 0;
    for (int trial = 0; trial < trials; ++trial) {
        const placed_signal signal{ true,
                                    rake::margin +
                                        static_cast<int>(random.below(frame_samples)),
                                    uniform(random, -120e3, 120e3), snr_db };
        const candidate best =
            finder.find(limited(signal.make(trial).x), signal.target())[0];
        found += std::abs(best.timing.start - signal.start) < 2;
    }
    EXPECT_NEAR(found, trials * chance, 3 * std::sqrt(trials * chance * (1 - chance)));
}

TEST(air, a_sweep_of_the_codes_finds_a_cell_beside_a_stronger_one)
{
    const placed_signal strong{ false, 9000, 40e3, 30, 20, 300 };
    const placed_signal weak{ false, 50000, 40.1e3, 30, 20, 8 };
    window both = weak.make(1);
    for (sample& value : both.x)
        value *= 0.2F;
    both.x = both.x + strong.make(2).x;
    search finder({ false, any_cell }, 2);
    const auto found =
        finder.find_neighbours(both, finder.find(both, { false, any_cell }, 1).at(0));
    ASSERT_EQ(found.size(), 2U);
    EXPECT_EQ(found[0].target.scrambling_code, 8);
    EXPECT_NEAR(found[0].timing.start, weak.start, 0.7);
    EXPECT_EQ(found[1].target.scrambling_code, 300);
}

TEST_P(searches, measure_a_wrong_rate_and_no_other)
{
    search finder({ GetParam(), 77 }, 2);
    for (const double ppm : { 1603, -40000 }) {
        finder.forget_rate();
        const window input = placed_signal{ GetParam(), 9000, 5e3, 20, ppm }.make(1);
        EXPECT_TRUE(finder.find(input, { GetParam(), 77 }, 3).empty());
        EXPECT_NEAR(finder.rate_ratio().value_or(0), 1 + ppm / 1e6, 5e-6);
    }
    for (const double snr_db : { 20, -40 }) { // Another code, and noise.
        finder.forget_rate();
        finder.find(placed_signal{ GetParam(), 9000, 5e3, snr_db, 50 }.make(1),
                    { GetParam(), 1 }, 3);
        EXPECT_FALSE(finder.rate_ratio());
    }
}

} // namespace
} // namespace gr::tfci::qa
