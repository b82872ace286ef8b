// SPDX-License-Identifier: GPL-3.0-or-later
#include "pattern_sequence.h"

#include <gnuradio/tfci/pattern.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace gr::tfci::qa {
namespace {

std::size_t below(std::mt19937_64& random, std::size_t count) { return random() % count; }

class pattern_of_bits : public testing::TestWithParam<int>
{
};

auto as_tuple(const pattern_counts& counts)
{
    return std::tuple(counts.right, counts.wrong, counts.lost);
}

TEST_P(pattern_of_bits, is_the_polynomials_recurrence_highest_bit_first)
{
    const int bits = GetParam();
    std::vector<int> stream;
    for (const short value : pattern_values(bits, 500, 77))
        for (int bit = bits - 1; bit >= 0; --bit)
            stream.push_back((value >> bit) & 1);
    for (std::size_t i = 0; i + 31 < stream.size(); ++i) {
        int sum = 0;
        for (int term = 0; term <= 31; ++term)
            sum += static_cast<int>((0xb5a3c987U >> term) & 1) * stream[i + term];
        ASSERT_EQ(sum % 2, 0) << i;
    }
    EXPECT_NEAR(std::count(stream.begin(), stream.end(), 1), 250 * bits, 40 * bits);
}

TEST_P(pattern_of_bits, has_its_full_period_and_finds_any_place)
{
    const pattern_sequence sequence(GetParam());
    pattern_sequence::state last = sequence.at(pattern_sequence::period - 1);
    sequence.next(last);
    EXPECT_EQ(last, sequence.at(0)); // The period is prime, so there is no shorter one.
    for (const std::int64_t place : { 0, 1, 65'536, 123'456'789, 2'147'483'646 })
        EXPECT_EQ(sequence.place_of(sequence.at(place)), place);
}

struct accidents {
    int in_1000_wrong, in_1000_dropped;
    //! No accident comes within this many frames of a drop.
    int clear_frames;
    bool has_numbers;
};

void expect_exact_counts(int bits, std::uint64_t seed, const accidents& rates)
{
    std::mt19937_64 random(16 * seed + bits);
    const std::uint64_t start = seed % 3 == 0 ? 0 : below(random, 1 << 15) << 15;
    const std::vector<short> sent = pattern_values(bits, 6000, start);
    pattern_counter counter(bits);
    pattern_counts expected;
    std::vector<std::int64_t> places, found;
    int since_drop = 0, since_error = 0;
    for (std::size_t i = 0; i < sent.size() - 200; ++i, ++since_drop, ++since_error) {
        const auto happens = [&](int in_1000) {
            return since_drop >= rates.clear_frames &&
                   static_cast<int>(below(random, 1000)) < in_1000;
        };
        if (i > 0 && i < 5000 && since_error >= rates.clear_frames &&
            happens(rates.in_1000_dropped)) {
            const std::size_t count = 1 + below(random, below(random, 8) ? 3 : 300);
            expected.lost += count;
            i += count;
            since_drop = 0;
        }
        int value = sent[i];
        if (happens(rates.in_1000_wrong)) {
            value ^= static_cast<int>(1 + below(random, (1 << bits) - 1));
            since_error = 0;
        }
        ++(value == sent[i] ? expected.right : expected.wrong);
        places.push_back(static_cast<std::int64_t>(start + i));
        const auto number = rates.has_numbers ? std::optional(i + 5) : std::nullopt;
        for (const pattern_verdict& verdict : counter.push(value, number))
            found.push_back(verdict.place);
    }
    EXPECT_EQ(as_tuple(counter.counts()), as_tuple(expected)) << "seed " << seed;
    for (const pattern_verdict& verdict : counter.finish())
        found.push_back(verdict.place);
    EXPECT_EQ(as_tuple(counter.counts()), as_tuple(expected));
    if (rates.has_numbers) {
        EXPECT_EQ(found, places);
    }
}

TEST_P(pattern_of_bits, is_counted_exactly_with_frame_numbers)
{
    const int wrong = GetParam() >= 8 ? 400 : 20 * GetParam();
    for (std::uint64_t seed = 0; seed < 10; ++seed)
        expect_exact_counts(GetParam(), seed, { wrong, 30, 0, true });
}

// Without numbers, an error beside a drop can be the right value of a dropped frame.
TEST_P(pattern_of_bits, is_counted_exactly_without_them)
{
    for (std::uint64_t seed = 0; seed < 10; ++seed)
        expect_exact_counts(GetParam(), seed, { 10, 10, 2 + 60 / GetParam(), false });
}

TEST_P(pattern_of_bits, is_never_found_in_a_constant_or_in_noise)
{
    const int bits = GetParam();
    std::mt19937_64 random(3);
    for (int constant = -1; constant < 1 << bits; ++constant) {
        pattern_counter counter(bits);
        for (int i = 0; i < (constant < 0 ? 100'000 : 150); ++i) {
            counter.push(constant < 0 ? static_cast<int>(below(random, 1 << bits))
                                      : constant);
            ASSERT_FALSE(counter.in_step());
        }
        EXPECT_EQ(as_tuple(counter.counts()), as_tuple({}));
    }
}

TEST_P(pattern_of_bits, that_turns_to_noise_is_counted_as_wrong_and_found_again)
{
    const int bits = GetParam();
    std::mt19937_64 random(4);
    const std::vector<short> sent = pattern_values(bits, 10'400);
    pattern_counter counter(bits);
    pattern_counts expected;
    for (std::size_t i = 0; i < sent.size(); ++i) {
        const bool is_noise = i >= 200 && i < 10'200;
        const int value = is_noise ? static_cast<int>(below(random, 1 << bits)) : sent[i];
        ++(value == sent[i] ? expected.right : expected.wrong);
        counter.push(value);
        if (i % 200 == 199) {
            ASSERT_EQ(counter.in_step(), !is_noise) << i;
        }
    }
    EXPECT_EQ(as_tuple(counter.counts()), as_tuple(expected));
}

INSTANTIATE_TEST_SUITE_P(, pattern_of_bits, testing::Range(1, 11));

TEST(pattern_counter, places_single_frames_between_drops)
{
    const std::vector<short> sent = pattern_values(10, 100, 5000);
    pattern_counter counter(10);
    for (int i = 0; i < 100; ++i)
        if (i < 30 || i > 60 || i % 2 == 0)
            counter.push(sent[i]);
    EXPECT_EQ(as_tuple(counter.counts()), as_tuple({ 85, 0, 15 }));
}

TEST(pattern_counter, overrules_wrong_numbers_and_follows_a_restart)
{
    const std::vector<short> sent = pattern_values(10, 100);
    pattern_counter counter(10);
    for (int i = 0; i < 100; ++i) // The numbers miss a loss, and then invent one.
        if (i < 30 || i >= 37)
            counter.push(sent[i], i < 30 ? i : i < 70 ? i - 7 : i + 900);
    for (int i = 0; i < 50; ++i)
        counter.push(sent[i], 2000 + i);
    EXPECT_EQ(as_tuple(counter.counts()), as_tuple({ 143, 0, 7 }));
}

TEST(pattern_counter, leaves_out_what_came_before_the_pattern)
{
    for (const auto& [others, start] : { std::pair(5, 0), std::pair(500, 1'000'000) }) {
        pattern_counter counter(10);
        for (int i = 0; i < others; ++i)
            counter.push(1024);
        for (const short value : pattern_values(10, 10, start))
            counter.push(value);
        EXPECT_EQ(as_tuple(counter.counts()), as_tuple({ 10, 0, 0 }));
    }
}

} // namespace
} // namespace gr::tfci::qa
