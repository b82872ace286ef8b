// SPDX-License-Identifier: GPL-3.0-or-later
// The rounded passes, on words at the edge of what they can prove.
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

constexpr int words = 256;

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

//! The sum of magnitudes to which a pass scales a word's larger half.
double half_sum_of(int pass, const code& c)
{
    const int top = pass == kernel::in_16_bits ? kernel::short_penalty / 2 - 1 : 127;
    return top - c.definition().rows.points() / 4.0;
}

std::vector<std::uint8_t> random_word(const code& c, std::mt19937& random)
{
    return c.encode({ static_cast<short>(random() % (1U << c.k())) });
}

//! In each, one value leads another by 0 to 3 times what the pass's rounding could
//! explain.
std::vector<float> close_races(const code& c, int pass, int count, std::mt19937& random)
{
    std::normal_distribution<float> normal;
    std::uniform_real_distribution<double> bounds(0, 3);
    const int points = std::min(c.n(), c.definition().rows.points());
    std::vector<float> soft;
    for (int word = 0; word < count; ++word) {
        const auto first = random_word(c, random), second = random_word(c, random);
        std::vector<double> x(c.n());
        double lead = 0, magnitude = 0, differing = 0;
        for (int i = 0; i < c.n(); ++i) {
            x[i] = first[i] + second[i] - 1 + 0.1 * normal(random);
            lead += 2 * (first[i] - second[i]) * x[i];
            magnitude += std::abs(x[i]);
            differing += first[i] != second[i];
        }
        const double bound = points / 2.0 * magnitude / 2 / half_sum_of(pass, c);
        const double wanted = word % 8 == 0 ? 0 : bounds(random) * bound;
        for (int i = 0; i < c.n(); ++i)
            soft.push_back(
                static_cast<float>(x[i] + (first[i] - second[i]) * (wanted - lead) /
                                              (2 * differing + 1e-9)));
    }
    return soft;
}

//! Moves the largest point of each half, so that the pass's scale for the word is 1.
void fill_halves(const code& c, int pass, float* word)
{
    const std::vector<int> points = c.definition().sent_points();
    for (const bool is_first : { true, false }) {
        double sum = 0;
        float* largest = nullptr;
        for (int i = 0; i < c.n(); ++i)
            if ((2 * points[i] < c.definition().rows.points()) == is_first) {
                sum += std::abs(word[i]);
                largest = largest && std::abs(*largest) > std::abs(word[i]) ? largest
                                                                            : word + i;
            }
        if (largest)
            *largest += std::copysign(1.0F, *largest) *
                        static_cast<float>(half_sum_of(pass, c) - sum);
    }
}

//! In each, one value wins by a hair, but every point's rounding takes almost a half off
//! it.
std::vector<float> leaning_races(const code& c, int pass, std::mt19937& random)
{
    constexpr float lean = 0.49F;
    const float usual = std::floor(static_cast<float>(half_sum_of(pass, c)) / 17) + lean;
    std::vector<float> soft(words * c.n());
    for (float* word = soft.data(); word < soft.data() + soft.size(); word += c.n()) {
        const auto winner = random_word(c, random), rival = random_word(c, random);
        float lead = 0, *last = word;
        for (int i = 0; i < c.n(); ++i) {
            float agreement = usual;
            if (winner[i] != rival[i]) {
                agreement = lead > 0 ? lean - 1 : lean;
                lead += agreement;
                last = word + i;
            }
            word[i] = winner[i] ? agreement : -agreement;
        }
        *last += (winner[last - word] ? 1.0F : -1.0F) * (0.02F - lead);
        fill_halves(c, pass, word);
    }
    return soft;
}

//! Clean words whose points all round up, so that their halves reach the top of a lane.
std::vector<float> topmost_words(const code& c, int pass, std::mt19937& random)
{
    const double share = 2 * half_sum_of(pass, c) / c.definition().rows.points();
    const auto usual = static_cast<float>(std::floor(share - 0.51) + 0.51);
    std::vector<float> soft;
    for (int word = 0; word < words; ++word) {
        for (const std::uint8_t bit : random_word(c, random))
            soft.push_back(bit ? usual : -usual);
        fill_halves(c, pass, &soft[word * c.n()]);
    }
    return soft;
}

struct proofs {
    int right = 0, wrong = 0;
};

//! What one pass of each instruction set proves, beside what the generic kernel gives.
std::vector<proofs> proofs_of(const code& c,
                              int pass,
                              const std::vector<float>& soft,
                              const std::vector<int>& allowed = {},
                              float less_margin = 0)
{
    const decoded expected = decoder(c, allowed, {}, false, "generic").decode(soft);
    std::vector<std::uint8_t> flags(1U << c.k(), allowed.empty());
    for (const int value : allowed)
        flags[value] = 1;
    const kernel::tables tables(c.definition().rows, c.definition().sent_points(), flags,
                                false, std::vector<float>(c.n() + 1));
    kernel::plan plan = tables.get();
    plan.margin -= less_margin;
    std::vector<proofs> found;
    for (const kernel::entry& one : kernel::available()) {
        if (!one.rounding)
            continue;
        decoded got = expected;
        one.rounding->rounded[pass].run(
            plan, { soft.data(), nullptr }, got.value.size(),
            { got.value.data(), got.confidence.data(), nullptr });
        proofs& own = found.emplace_back();
        for (std::size_t i = 0; i < got.value.size(); ++i) {
            const bool is_right = got.value[i] == expected.value[i] &&
                                  got.confidence[i] == expected.confidence[i];
            if (got.value[i] != kernel::unsettled)
                ++(is_right ? own.right : own.wrong);
        }
    }
    return found;
}

//! Of each pass alone, and of the whole call.
template <typename T>
void expect_what_generic_gives(const code& c,
                               const std::vector<T>& soft,
                               const std::vector<int>& allowed = {})
{
    const std::size_t count = soft.size() / c.n();
    const auto decode_by = [&](const std::string& name) {
        decoded out{ std::vector<short>(count), std::vector<float>(count),
                     std::vector<std::uint8_t>(count) };
        decoder(c, allowed, {}, false, name)
            .decode(soft.data(), count, out.value.data(), out.confidence.data(),
                    out.valid.data());
        return std::tuple(out.value, out.confidence, out.valid);
    };
    const auto expected = decode_by("generic");
    for (const kernel::entry& one : kernel::available())
        EXPECT_TRUE(!one.rounding || decode_by(one.name) == expected)
            << label(c) << " on " << one.name;
    if constexpr (std::is_same_v<T, float>) {
        for (int pass = 0; pass < kernel::roundings && count % kernel::max_lanes == 0;
             ++pass)
            for (const proofs& own : proofs_of(c, pass, soft, allowed))
                EXPECT_EQ(own.wrong, 0) << label(c) << " in pass " << pass;
    }
}

std::vector<int> two_values_in_three(const code& c, std::mt19937& random)
{
    std::vector<int> allowed;
    for (const short value : every_value(c))
        if (random() % 3 > 0)
            allowed.push_back(value);
    return allowed;
}

TEST(kernels, agree_where_the_lead_is_near_the_margin)
{
    std::mt19937 random(1);
    for (const code& c : codes_with_masks())
        for (const int pass : { kernel::in_8_bits, kernel::in_16_bits }) {
            expect_what_generic_gives(c, close_races(c, pass, words, random));
            expect_what_generic_gives(c, close_races(c, pass, words, random),
                                      two_values_in_three(c, random));
        }
}

TEST(kernels, agree_as_words_move_from_pass_to_pass)
{
    std::mt19937 random(5);
    std::normal_distribution<float> normal;
    for (const code& c :
         { code("fdd"), code("fdd", 10, 17), code("fdd", 10, 45), code("fdd", 8, 15) }) {
        // The noise rises, so that ever more words wait, until a pass rests.
        constexpr int count = 1500;
        std::vector<float> soft;
        std::vector<std::int8_t> bytes;
        for (int word = 0; word < count; ++word)
            for (const std::uint8_t bit : random_word(c, random)) {
                const float noise =
                    (0.3F + static_cast<float>(word) / count) * normal(random);
                soft.push_back((bit ? 1.0F : -1.0F) + noise);
                const float size =
                    word % 4 == 0 ? 2 : 60; // Ties, and the ends of a byte.
                bytes.push_back(static_cast<std::int8_t>(
                    std::clamp(size * soft.back(), -128.0F, 127.0F)));
            }
        expect_what_generic_gives(c, soft);
        expect_what_generic_gives(c, bytes);
        expect_what_generic_gives(c, bytes, two_values_in_three(c, random));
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
    std::vector<float> soft = close_races(c, kernel::in_16_bits, 128, random);
    // A clean word has the largest sums of all.
    const auto clean = c.encode({ 677 });
    std::transform(clean.begin(), clean.end(), soft.begin(),
                   [](int bit) { return bit ? 0.3F : -0.3F; });
    expect_what_generic_gives(c, soft);
}

TEST(kernels, prove_the_close_races_that_lead_by_their_margin)
{
    std::mt19937 random(4);
    for (const int pass : { kernel::in_8_bits, kernel::in_16_bits })
        for (const proofs& own :
             proofs_of(code(), pass, close_races(code(), pass, 4 * words, random)))
            EXPECT_NEAR(own.right, 0.58 * 4 * words, 0.1 * 4 * words)
                << pass; // 7/8 x 2/3
}

TEST(kernels, agree_where_all_roundings_lean_one_way_but_would_err_with_less_margin)
{
    std::mt19937 random(6);
    for (int pass = 0; pass < kernel::roundings; ++pass)
        for (const code& c : { code("fdd"), code("fdd", 10, 30), code("nr", 11) }) {
            const std::vector<float> soft = leaning_races(c, pass, random);
            expect_what_generic_gives(c, soft);
            for (const proofs& own : proofs_of(c, pass, soft, {}, /*less_margin=*/4))
                EXPECT_GT(own.wrong, 0) << label(c) << " in pass " << pass;
        }
}

TEST(kernels, prove_words_whose_halves_reach_the_top_of_a_lane)
{
    std::mt19937 random(7);
    for (int pass = 0; pass < kernel::roundings; ++pass)
        for (const code& c : { code("fdd"), code("nr", 11), code("tdd-8psk").mother() })
            for (const proofs& own : proofs_of(c, pass, topmost_words(c, pass, random)))
                EXPECT_EQ(own.right, words) << label(c) << " in pass " << pass;
}

} // namespace
} // namespace gr::tfci::qa
