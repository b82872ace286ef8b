// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa_support.h"

#include <random>
#include <sstream>
#include <unordered_set>

namespace gr::tfci::qa {
namespace {

const std::string mask = "00101000011000111111000001110111";

code custom(bool ones) { return custom_code({ code("fdd-draft").generator()[6] }, ones); }

TEST(code_text, is_what_the_manual_shows)
{
    EXPECT_EQ(code().text(), "fdd:10:32");
    EXPECT_EQ(code("fdd", 10, 30).text(), "fdd:10:30");
    EXPECT_EQ(code("split", 7).mother().text(), "split:7:mother");
    EXPECT_EQ(code("split", 7).mother().resized(40).text(), "split:7:mother:40");
    EXPECT_EQ(code().select({ 2, 3, 4, 9, 9, 0 }).text(), "fdd:10:select=2-4,9,9,0");
    EXPECT_EQ(code("split", 1).mother().select({ 1, 2 }).text(),
              "split:1:mother:select=1-2");
    EXPECT_EQ(custom(true).text(), "custom:" + mask + ":32");
    EXPECT_EQ(custom(false).resized(9).text(), "custom:" + mask + ":no-ones:9");
    std::ostringstream stream;
    stream << code("cqi");
    EXPECT_EQ(stream.str(), "cqi:5:20");
}

TEST(code_text, gives_back_every_code_after_any_steps)
{
    std::mt19937 random(1);
    std::vector<code> codes = every_code();
    codes.insert(codes.end(), { custom(true), custom(false) });
    for (code made : codes)
        for (int step = 0; step < 12; ++step) {
            const code read(made.text());
            ASSERT_EQ(read.generator(), made.generator()) << made;
            ASSERT_EQ(read.positions().sources(), made.positions().sources()) << made;
            ASSERT_EQ(read.mother().generator(), made.mother().generator()) << made;
            ASSERT_EQ(read, made);
            std::vector<int> chosen(1 + random() % 40);
            for (int& position : chosen)
                position = static_cast<int>(random() % made.n());
            const auto kind = random() % 3;
            made = kind == 0   ? made.mother()
                   : kind == 1 ? made.resized(static_cast<int>(1 + random() % 130))
                               : made.select(chosen);
        }
}

TEST(code_text, is_the_same_however_the_code_was_made)
{
    const std::unordered_set<code> same = { code("fdd", 10, 30), code("FDD : 10 : 30\n"),
                                            code("fdd:mother:30"), code("fdd:10:120:30"),
                                            code("fdd:select = 0-9, 10 - 29") };
    EXPECT_EQ(same.size(), 1U);
    EXPECT_NE(code("fdd:10:30"), code("fdd:10:select=2-31"));
    EXPECT_NE(code("split:7:32"), code("split:7:mother"));
}

TEST(code_text, without_bits_has_ten_or_the_most)
{
    EXPECT_EQ(code("cqi").k(), 5);
    EXPECT_EQ(code("split").k(), 9);
    EXPECT_EQ(code("nr").k(), 10);
}

TEST(code_text, is_refused_with_the_part_that_is_wrong)
{
    for (const auto& wrong : std::vector<std::pair<std::string, std::string>>{
             { "", "code is ''" },
             { "fdd:", "step of the code's text is ''" },
             { "fdd:30", "bits for code fdd is 30" },
             { "fdd:10:-1", "length is -1" },
             { "fdd:10:99999999999", "'99999999999'" },
             { "fdd:10:mom", "'mom'" },
             { "fdd:10:no-ones", "'no-ones'" },
             { "fdd:select=", "entry of select is ''" },
             { "fdd:select=5-2", "'5-2'" },
             { "fdd:select=-2", "'-2'" },
             { "fdd:select=32", "positions is 32" },
             { "fdd:select=0-2147483647", "at most 8192" },
             { "custom", "a mask is ''" },
             { "custom:0120", "a mask is '0120'" },
             { "custom:0101", "independent" } })
        EXPECT_NE(refusal([&] { return code(wrong.first); }).find(wrong.second),
                  std::string::npos)
            << wrong.first;
}

TEST(code, of_a_subcode_has_one_text)
{
    const code part = code("split", 7).subcode({ 9, 2, 100 });
    EXPECT_EQ(part.text(), "split:7:rows=9,2,100:22");
    EXPECT_EQ(part.subcode({ 3, 4 }).mother().text(), "split:7:rows=11,100:mother");
    EXPECT_EQ(code("fdd:3:rows=2,1,4:rows=2,1,4"), code("fdd:3"));
    for (const char* text :
         { "split-optimal:8:rows=1-2", "custom:0001:rows=9,6:select=3,1" })
        EXPECT_EQ(code(code(text).text()).generator(), code(text).generator());
    EXPECT_EQ(code("split-optimal:8:rows=5").encode({ 1 }),
              code("split-optimal:8").encode({ 5 }));
}

} // namespace
} // namespace gr::tfci::qa
