// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/qa_links.h"
#include "channel_estimate.h"

#include <functional>

namespace gr::tfci::qa {
namespace {

std::optional<channel_fit> fit_of(std::vector<finger>& fingers, const link_layout& layout)
{
    const auto estimate = estimate_channel(fingers, layout);
    const auto* const fit = std::get_if<channel_fit>(&estimate);
    return fit ? std::optional(*fit) : std::nullopt;
}

using gain_by_time = std::function<sample(double seconds)>;

double time_of(int symbol) { return (symbol + 0.5) * symbol_chips / chip_rate; }

gain_by_time steady(sample gain)
{
    return [gain](double) { return gain; };
}

//! One finger with these antennas' pilots, in noise of power 1.
std::vector<finger> finger_with(const link_layout& layout,
                                const std::vector<gain_by_time>& gains,
                                random_source& random)
{
    samples chips = noise(random, frame_chips, 1.0 / symbol_chips);
    for (std::size_t antenna = 0; antenna < gains.size(); ++antenna)
        for (int symbol = 0; symbol < frame_symbols; ++symbol) {
            const sample sum =
                gains[antenna](time_of(symbol)) * layout.pilots[antenna][symbol];
            for (int i = 0; i < symbol_chips; ++i)
                chips[symbol * symbol_chips + i] +=
                    sum / static_cast<float>(symbol_chips);
        }
    return { { chips, {} } };
}

double error_power(const symbol_values& estimate, const gain_by_time& gain)
{
    double sum = 0;
    for (int symbol = 0; symbol < frame_symbols; ++symbol)
        sum += std::norm(estimate[symbol] - gain(time_of(symbol)));
    return sum / frame_symbols;
}

using estimators = both_links;
INSTANTIATE_TEST_SUITE_P(air, estimators, testing::Bool(), link_name);

TEST_P(estimators, come_near_the_error_that_the_pilots_allow)
{
    const link_layout layout = layout_of({ GetParam(), 1 });
    const double pilots = frame_slots * layout.pilot_symbols;
    random_source random({ 1 });
    for (const double doppler_hz : { 0, 100, 222 }) {
        constexpr int frames = 200;
        double error = 0, noise_power = 0;
        for (int frame = 0; frame < frames; ++frame) {
            const auto gain = [&](double seconds) {
                return 3.0F * fade(doppler_hz, seconds, frame);
            };
            auto fingers = finger_with(layout, { gain }, random);
            const auto fit = fit_of(fingers, layout);
            if (!fit) // A frame may lie in a fade.
                continue;
            error += error_power(fingers[0].gains[0], gain) / frames;
            noise_power += fit->noise.usual / frames;
        }
        // In 10 ms a gain has about 2 f T + 1 degrees of freedom, and each takes one
        // pilot symbol's share of the noise. The Doppler spread is only estimated.
        const double least = (2 * doppler_hz / 100 + 1) / pilots;
        EXPECT_GT(error, 0.8 * least) << doppler_hz;
        EXPECT_LT(error, 2.2 * least) << doppler_hz;
        EXPECT_NEAR(noise_power, 1, 0.08) << doppler_hz;
    }
}

TEST_P(estimators, find_the_carrier_that_is_left)
{
    const link_layout layout = layout_of({ GetParam(), 1 });
    random_source random({ 2 });
    const auto turning = [](double seconds) {
        return sample(std::polar(5.0, 2 * M_PI * 130 * seconds));
    };
    auto fingers = finger_with(layout, { turning }, random);
    EXPECT_NEAR(fit_of(fingers, layout).value_or(channel_fit{}).residual_hz, 130, 5);
    EXPECT_NEAR(fingers[0].pilot_power, 25, 2.5);
}

TEST_P(estimators, pass_no_slot_that_a_carrier_step_has_turned)
{
    const link_layout layout = layout_of({ GetParam(), 1 });
    random_source random({ 3 });
    for (const double step_hz : { 750, 1000, -1500, 2200, 3000, 3750 })
        for (int step_slot = 0; step_slot < frame_slots; ++step_slot) {
            const auto gain = [&](double seconds) {
                const double since = std::max(0.0, seconds - step_slot / slot_rate);
                return sample(std::polar(4.0, 2 * M_PI * step_hz * since));
            };
            auto fingers = finger_with(layout, { gain }, random);
            if (!fit_of(fingers, layout))
                continue;
            // What would be read upside down in the uplink's TFCI field.
            float turned = 0;
            for (int symbol = 6; symbol < frame_symbols; symbol += slot_symbols)
                turned += std::max(0.0F, -(std::conj(fingers[0].gains[0][symbol]) *
                                           gain(time_of(symbol)))
                                              .real());
            EXPECT_LT(turned / 16, 1.5) << step_hz << " Hz at slot " << step_slot;
        }
}

TEST_P(estimators, refuse_a_frame_that_is_mostly_missing)
{
    const link_layout layout = layout_of({ GetParam(), 1 });
    random_source random({ 4 });
    for (const int slots : { 1, 4, 7, 13 }) {
        const auto gain = [&](double seconds) {
            return sample(seconds * slot_rate < slots ? 5 : 0);
        };
        auto fingers = finger_with(layout, { gain }, random);
        EXPECT_EQ(fit_of(fingers, layout).has_value(), slots > 7) << slots;
    }
}

TEST(air, the_estimator_tells_two_antennas_apart_at_any_offset)
{
    random_source random({ 5 });
    for (const int offset : { 0, 1, 2, 3, 77, 149 }) {
        const link_layout layout = layout_of({ false, 1, 0, offset });
        const std::vector gains = { steady({ 3, 1 }), steady({ -4, 5 }) };
        auto fingers = finger_with(layout, gains, random);
        ASSERT_TRUE(fit_of(fingers, layout));
        // The error is an exponential, with a mean of 1 / 150.
        for (const int antenna : { 0, 1 })
            EXPECT_LT(error_power(fingers[0].gains.at(antenna), gains[antenna]),
                      10.0 / frame_symbols);
        fingers = finger_with(layout, { gains[1] }, random);
        ASSERT_TRUE(fit_of(fingers, layout));
        EXPECT_EQ(fingers[0].gains.size(), 1U);
    }
}

} // namespace
} // namespace gr::tfci::qa
