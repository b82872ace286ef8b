// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/qa_support.h"

#include <gnuradio/tfci/design.h>

#include <bitset>

namespace gr::tfci::qa {
namespace {

//! The best distance, and its nearest words negated, of every choice of bits.
std::pair<int, int> best_by_enumeration(const code& mother, int length)
{
    const auto book = mother.encode(every_value(mother));
    const int n = mother.n();
    std::pair<int, int> best{ -1, 0 };
    for (unsigned chosen = 0; chosen < 1U << n; ++chosen) {
        if (static_cast<int>(std::bitset<32>(chosen).count()) != length % n)
            continue;
        std::map<int, int> counts;
        for (int value = 1; value < 1 << mother.k(); ++value) {
            int weight = 0;
            for (int i = 0; i < n; ++i)
                weight += book[value * n + i] *
                          (length / n + static_cast<int>((chosen >> i) & 1U));
            ++counts[weight];
        }
        best = std::max(best, { counts.begin()->first, -counts.begin()->second });
    }
    return best;
}

TEST(design, equals_enumeration_on_small_cases)
{
    for (const char* text : { "tdd-qpsk:5", "tdd-qpsk:3", "custom:0001011100011110" })
        for (const int length : { 6, 9, 12, 16, 21 }) {
            const code given(text);
            const std::pair<int, int> expected =
                best_by_enumeration(given.mother(), length);
            const designed all = design(given, { length });
            EXPECT_TRUE(all.exhaustive);
            EXPECT_EQ(std::pair(all.min_distance, -all.nearest), expected) << all.code;
            // With so few steps, it searches.
            const designed searched = design(given, { length, false, 1, 300 });
            EXPECT_EQ(std::pair(searched.min_distance, -searched.nearest), expected)
                << searched.code;
            EXPECT_FALSE(given.k() > 3 && length % 16 > 0 && searched.exhaustive);
        }
}

TEST(design, finds_the_best_small_subcodes)
{
    // These are simplex codes, which meet the Griesmer bound.
    for (const auto& [bits, length, distance] :
         { std::tuple(2, 6, 4), { 3, 7, 4 }, { 3, 14, 8 }, { 4, 15, 8 } }) {
        const designed found = design(code("tdd-qpsk", bits), { length, true, 1, 4000 });
        EXPECT_EQ(std::tuple(found.code.k(), found.code.n(), found.min_distance),
                  std::tuple(bits, length, distance));
    }
}

TEST(design, is_never_worse_than_the_given_code)
{
    // The first two repeat their bits unevenly, which the search does not try.
    EXPECT_EQ(design(code("tdd-8psk-optimal:2")).min_distance, 8);
    EXPECT_EQ(design(code("split-optimal:2:30")).min_distance, 17);
    EXPECT_EQ(design(code("split-optimal:8"), { 0, true, 1, 1 }).min_distance, 9);
    EXPECT_EQ(design(code("fdd:6:64"), { 0, false, 2, 1 }).part_distances,
              (std::vector{ 16, 16 }));
}

TEST(distance_bound, is_met_by_the_classic_codes)
{
    // Hamming's, Golay's, a simplex, Reed-Muller and a parity check.
    for (const auto& [n, k, distance] : { std::tuple(7, 4, 3),
                                          { 15, 11, 3 },
                                          { 23, 12, 7 },
                                          { 24, 12, 8 },
                                          { 63, 6, 32 },
                                          { 32, 6, 16 },
                                          { 9, 8, 2 },
                                          { 5, 5, 1 },
                                          { 8192, 1, 8192 } })
        EXPECT_EQ(distance_bound(n, k).distance, distance) << n << ',' << k;
    EXPECT_EQ(distance_bound(27, 9).source, "proposal");
    EXPECT_EQ(distance_bound(8, 5).source, "Hamming");
    EXPECT_EQ(distance_bound(63, 6).source, "Griesmer");
}

TEST(distance_bound, is_never_beaten_by_the_catalogue)
{
    for (const code& whole : every_code())
        for (int length = whole.k(); length <= whole.n() + 1; ++length)
            EXPECT_LE(whole.resized(length).min_distance(),
                      distance_bound(length, whole.k()).distance)
                << whole << " at " << length;
}

TEST(design, has_given_codes_that_are_no_worse_than_the_proposals)
{
    std::vector<int> distances;
    for (const code& own : every_code()) {
        const std::size_t ending = own.name().find("-optimal");
        if (ending == std::string::npos)
            continue;
        const code theirs(own.name().substr(0, ending), own.k());
        const auto merit = [](const code& c) {
            return std::pair(c.min_distance(), -c.weights().at(c.min_distance()));
        };
        EXPECT_EQ(own.n(), theirs.n());
        EXPECT_GE(merit(own), merit(theirs)) << own;
        distances.push_back(own.min_distance());
    }
    EXPECT_EQ(distances, (std::vector{ 4, 4, 5, 6, 8, 8, 8, 9, 10, 6, 8, 13, 12, 12, 24,
                                       22, 20, 20, 19 }));
}

} // namespace
} // namespace gr::tfci::qa
