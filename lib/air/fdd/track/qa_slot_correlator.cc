// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/qa_windows.h"

namespace gr::tfci::qa {
namespace {

using correlators = both_links;
INSTANTIATE_TEST_SUITE_P(air, correlators, testing::Bool(), link_name);

double raised_cosine(double chips)
{
    const double t = M_PI * chips, bent = 2 * 0.22 * chips;
    return chips == 0 ? 1 : std::sin(t) / t * std::cos(0.22 * t) / (1 - bent * bent);
}

TEST_P(correlators, give_the_pulse_and_the_spreading_gain_over_noise_of_power_1)
{
    const placed_signal signal{ GetParam(), 1000, 31e3, 17 };
    slot_correlator correlator(layouts_of(signal.target()));
    correlator.cut(signal.make(1).x, { 1000, 0, 31e3 });
    correlator.correlate(1);
    const double peak = signal.symbol_power() * correlator.layout().pilot_symbols;
    for (const double delay : { 0.0, -0.5, 1.0, 1.5, -2.0, 3.0 })
        EXPECT_NEAR(std::sqrt(power_of(correlator.pilots(0, delay))),
                    std::sqrt(1 + peak * std::pow(raised_cosine(delay / 2), 2)),
                    0.04 * std::sqrt(peak))
            << delay;
    double floor = 0;
    for (int delay = 15; delay < 65; ++delay)
        floor += (power_of(correlator.pilots(0, delay)) +
                  power_of(correlator.pilots(0, -delay))) /
                 100;
    EXPECT_NEAR(floor, 1, 0.1);
}

TEST_P(correlators, lose_a_sinc_to_a_carrier_error)
{
    const placed_signal signal{ GetParam(), 1000, 0, 20 };
    const window input = signal.make(2);
    slot_correlator correlator(layouts_of(signal.target()));
    const int symbols = correlator.layout().pilot_symbols;
    const double peak = signal.symbol_power() * symbols;
    for (const double error_hz : { 375, 750, 1500, 2500 }) {
        correlator.cut(input.x, { 1000, 0, error_hz });
        correlator.correlate(1);
        const double angle = M_PI * error_hz * symbols * symbol_chips / chip_rate;
        EXPECT_NEAR(power_of(correlator.pilots(0, 0)),
                    1 + peak * std::pow(std::sin(angle) / angle, 2), 0.04 * peak);
    }
}

TEST_P(correlators, take_a_frame_outside_the_samples_for_silence)
{
    slot_correlator correlator(layouts_of({ GetParam(), 1 }));
    for (const double start : { -1e6, 1e9 }) {
        correlator.cut(tone(search_window_samples, 0.01), { start, 0, 0 });
        correlator.correlate(1);
        EXPECT_EQ(power_of(correlator.pilots(0, 0)), 0);
    }
}

TEST_P(correlators, leave_the_carrier_finder_no_alias)
{
    slot_correlator correlator(layouts_of({ GetParam(), 77 }));
    carrier_finder finder;
    for (const double hz : { 0, 750, -1500, 3750, 7500, -15000, 16500, 62000 }) {
        const placed_signal signal{ GetParam(), 1000, hz, 8 };
        correlator.cut(signal.make(3).x, { 1000, 0, 0 });
        const carrier_line line = finder.find(correlator.chips(0), correlator.layout());
        EXPECT_NEAR(line.offset_hz, hz, 250);
    }
}

} // namespace
} // namespace gr::tfci::qa
