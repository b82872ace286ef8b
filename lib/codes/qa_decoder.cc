// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa_support.h"

#include <gnuradio/tfci/decoder.h>

#include <atomic>
#include <cmath>
#include <cstring>
#include <random>
#include <thread>

namespace gr::tfci::qa {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

//! The named codes, other lengths and selections, and custom codes of odd shapes.
std::vector<code> many_codes()
{
    std::vector<code> codes = every_code();
    for (const int length : { 1, 2, 3, 5, 15, 30, 120, 1001 })
        codes.emplace_back("fdd", 10, length);
    codes.push_back(
        code("nr", 11).select({ 0, 2, 2, 5, 31, 30, 7, 7, 7, 9, 11, 13, 20 }));
    codes.push_back(custom_code({ { 0, 0, 0, 1 } }));
    codes.push_back(
        custom_code({ { 0, 0, 0, 1, 0, 1, 1, 1 }, { 0, 0, 0, 0, 0, 0, 0, 1 } }, false));
    // Subcodes whose rows keep the order of the values, and some whose rows do not.
    for (const char* text :
         { "fdd:10:rows=1,70,520:20", "fdd:10:rows=700,3,129,64", "nr:11:rows=2,1",
           "fdd:3:rows=4,2,1", "split-optimal:8:rows=200,7,33" })
        codes.emplace_back(text);
    std::vector<std::uint8_t> mask(128);
    mask[3] = mask[77] = mask[100] = 1;
    codes.push_back(custom_code({ mask }));
    return codes;
}

enum class input { noise, hard, ties, erasures, scaled, not_finite };

std::vector<float> make_words(const code& c, input kind, int words, std::mt19937& random)
{
    std::normal_distribution<float> normal;
    std::vector<float> soft;
    for (int word = 0; word < words; ++word) {
        const float scale = std::pow(10.0F, static_cast<float>(random() % 61) - 30);
        for (const std::uint8_t bit :
             c.encode({ static_cast<short>(random() % (1U << c.k())) })) {
            float x = (bit ? 1.0F : -1.0F) + 1.3F * normal(random);
            if (kind == input::hard)
                x = std::copysign(1.0F, x);
            else if (kind == input::ties)
                x = static_cast<float>(random() % 5) - 2;
            else if (kind == input::erasures)
                x = word % 7 == 0 || random() % 4 ? 0 : std::round(x);
            else if (kind == input::scaled)
                x *= scale;
            else if (kind == input::not_finite && word % 2 && random() % 8 == 0)
                x = random() % 2 ? std::nanf("") : x * infinity;
            soft.push_back(x);
        }
    }
    return soft;
}

//! One word against every codeword in doubles, by the rules of the manual.
class brute_force
{
public:
    brute_force(const std::vector<std::uint8_t>& book,
                const float* soft,
                int n,
                double sign)
        : d_book(book),
          d_decide(n),
          d_rate(n)
    {
        double sum = 0, largest = 0;
        for (int i = 0; i < n; ++i)
            if (std::isfinite(soft[i])) {
                sum += std::abs(soft[i]);
                largest = std::max<double>(largest, std::abs(soft[i]));
            }
        for (int i = 0; i < n; ++i) {
            const double x = std::isnan(soft[i]) ? 0 : sign * soft[i];
            d_decide[i] = std::isinf(x) ? std::copysign(sum > 0 ? 2 * sum : 1, x) : x;
            d_rate[i] = std::isinf(x) ? std::copysign(sum > 0 ? largest : 1, x) : x;
            magnitude += std::abs(d_decide[i]);
            nonzero += x != 0;
        }
    }

    double metric(int value) const { return correlate(d_decide, value); }

    int best(const std::vector<int>& ascending) const
    {
        std::pair<double, int> top{ -HUGE_VAL, 0 };
        for (const int value : ascending)
            top = std::max(top, { metric(value), -value });
        return -top.second;
    }

    double confidence(int value) const
    {
        const double energy =
            std::inner_product(d_rate.begin(), d_rate.end(), d_rate.begin(), 0.0);
        return nonzero
                   ? std::max(0.0, correlate(d_rate, value) / std::sqrt(nonzero * energy))
                   : 0;
    }

    double magnitude = 0;
    int nonzero = 0;

private:
    double correlate(const std::vector<double>& x, int value) const
    {
        double sum = 0;
        for (std::size_t i = 0; i < x.size(); ++i)
            sum += (2 * d_book[value * x.size() + i] - 1) * x[i];
        return sum;
    }

    const std::vector<std::uint8_t>& d_book;
    std::vector<double> d_decide, d_rate;
};

void check(const code& c, input kind, unsigned one_in, std::mt19937& random)
{
    std::vector<int> allowed;
    for (const short value : every_value(c))
        if (random() % one_in == 0 || (allowed.empty() && value + 1 == 1 << c.k()))
            allowed.push_back(value);
    const bool invert = random() % 2;
    const int words =
        100 + static_cast<int>(random() % 20); // A batch of each width, and a rest
    const auto soft = make_words(c, kind, words, random);
    const decoded expected = decoder(c, allowed, {}, invert, "generic").decode(soft);

    const auto book = c.encode(every_value(c));
    for (int word = 0; word < words; ++word) {
        const brute_force truth(book, &soft[word * c.n()], c.n(), invert ? -1 : 1);
        const int value = expected.value[word], best = truth.best(allowed);
        ASSERT_TRUE(std::binary_search(allowed.begin(), allowed.end(), value));
        if (kind == input::hard || kind == input::ties || kind == input::erasures) {
            ASSERT_EQ(value, best);
        }
        ASSERT_NEAR(truth.metric(value), truth.metric(best), 1e-5 * truth.magnitude);
        ASSERT_NEAR(expected.confidence[word], truth.confidence(value), 1e-4);
        ASSERT_FALSE(truth.nonzero < c.k() && expected.valid[word]);
    }

    // One float in, so that no kernel gets aligned input, and in batches of odd sizes.
    std::vector<float> shifted(soft.size() + 1);
    std::copy(soft.begin(), soft.end(), shifted.begin() + 1);
    for (const std::string& kernel : kernels()) {
        const decoder d(c, allowed, {}, invert, kernel);
        decoded got{ std::vector<short>(words), std::vector<float>(words),
                     std::vector<std::uint8_t>(words) };
        const int first = static_cast<int>(random() % 4);
        for (const auto& [at, count] :
             { std::pair{ 0, first }, { first, words - first } })
            d.decode(&shifted[1 + at * c.n()], count, &got.value[at], &got.confidence[at],
                     &got.valid[at]);
        ASSERT_EQ(got.value, expected.value) << kernel;
        ASSERT_EQ(got.confidence, expected.confidence) << kernel;
        ASSERT_EQ(got.valid, expected.valid) << kernel;
    }
}

void check_every_code(input kind)
{
    std::mt19937 random(static_cast<unsigned>(kind));
    for (const code& c : many_codes())
        for (const unsigned one_in : { 1, 3, 200 }) {
            SCOPED_TRACE(label(c) + ", one value allowed in " + std::to_string(one_in));
            ASSERT_NO_FATAL_FAILURE(check(c, kind, one_in, random));
        }
}

TEST(kernels, match_brute_force_in_noise) { check_every_code(input::noise); }
TEST(kernels, match_brute_force_on_hard_bits) { check_every_code(input::hard); }
TEST(kernels, match_brute_force_on_ties) { check_every_code(input::ties); }
TEST(kernels, match_brute_force_on_erasures) { check_every_code(input::erasures); }
TEST(kernels, match_brute_force_at_any_scale) { check_every_code(input::scaled); }
TEST(kernels, match_brute_force_on_nan_and_infinity)
{
    check_every_code(input::not_finite);
}

TEST(kernels, return_every_clean_word)
{
    for (const code& c : every_code()) {
        std::vector<float> soft;
        for (const std::uint8_t bit : c.encode(every_value(c)))
            soft.push_back(bit ? 0.5F : -0.5F);
        for (const std::string& kernel : kernels()) {
            const decoded out = decoder(c, {}, {}, false, kernel).decode(soft);
            EXPECT_EQ(out.value, every_value(c)) << label(c) << kernel;
            EXPECT_EQ(out.confidence, std::vector<float>(out.value.size(), 1));
            EXPECT_EQ(out.valid, std::vector<std::uint8_t>(out.value.size(), 1));
        }
    }
}

TEST(decoder, correlations_are_dot_products)
{
    std::mt19937 random(1);
    for (const code& c : many_codes()) {
        const auto soft = make_words(c, input::ties, 2, random);
        const auto book = c.encode(every_value(c));
        const auto metrics = decoder(c, { 0 }).correlations(soft);
        for (const int word : { 0, 1 }) {
            const brute_force truth(book, &soft[word * c.n()], c.n(), 1);
            for (const short value : every_value(c))
                ASSERT_EQ(metrics[(word << c.k()) + value], truth.metric(value))
                    << label(c);
        }
    }
}

TEST(decoder, takes_doubles_beyond_the_range_of_float)
{
    const code c;
    for (const double scale : { 1e-300, 1e-42, 1e42, 1e300 }) {
        std::vector<double> soft;
        for (const std::uint8_t bit : c.encode({ 777 }))
            soft.push_back(bit ? scale : -scale);
        short value = 0;
        float confidence = 0;
        decoder(c).decode(soft.data(), 1, &value, &confidence);
        EXPECT_EQ(value, 777);
        EXPECT_NEAR(confidence, 1, 1e-6);
    }
}

TEST(decoder, calls_noise_valid_at_the_rate_asked_for)
{
    std::mt19937 random(3);
    std::normal_distribution<float> normal;
    std::vector<float> noise(30 * 200000);
    std::generate(noise.begin(), noise.end(), [&] { return normal(random); });
    // Returns the excess over the rate, in standard deviations.
    const auto excess = [&](const code& c, double rate, int words,
                            const std::vector<int>& allowed = {}) {
        const auto valid = decoder(c, allowed, rate)
                               .decode({ noise.begin(), noise.begin() + words * c.n() })
                               .valid;
        return (std::accumulate(valid.begin(), valid.end(), 0) - words * rate) /
               std::sqrt(words * rate * (1 - rate));
    };
    const code frame("fdd", 10, 30);
    EXPECT_NEAR(excess(frame, 0.01, 200000), 0, 3.3);
    EXPECT_NEAR(excess(frame, 0.001, 200000), 0, 3.3);
    EXPECT_NEAR(excess(frame, 0.01, 200000, { 0, 5, 99 }), 0, 3.3);
    for (const code& c : every_code())
        EXPECT_LT(excess(c, 0.01, 20000), 4) << label(c);
}

TEST(decoder, is_shared_between_threads_while_its_set_changes)
{
    const code c;
    std::mt19937 random(4);
    const auto soft = make_words(c, input::noise, 1000, random);
    const std::vector<int> some = { 1, 500, 1000 };
    const auto all_values = decoder(c).decode(soft).value;
    const auto some_values = decoder(c, some).decode(soft).value;
    for (const std::string& kernel : kernels()) {
        decoder shared(c, {}, {}, false, kernel);
        const auto work = [&] {
            for (int i = 0; i < 20; ++i) {
                const auto values = shared.decode(soft).value;
                EXPECT_TRUE(values == all_values || values == some_values);
                shared.set_allowed(i % 2 ? some : std::vector<int>{});
            }
        };
        std::thread other(work);
        work();
        other.join();
    }
}

TEST(decoder, refuses_wrong_parameters)
{
    const code c;
    EXPECT_EQ(refusal([&] { decoder(c, { 1024 }); }),
              "an entry of allowed is 1024, but it must be from 0 to 1023");
    EXPECT_EQ(refusal([&] { decoder(c, {}, 0.0); }),
              "false_alarm is 0, but it must be above 0 and at most 1");
    EXPECT_THROW(decoder(c, {}, {}, false, "mmx"), std::invalid_argument);
    EXPECT_THROW(decoder(c).decode(std::vector<float>(33)), std::invalid_argument);
}

} // namespace
} // namespace gr::tfci::qa
