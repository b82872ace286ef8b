// SPDX-License-Identifier: GPL-3.0-or-later
#include "inner_tags.h"
#include "word_tags.h"

#include <gtest/gtest.h>

#include <algorithm>

namespace gr::tfci::qa {
namespace {

using lines = std::vector<std::string>;

gr::tag_t tag(std::uint64_t offset, const char* key, long value = 1)
{
    return make_tag(offset, pmt::intern(key), pmt::from_long(value));
}

//! Words of 10 items become words of \c output_items.
class word_tagging : public testing::Test, word_tags::shape
{
protected:
    word_tagging()
    {
        tagger.add_control("once", word_tags::scope::one_word);
        tagger.add_control("mode", word_tags::scope::until_next);
        tagger.restart(1);
    }

    int input_size() const override { return 10; }
    int output_size() const override { return output_items; }
    std::optional<long> output_items_of(long words) const override
    {
        return sizes_vary ? std::nullopt : std::optional(words * output_items);
    }

    //! Passes words as a block does, and returns the keys of the controls that it obeyed.
    lines pass(int words)
    {
        lines obeyed;
        while (words > 0) {
            for (const gr::tag_t& control : tagger.take_controls())
                obeyed.push_back(pmt::symbol_to_string(control.key));
            const int batch = tagger.batch_size(words);
            tagger.pass(batch);
            words -= batch;
        }
        return obeyed;
    }

    //! Each tag as "offset key value", with no value for an error.
    lines output()
    {
        lines found;
        for (const gr::tag_t& one : tagger.take_output(tagger.waits_at().value_or(1000)))
            found.push_back(
                std::to_string(one.offset) + " " + pmt::symbol_to_string(one.key) +
                (pmt::is_symbol(one.value) ? "" : " " + pmt::write_string(one.value)));
        return found;
    }

    int output_items = 3;
    bool sizes_vary = false;
    lines log;
    word_tags tagger{ *this, "start", "length",
                      [this](const std::string& line) { log.push_back(line); } };
};

TEST_F(word_tagging, moves_each_tag_to_its_word_once)
{
    tagger.arrive(0, 0,
                  { tag(0, "a"), tag(9, "b"), tag(10, "length", 20), tag(29, "c") });
    tagger.arrive(0, 10, { tag(10, "length", 20), tag(29, "c"), tag(30, "d") });
    pass(3);
    EXPECT_EQ(output(), (lines{ "0 a 1", "0 b 1", "3 length 6", "6 c 1" }));
    EXPECT_EQ(log, lines{});
}

TEST_F(word_tagging, ends_a_batch_before_a_mark)
{
    tagger.arrive(0, 0, { tag(0, "mode"), tag(15, "mine"), tag(45, "mode") });
    EXPECT_EQ(tagger.batch_size(9), 4);
    EXPECT_EQ(pass(4), lines{ "mode" });
    EXPECT_EQ(tagger.batch_size(9), 1);
    EXPECT_EQ(pass(1), lines{});
    EXPECT_EQ(pass(1), lines{ "mode" });
    EXPECT_EQ(output(), (lines{ "0 mode 1", "3 mine 1", "12 tfci_error", "15 mode 1" }));
}

TEST_F(word_tagging, gives_a_dropped_words_tags_to_the_next)
{
    tagger.arrive(0, 0,
                  { tag(0, "once"), tag(0, "mode"), tag(0, "length", 24), tag(2, "mine"),
                    tag(4, "start") });
    EXPECT_EQ(tagger.take_controls().size(), 2U);
    ASSERT_EQ(tagger.cut(0, 0), 4);
    tagger.drop(0, 4);
    EXPECT_EQ(tagger.cut(0, 0), std::nullopt);
    EXPECT_EQ(pass(2), lines{});
    EXPECT_EQ(output(), (lines{ "0 mode 1", "0 length 6", "0 mine 1", "0 tfci_error",
                                "0 start 1" }));
}

TEST_F(word_tagging, keeps_few_tags_when_every_word_is_dropped)
{
    constexpr long frames = 100'000;
    tagger.arrive(0, 0, { tag(0, "mode", 7) });
    tagger.take_controls();
    for (long frame = 0; frame < frames; ++frame) {
        tagger.arrive(
            0, 8 * frame + 1,
            { tag(8 * frame + 1, "frame", frame), tag(8 * frame + 8, "start") });
        tagger.drop(0, tagger.cut(0, 0).value_or(-1));
    }
    pass(1);
    const lines found = output();
    EXPECT_LT(found.size(), 1030U);
    EXPECT_EQ(std::count(found.begin(), found.end(), "0 mode 7"), 1);
    EXPECT_EQ(std::count(found.begin(), found.end(), "0 frame 99999"), 1);
    EXPECT_EQ(std::count(log.begin(), log.end(),
                         "start tags are 8 items apart, but a word has 10 items"),
              1);
}

TEST_F(word_tagging, counts_a_packet_of_unequal_words)
{
    sizes_vary = true;
    tagger.arrive(0, 0, { tag(0, "mine"), tag(10, "length", 30), tag(40, "length", 90) });
    pass(2);
    EXPECT_EQ(output(), lines{ "0 mine 1" });
    output_items = 7;
    pass(1);
    EXPECT_EQ(tagger.waits_at(), 3U);
    output_items = 3;
    pass(3);
    EXPECT_EQ(output(), lines{ "3 length 13" });
    tagger.end_input();
    EXPECT_EQ(output(), (lines{ "16 length 6", "16 tfci_error" }));
}

TEST_F(word_tagging, does_not_wait_for_an_endless_packet)
{
    sizes_vary = true;
    tagger.arrive(0, 0, { tag(0, "length", 1'000'000'000) });
    pass(1);
    EXPECT_EQ(output(), (lines{ "0 length 300000000", "0 tfci_error" }));
}

TEST_F(word_tagging, takes_controls_from_either_input_and_passes_one_copy)
{
    tagger.restart(2);
    tagger.arrive(0, 0, { tag(0, "start"), tag(0, "mode") });
    tagger.arrive(1, 0, { tag(0, "start"), tag(0, "mode"), tag(10, "mode", 2) });
    EXPECT_EQ(pass(2).size(), 3U);
    EXPECT_EQ(output(), (lines{ "0 mode 1", "0 start 1", "3 mode 2" }));
}

TEST_F(word_tagging, reports_each_word_that_a_loss_touches)
{
    tagger.arrive(0, 0,
                  { make_tag(15, inner_tags::lost(), pmt::from_long(16)),
                    make_tag(55, inner_tags::lost(), pmt::PMT_NIL), tag(80, "start") });
    pass(10);
    EXPECT_EQ(output(),
              (lines{ "3 tfci_error", "6 tfci_error", "9 tfci_error", "15 tfci_error",
                      "18 tfci_error", "21 tfci_error", "24 start 1" }));
}

} // namespace
} // namespace gr::tfci::qa
