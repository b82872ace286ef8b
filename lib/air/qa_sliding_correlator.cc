// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa_signals.h"
#include "sliding_correlator.h"

namespace gr::tfci::qa {
namespace {

using namespace air;

TEST(sliding_correlator, agrees_with_the_direct_sum_at_every_lag_and_shift)
{
    constexpr int size = 384, chips = 48, first = 10, lags = 900;
    random_source random({ 1 });
    const samples pattern = noise(random, chips);
    // Tones inside the band that the smaller inverse FFT keeps, at its own frequencies.
    samples x(2000);
    for (int bin = -120; bin <= 120; ++bin)
        x = x + tone(x.size(), 1.0 * bin / size, uniform(random, -1, 1));

    for (const int inverse_size : { size, size * 2 / 3 })
        for (const int shift : { 0, 5, -11 }) {
            sliding_correlator correlator(size, inverse_size, chips);
            const auto signal = correlator.cut(x, first, lags);
            std::vector<float> power(signal.outputs);
            correlator.add_power(signal, correlator.pattern(pattern.data(), chips, 2),
                                 shift, power.data());
            for (int output = 0; output < signal.outputs; output += 2) {
                const auto lag = std::lround(output * correlator.samples_per_output());
                sample sum;
                for (int i = 0; i < chips; ++i)
                    sum += x[first + lag + 2 * i] * std::conj(pattern[i]) *
                           sample(std::polar(1.0, -2 * M_PI * shift * 2 * i / size));
                const float expected =
                    2 * std::norm(sum) / energy_of(pattern.data(), chips);
                ASSERT_NEAR(power[output], expected, 0.01 + 1e-3 * expected) << output;
            }
        }
}

} // namespace
} // namespace gr::tfci::qa
