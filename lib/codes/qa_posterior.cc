// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa_support.h"

#include <gnuradio/tfci/decoder.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace gr::tfci::qa {
namespace {

double log_sum(const std::vector<double>& logs)
{
    const double top =
        logs.empty() ? -HUGE_VAL : *std::max_element(logs.begin(), logs.end());
    double sum = 0;
    for (const double one : logs)
        sum += std::exp(one - top);
    return std::isinf(top) ? top : top + std::log(sum);
}

//! Each value's log-likelihood, from each bit's own probability.
std::vector<double> log_likelihoods(const code& c, const float* llrs, double scale)
{
    const auto book = c.encode(every_value(c));
    std::vector<double> logs(std::size_t{ 1 } << c.k());
    for (std::size_t value = 0; value < logs.size(); ++value)
        for (int i = 0; i < c.n(); ++i)
            if (!std::isnan(llrs[i]) && book[value * c.n() + i] != (scale * llrs[i] > 0))
                logs[value] -= std::abs(scale * llrs[i]);
    return logs;
}

//! True ratios, of random allowed values in noise.
std::vector<float>
received(const code& c, const std::vector<short>& sent, float snr, std::mt19937& random)
{
    std::normal_distribution<float> normal;
    std::vector<float> llrs;
    for (const std::uint8_t bit : c.encode(sent))
        llrs.push_back(2 * snr *
                       ((bit ? 1.0F : -1.0F) + normal(random) / std::sqrt(snr)));
    return llrs;
}

void expect_brute_force(const code& c,
                        const std::vector<int>& allowed,
                        const std::vector<float>& llrs,
                        double scale)
{
    const bool invert = scale < 0;
    const posteriors got =
        decoder(c, allowed, {}, invert).posterior(llrs, std::abs(scale));
    for (std::size_t word = 0; word < got.value.size(); ++word) {
        const std::vector<double> logs = log_likelihoods(c, &llrs[word * c.n()], scale);
        double size = 1;
        for (int i = 0; i < c.n(); ++i)
            size += std::isfinite(llrs[word * c.n() + i])
                        ? std::abs(scale * llrs[word * c.n() + i])
                        : 0;
        const double tolerance = 1e-5 + 2e-7 * size;
        const auto logs_where = [&](auto is_wanted) {
            std::vector<double> some;
            for (const int value : allowed)
                if (is_wanted(value))
                    some.push_back(logs[value]);
            return some;
        };
        const int value = got.value[word];
        EXPECT_NEAR(got.probability[word],
                    std::exp(logs[value] - log_sum(logs_where([](int) { return true; }))),
                    tolerance);
        std::vector<double> others = logs_where([&](int one) { return one != value; });
        others.push_back(-HUGE_VAL);
        const double second = *std::max_element(others.begin(), others.end());
        EXPECT_GT(logs[value] + tolerance, second);
        if (std::isinf(second)) {
            EXPECT_EQ(got.runner_up[word], -1);
        } else {
            EXPECT_NE(got.runner_up[word], value);
            EXPECT_NEAR(logs.at(got.runner_up[word]), second, tolerance);
        }
        for (int bit = 0; bit < c.k(); ++bit) {
            const double llr =
                log_sum(logs_where([&](int one) { return (one >> bit) & 1; })) -
                log_sum(logs_where([&](int one) { return !((one >> bit) & 1); }));
            const double own = got.bit_llrs[word * c.k() + bit];
            EXPECT_TRUE(own == llr || std::abs(own - llr) < tolerance)
                << own << " for " << llr;
        }
    }
    for (const std::string& kernel : kernels()) {
        const posteriors same =
            decoder(c, allowed, {}, invert, kernel).posterior(llrs, std::abs(scale));
        EXPECT_EQ(std::tie(same.value, same.probability, same.runner_up, same.bit_llrs),
                  std::tie(got.value, got.probability, got.runner_up, got.bit_llrs))
            << kernel;
    }
}

TEST(posterior, matches_brute_force)
{
    std::mt19937 random(1);
    for (const char* text :
         { "fdd:1", "fdd:3", "fdd:6", "fdd:10:30", "nr:11:20", "tdd-8psk", "split:7:90" })
        for (const unsigned one_in : { 1, 3, 400 })
            for (const float snr : { 0.01F, 1.0F, 30.0F, 3000.0F }) {
                const code c(text);
                SCOPED_TRACE(testing::Message()
                             << text << ", 1 in " << one_in << ", SNR " << snr);
                std::vector<int> allowed = { 1 };
                for (const short value : every_value(c))
                    if (value != 1 && random() % one_in == 0)
                        allowed.push_back(value);
                std::vector<short> sent(4);
                std::generate(sent.begin(), sent.end(),
                              [&] { return allowed[random() % allowed.size()]; });
                std::vector<float> llrs = received(c, sent, snr, random);
                expect_brute_force(c, allowed, llrs, -0.7);
                // In the first word, one bit is erased and two are certain.
                const auto bits = c.encode({ sent[0] });
                llrs[0] = std::nanf("");
                for (const int i : { 1, 2 })
                    llrs[i] = bits[i] ? HUGE_VALF : -HUGE_VALF;
                expect_brute_force(c, allowed, llrs, 1);
            }
}

TEST(posterior, of_silence_is_even)
{
    const posteriors got = decoder(code()).posterior(std::vector<float>(32));
    EXPECT_EQ(std::tuple(got.value[0], got.probability[0], got.runner_up[0]),
              std::tuple(0, 1.0F / 1024, 1));
    EXPECT_EQ(got.bit_llrs, std::vector<float>(10));
}

TEST(posterior, is_calibrated_in_white_noise)
{
    std::mt19937 random(2);
    const code c;
    std::vector<short> sent(40000);
    std::generate(sent.begin(), sent.end(), [&] { return random() % 1024; });
    const posteriors got = decoder(c).posterior(received(c, sent, 0.6F, random));
    for (const double middle : { 0.3, 0.5, 0.7, 0.9 }) {
        double count = 0, expected = 0, right = 0;
        for (std::size_t i = 0; i < sent.size(); ++i)
            if (std::abs(got.probability[i] - middle) < 0.05) {
                ++count;
                expected += got.probability[i];
                right += got.value[i] == sent[i];
            }
        EXPECT_GT(count, 1000);
        EXPECT_NEAR(right, expected, 3.5 * std::sqrt(count * middle * (1 - middle)))
            << middle;
    }
}

} // namespace
} // namespace gr::tfci::qa
