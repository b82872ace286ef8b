// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa_support.h"

#include <gnuradio/tfci/decoder.h>

#include <cmath>
#include <random>

namespace gr::tfci::qa {
namespace {

using rows = std::vector<std::vector<float>>;

TEST(stages, equal_an_example_worked_by_hand)
{
    // The two bits lie on the points 1 and 2, four times each.
    const decoder small(code("tdd-qpsk", 2));
    EXPECT_EQ(small.stages({ 1, -1, 2, -1, NAN, -1, 0, 1 }),
              (rows{ { 0, -3, 2, 0 }, { -3, 3, 2, 2 }, { -1, 5, -5, 1 } }));
}

TEST(stages, end_in_the_correlation_of_every_value)
{
    std::vector<code> codes = every_code();
    codes.insert(codes.end(),
                 { code("fdd:10:120"), code("nr:11:20"), code("fdd:10:rows=700,3,129") });
    std::mt19937 random(1);
    for (const code& one : codes) {
        const bool invert = random() % 2 == 0;
        const decoder subject(one, {}, std::nullopt, invert);
        std::vector<float> word(one.n());
        for (float& bit : word) // Whole numbers, so that the sums are exact.
            bit = static_cast<float>(random() % 19) - 9;
        for (const short value : every_value(one)) {
            const auto bits = one.encode({ value });
            float correlation = 0;
            for (int i = 0; i < one.n(); ++i)
                correlation += (bits[i] == 1) != invert ? word[i] : -word[i];
            const auto [mask, point, sign] = subject.place(value);
            ASSERT_EQ(sign * subject.stages(word, mask).back().at(point), correlation)
                << one << ' ' << value;
        }
    }
}

TEST(stages, refuse_what_they_cannot_show)
{
    const decoder subject{ code() };
    std::vector<float> word(32);
    EXPECT_EQ(refusal([&] { subject.stages(word, 16); }),
              "mask is 16, but it must be from 0 to 15");
    EXPECT_THROW(subject.stages({ 1, 2 }), std::invalid_argument);
    EXPECT_THROW(subject.place(1024), std::invalid_argument);
    word[3] = INFINITY;
    EXPECT_THROW(subject.stages(word), std::invalid_argument);
}

} // namespace
} // namespace gr::tfci::qa
