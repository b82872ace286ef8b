// SPDX-License-Identifier: GPL-3.0-or-later
// The pass in 16 bits, on words at the edge of what it can prove.
#include "catalogue.h"
#include "kernels/dispatch.h"
#include "kernels/tables.h"
#include "qa_support.h"

#include <gnuradio/tfci/decoder.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace gr::tfci::qa {
namespace {

constexpr int words = 512;

std::vector<code> codes_with_masks()
{
    std::vector<std::uint8_t> mask(16);
    mask[3] = mask[9] = mask[14] = 1;
    return { code("fdd"),
             code("fdd", 7, 30),
             code("nr", 11),
             code("tdd-8psk"),
             code("split", 9),
             code("fdd", 10, 120),
             custom_code({ mask }),
             custom_code({ { 0, 0, 0, 1, 0, 1, 1, 1 }, { 0, 0, 0, 0, 0, 0, 0, 1 } },
                         false) };
}

//! In each, one value leads another by 0 to 3 times what rounding could explain.
std::vector<float> close_races(const code& c, int count, std::mt19937& random)
{
    std::normal_distribution<float> normal;
    std::uniform_real_distribution<double> bounds(0, 3);
    const int points = std::min(c.n(), c.definition().rows.points());
    std::vector<float> soft;
    for (int word = 0; word < count; ++word) {
        const auto draw = [&] {
            return c.encode({ static_cast<short>(random() % (1U << c.k())) });
        };
        const auto first = draw(), second = draw();
        std::vector<double> x(c.n());
        double lead = 0, energy = 0, differing = 0;
        for (int i = 0; i < c.n(); ++i) {
            x[i] = first[i] + second[i] - 1 + 0.1 * normal(random);
            lead += 2 * (first[i] - second[i]) * x[i];
            energy += x[i] * x[i];
            differing += first[i] != second[i];
        }
        const double wanted =
            word % 8 == 0 ? 0
                          : bounds(random) * points * std::sqrt(c.n() * energy) / 32000;
        for (int i = 0; i < c.n(); ++i)
            soft.push_back(
                static_cast<float>(x[i] + (first[i] - second[i]) * (wanted - lead) /
                                              (2 * differing + 1e-9)));
    }
    return soft;
}

void expect_what_generic_gives(const code& c,
                               const std::vector<float>& soft,
                               const std::vector<int>& allowed = {})
{
    const decoded expected = decoder(c, allowed, {}, false, "generic").decode(soft);
    for (const kernel::entry& one : kernel::available()) {
        if (!one.rounding)
            continue;
        // Failed proofs turn the 16-bit pass off for a while, so each batch gets its
        // own.
        const std::ptrdiff_t batch = 128;
        for (std::ptrdiff_t at = 0;
             at < static_cast<std::ptrdiff_t>(expected.value.size()); at += batch) {
            const auto first = soft.begin() + at * c.n();
            const decoded got = decoder(c, allowed, {}, false, one.name)
                                    .decode({ first, first + batch * c.n() });
            SCOPED_TRACE(label(c) + " on " + one.name);
            ASSERT_TRUE(std::equal(got.value.begin(), got.value.end(),
                                   expected.value.begin() + at));
            ASSERT_TRUE(std::equal(got.confidence.begin(), got.confidence.end(),
                                   expected.confidence.begin() + at));
            ASSERT_TRUE(std::equal(got.valid.begin(), got.valid.end(),
                                   expected.valid.begin() + at));
        }
    }
}

TEST(kernels, agree_where_the_lead_is_near_the_margin)
{
    std::mt19937 random(1);
    for (const code& c : codes_with_masks()) {
        std::vector<int> allowed;
        for (const short value : every_value(c))
            if (random() % 3 > 0)
                allowed.push_back(value);
        expect_what_generic_gives(c, close_races(c, words, random));
        expect_what_generic_gives(c, close_races(c, words, random), allowed);
    }
}

TEST(kernels, agree_on_one_huge_input_among_tiny_ones)
{
    std::mt19937 random(2);
    std::normal_distribution<float> normal;
    for (const code& c : codes_with_masks()) {
        std::vector<float> soft(words * c.n());
        std::generate(soft.begin(), soft.end(), [&] { return normal(random); });
        for (int word = 0; word < words; ++word)
            soft[word * c.n() + random() % c.n()] *=
                std::pow(10.0F, static_cast<float>(word % 64) / 4);
        expect_what_generic_gives(c, soft);
    }
}

TEST(kernels, agree_on_the_longest_words)
{
    std::mt19937 random(3);
    const code c("fdd", 10, max_word_length);
    std::vector<float> soft = close_races(c, 128, random);
    // A clean word has the largest sums of all.
    const auto clean = c.encode({ 677 });
    std::transform(clean.begin(), clean.end(), soft.begin(),
                   [](int bit) { return bit ? 0.3F : -0.3F; });
    expect_what_generic_gives(c, soft);
}

TEST(kernels, prove_some_close_races_and_would_err_without_their_margin)
{
    std::mt19937 random(4);
    const code c;
    const std::vector<float> soft = close_races(c, 4 * words, random);
    const std::vector<short> expected =
        decoder(c, {}, {}, false, "generic").decode(soft).value;
    const kernel::tables tables(c.definition().rows, c.definition().sent_points(),
                                std::vector<std::uint8_t>(1024, 1), false,
                                std::vector<float>(c.n() + 1));
    for (const kernel::entry& one : kernel::available()) {
        if (!one.rounding)
            continue;
        const auto right_and_wrong = [&](int margin) {
            kernel::plan plan = tables.get();
            plan.margin = margin;
            std::vector<short> got(expected.size());
            one.rounding->rounded(plan, soft.data(), got.size(),
                                  { got.data(), nullptr, nullptr });
            std::pair<int, int> counts;
            for (std::size_t i = 0; i < got.size(); ++i)
                if (got[i] != kernel::unsettled)
                    ++(got[i] == expected[i] ? counts.first : counts.second);
            return counts;
        };
        const auto [right, wrong] = right_and_wrong(tables.get().margin);
        EXPECT_NEAR(right, 0.58 * 4 * words, 0.1 * 4 * words) << one.name; // 7/8 x 2/3
        EXPECT_EQ(wrong, 0) << one.name;
        EXPECT_GT(right_and_wrong(0).second, 20) << one.name;
    }
}

} // namespace
} // namespace gr::tfci::qa
