// SPDX-License-Identifier: GPL-3.0-or-later
#include "front_end.h"
#include "qa_signals.h"

namespace gr::tfci::qa {
namespace {

using namespace air;

constexpr double chip_rate = 3.84e6, output_rate = 2 * chip_rate;

samples filtered(const samples& x, const input_format& format)
{
    front_end input(format, chip_rate, 0.5e-3);
    input.push(x.data(), x.size());
    input.finish();
    samples out(input.output().end());
    input.output().read(0, out);
    return out;
}

//! The spectrum of the root raised cosine.
double pulse_gain(double hz)
{
    const double into_edge =
        std::clamp((std::abs(hz) / chip_rate - 0.39) / 0.22, 0.0, 1.0);
    return std::cos(M_PI / 2 * into_edge);
}

//! The output's spectrum for an impulse, without the delay to the impulse's own time.
std::complex<double> response(const input_format& format, double hz)
{
    const double rate = format.true_rate();
    const auto at = static_cast<std::size_t>(rate / 300);
    samples x(2 * at);
    x[at] = 1;
    const samples y = filtered(x, format);
    std::complex<double> sum;
    for (std::size_t i = 0; i < y.size(); ++i)
        sum += std::complex<double>(y[i]) *
               std::polar(rate / output_rate, -2 * M_PI * hz *
                                                  (static_cast<double>(i) / output_rate -
                                                   static_cast<double>(at) / rate));
    return sum;
}

TEST(front_end, is_the_root_raised_cosine_with_no_delay_at_any_rate)
{
    for (const input_format format :
         { input_format{ 7.68e6 }, { 7.68e6, 0, 900 }, { 5e6 }, { 61.44e6 } })
        for (const double hz : { 0.3e6, -1.4e6, 1.7e6, -1.92e6, 2.1e6, 2.48e6 })
            EXPECT_LT(std::abs(response(format, hz) - pulse_gain(hz)), 0.03)
                << hz << " Hz at " << format.sample_rate;
}

TEST(front_end, passes_no_image_of_a_narrow_input)
{
    for (const double rate : { 2e6, 2.4e6 }) {
        EXPECT_LT(std::abs(response({ rate }, 0.4 * rate) - 1.0), 0.03);
        EXPECT_LT(std::abs(response({ rate }, 0.6 * rate)), 0.05);
    }
}

TEST(front_end, tunes_without_a_seam)
{
    random_source random({ 1 });
    const samples x = noise(random, 100000);
    samples moved = tone(x.size(), -3e6 / 20e6);
    for (std::size_t i = 0; i < x.size(); ++i)
        moved[i] *= -x[i];
    const samples y = filtered(x, { 20e6 });
    // They differ only in the sliver that each loses as DC.
    EXPECT_LT(mean_power(y + filtered(moved, { 20e6, -3e6 })), 0.003 * mean_power(y));
}

TEST(front_end, leaves_little_of_dc_and_of_tones_20_db_over_the_signal)
{
    random_source random({ 2 });
    for (const double rate : { 2.4e6, 7.68e6, 20e6 })
        for (const double hz : { 40.0, 900.0, -2500.0, 7e3, 123456.0, -1.1e6 }) {
            constexpr std::size_t count = 61440; // Whole blocks at each rate.
            const samples x = noise(random, count);
            samples y = filtered(x, { rate });
            const double power = mean_power(y), size = 10 * std::sqrt(power);
            for (sample& value : y)
                value = -value;
            const samples dirty = x + tone(count, hz / rate, size) +
                                  tone(count, 0.5e6 / rate, size / 3) +
                                  tone(count, 0, 30);
            // Beside DC, a tone leaves a slope that is too weak to be found.
            const double allowed = std::abs(hz) < 3e3 ? 0.2 : 0.03;
            EXPECT_LT(mean_power(y + filtered(dirty, { rate })), allowed * power)
                << hz << " Hz at " << rate;
        }
}

TEST(front_end, blanks_what_is_not_a_number)
{
    random_source random({ 3 });
    samples x = noise(random, 20000);
    x[100] = x[9000] = 0;
    const samples clean = filtered(x, { 7.68e6 });
    x[100] = { std::nanf(""), 0 };
    x[9000] = { 1, -HUGE_VALF };
    EXPECT_EQ(filtered(x, { 7.68e6 }), clean);
}

TEST(front_end, counts_a_discontinuity_in_its_index_and_not_in_the_input)
{
    front_end input({ 10e6 }, chip_rate, 0.5e-3);
    const samples x(50000);
    input.push(x.data(), x.size());
    input.declare_discontinuity(0.25);
    input.push(x.data(), x.size());
    input.finish();
    EXPECT_EQ(input.output().end(), 0.26 * output_rate);
    EXPECT_EQ(input.input_sample(0.256 * output_rate), 60000U);
}

} // namespace
} // namespace gr::tfci::qa
