// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/qa_links.h"

namespace gr::tfci::qa {
namespace {

const code frame_code("fdd", 10, 30);

//! Only the first \p slots are received. A silent channel has an amplitude of 0.
weighted_bits word_at(double ebn0_db,
                      short value,
                      random_source& random,
                      int slots = 15,
                      float amplitude = 1)
{
    const auto weight = static_cast<float>(2 * from_db(ebn0_db) * 10 / 30);
    weighted_bits bits{ std::vector<float>(30), std::vector<float>(30),
                        std::vector<float>(30, 1) };
    random.normal(bits.soft.data(), 2 * slots);
    const auto sent = frame_code.encode({ value });
    for (int i = 0; i < 2 * slots; ++i) {
        bits.weight[i] = weight;
        bits.soft[i] = bits.soft[i] * std::sqrt(weight) +
                       (sent[i] ? amplitude : -amplitude) * weight;
    }
    return bits;
}

struct tally {
    int withheld = 0;
    int valid_and_wrong = 0;
};

//! Counts \p words doubtful ones, each after two at the link's \p usual_db.
tally judge(
    double usual_db, double ebn0_db, int words, int slots = 15, float amplitude = 1)
{
    word_check check(frame_code, true);
    random_source random({ 1 });
    tally count;
    for (int i = -1; i < words; ++i) {
        check.judge(word_at(usual_db, 5, random));
        check.judge(word_at(usual_db, 6, random));
        const auto value = static_cast<short>(random.below(1024));
        const auto verdict =
            check.judge(word_at(ebn0_db, value, random, slots, amplitude));
        if (i < 0) // The link is not known yet.
            continue;
        count.withheld += verdict.doubt.has_value();
        count.valid_and_wrong +=
            !verdict.doubt && verdict.value && verdict.value != value;
    }
    return count;
}

TEST(word_check, passes_every_whole_word_of_a_weak_link)
{
    const tally count = judge(1, 1, quick_or_long(15000, 30000));
    EXPECT_EQ(count.withheld, 0);
    EXPECT_GT(count.valid_and_wrong, 10);
}

TEST(word_check, withholds_the_errors_of_a_fade_on_a_strong_link)
{
    EXPECT_EQ(judge(15, 1, quick_or_long(5000, 30000)).valid_and_wrong, 0);
    EXPECT_LT(judge(15, 7, 1000).withheld, 20);
    EXPECT_EQ(judge(15, 10, 1000).withheld, 0);
}

TEST(word_check, withholds_a_word_that_too_few_slots_leave_open)
{
    // 14 bits of this code have a distance of 0, and 24 have one of 4 or more.
    ASSERT_EQ(code("fdd", 10, 14).min_distance(), 0);
    EXPECT_EQ(judge(9, 9, 200, 7).withheld, 200);
    EXPECT_EQ(judge(15, 15, 200, 13).withheld, 0);
}

TEST(word_check, withholds_a_clean_word_that_is_only_near_a_codeword)
{
    random_source random({ 1 });
    for (const int turned : { 1, 4 }) {
        weighted_bits bits = word_at(25, 145, random);
        for (int i = 0; i < turned; ++i)
            bits.soft[7 * i] *= -1;
        const auto verdict = word_check(frame_code, true).judge(bits);
        EXPECT_EQ(verdict.value, 145);
        EXPECT_EQ(verdict.doubt,
                  turned == 1 ? std::nullopt : std::optional(reason::no_codeword));
        EXPECT_FALSE(word_check(frame_code, false).judge(bits).doubt);
    }
}

TEST(word_check, passes_a_false_word_in_unchanging_noise_only_once)
{
    random_source random({ 1 });
    word_check check(frame_code, true);
    weighted_bits noise;
    do
        noise = word_at(5, 0, random, 15, 0);
    while (!check.judge(noise).value);
    EXPECT_EQ(check.judge(noise).doubt, reason::repeated_noise);
}

TEST(word_check, passes_a_silent_frame_unless_it_looks_valid)
{
    const tally count = judge(15, 15, 3000, 15, 0);
    EXPECT_EQ(count.valid_and_wrong, 0);
    EXPECT_LT(count.withheld, 3000 * 0.02); // The decoder's false alarms are 1 in 100.
}

} // namespace
} // namespace gr::tfci::qa
