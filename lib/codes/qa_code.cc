// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa_support.h"

#include <fstream>
#include <sstream>

namespace gr::tfci::qa {
namespace {

void expect_codebook(const char* name, int min_bits, int max_bits, const char* file)
{
    const char* folder = std::getenv("TFCI_TEST_DATA");
    if (!folder)
        GTEST_SKIP() << "TFCI_TEST_DATA is not set, so " << file << " was not compared";
    std::ifstream lines(std::string(folder) + "/" + file);
    std::map<short, std::string> book;
    for (std::string line; std::getline(lines, line);)
        if (short value = 0; std::istringstream(line) >> value)
            book[value] = line.substr(line.find_last_of(" \t") + 1);
    ASSERT_EQ(book.size(), 1U << max_bits);
    for (int bits = min_bits; bits <= max_bits; ++bits) {
        const code c(name, bits);
        for (const short value : every_value(c))
            ASSERT_EQ(digits(c.encode({ value })), book[value]) << label(c) << value;
    }
}

std::vector<int> distances(const std::string& name, int cut = 0, int length = 0)
{
    std::vector<int> found;
    for (const code& c : every_code())
        if (c.name() == name)
            found.push_back(
                code(name, c.k(), length ? length : c.n() - cut).min_distance());
    return found;
}

using list = std::vector<int>;
using table = std::map<int, int>;

TEST(code, equals_openbts_umts)
{
    expect_codebook("fdd", 1, 10, "codewords_openbts_umts.txt");
}

TEST(code, is_ltes_pucch_code_at_length_20)
{
    // The first 11 columns of TS 36.212 table 5.2.3.3-1, as srsRAN 4G has it.
    std::istringstream table(
        "11000000001 11100000011 10010010111 10110000101 11110001001 11001011101 "
        "10101010111 "
        "10011001101 11011001011 10111010011 10100111011 11100110101 10010101111 "
        "11010101011 "
        "10001101001 11001111011 11101110010 10011100100 11011111000 10000110000");
    const auto rows = code("nr", 11, 20).generator();
    for (int bit = 0; bit < 20; ++bit) {
        std::string expected, column;
        table >> expected;
        for (const auto& row : rows)
            column += static_cast<char>('0' + row[bit]);
        EXPECT_EQ(column, expected) << bit;
    }
}

TEST(code, equals_srsran) { expect_codebook("nr", 3, 11, "codewords_srsran_4g.txt"); }

TEST(code, has_the_distances_of_the_hard_split_proposals)
{
    EXPECT_EQ(distances("split"), (list{ 4, 4, 5, 6, 8, 7, 8, 8, 10 }));
    EXPECT_EQ(distances("split", 1), (list{ 3, 4, 4, 6, 7, 7, 8, 8, 9 }));
    EXPECT_EQ(distances("split-draft"), (list{ 3, 4, 4, 6, 7, 7, 8, 8, 9 }));
    for (int bits = 1; bits <= 9; ++bits) {
        EXPECT_EQ(code("split", bits).n(), 3 * bits + 1);
        EXPECT_EQ(code("split-draft", bits).n(), 3 * bits);
    }
}

TEST(code, has_the_distances_of_the_standards)
{
    EXPECT_EQ(distances("fdd"), (list{ 16, 16, 16, 16, 16, 16, 12, 12, 12, 12 }));
    EXPECT_EQ(distances("fdd", 2), (list{ 16, 16, 16, 16, 15, 14, 10, 10, 10, 10 }));
    EXPECT_EQ(distances("fdd", 0, 120), (list{ 61, 60, 60, 58, 57, 57, 43, 43, 42, 42 }));
    EXPECT_EQ(distances("fdd-draft"), (list{ 32, 16, 16, 16, 16, 16, 12, 12, 12, 12 }));
    EXPECT_EQ(distances("tdd-qpsk"), (list{ 4, 4, 8, 8, 8, 16, 12, 12, 12, 12 }));
    EXPECT_EQ(distances("tdd-8psk"), (list{ 6, 6, 12, 12, 12, 22, 18, 18, 18, 18 }));
    EXPECT_EQ(distances("tdd-8psk-repeat"), (list{ 6, 4, 8, 8, 8, 16, 16, 16, 16, 16 }));
    EXPECT_EQ(distances("cqi"), list{ 8 });
    EXPECT_EQ(distances("nr"), (list{ 16, 16, 16, 16, 12, 12, 12, 12, 10 }));
}

TEST(code, cut_too_short_has_distance_zero)
{
    EXPECT_EQ(code("fdd", 5, 15).min_distance(), 0);
    EXPECT_GT(code("fdd", 10, 16).min_distance(), 0);
    EXPECT_EQ(code("nr", 11, 16).min_distance(), 0);
    EXPECT_GT(code("nr", 11, 17).min_distance(), 0);
}

TEST(code, has_the_published_weights_and_example)
{
    EXPECT_EQ(code("fdd-draft", 6).weights(), (table{ { 0, 1 }, { 16, 62 }, { 32, 1 } }));
    EXPECT_EQ(code("fdd-draft", 10).weights(),
              (table{ { 0, 1 }, { 12, 240 }, { 16, 542 }, { 20, 240 }, { 32, 1 } }));
    table pair;
    for (const auto& [a, many_a] : code("split", 5).weights())
        for (const auto& [b, many_b] : code("split", 5).weights())
            pair[a + b] += many_a * many_b;
    EXPECT_EQ(pair, (table{ { 0, 1 }, { 8, 60 }, { 16, 902 }, { 24, 60 }, { 32, 1 } }));
    EXPECT_EQ(digits(code("fdd-draft").encode({ 145 })),
              "11111110110011011001001011000111");
}

std::vector<std::string> generator_texts(const code& c)
{
    std::vector<std::string> text;
    for (const auto& row : c.generator())
        text.push_back(digits(row));
    return text;
}

TEST(code, has_the_published_generators)
{
    using strings = std::vector<std::string>;
    EXPECT_EQ(generator_texts(code("tdd-8psk", 10)),
              (strings{ "101101101001101101010010011011001101011011001001",
                        "011011011011011011001001001001011011001001011011",
                        "000111000111000111000111000111000111000111000111",
                        "000000111111000000111111000000111111000000111111",
                        "000000000000111111111111000000000000111111111111",
                        "000000000000000000000000111111111111111111111111",
                        "111111111111111111111111111111111111111111111111",
                        "011101110111010011000011111010001011101111100001",
                        "100111101001110101011101011101001010111001111100",
                        "001000110011101100110010101111111101011001100110" }));
    EXPECT_EQ(
        generator_texts(code("cqi", 5)),
        (strings{ "10101010101010100000", "01100110011001100000", "00011110000111100000",
                  "00000001111111100000", "11111111111111111111" }));
    EXPECT_EQ(generator_texts(code("tdd-8psk", 5))[3], "111111110000000011111111");
    EXPECT_EQ(generator_texts(code("tdd-8psk", 2)),
              (strings{ "101010101010", "010101010101" }));
    EXPECT_EQ(generator_texts(code("tdd-8psk-repeat", 2))[0], "100100100100");
    EXPECT_EQ(generator_texts(code("split", 5)), generator_texts(code("tdd-qpsk", 5)));
    const strings fdd = generator_texts(code());
    EXPECT_EQ(generator_texts(code("split", 5).mother())[4], fdd[5]);
    EXPECT_EQ(generator_texts(code("split", 7).mother())[6], fdd[7]);
}

TEST(code, is_its_mother_through_its_positions)
{
    for (const code& whole : every_code())
        for (const code& c :
             { whole, code(whole.name(), whole.k(), 77), whole.select({ 2, 0, 2 }) }) {
            EXPECT_EQ(generator_texts(c.mother()), generator_texts(whole.mother()));
            const auto values = every_value(c);
            std::vector<std::uint8_t> staged(values.size() * c.n());
            c.positions().gather(c.mother().encode(values).data(), staged.data(),
                                 values.size());
            EXPECT_EQ(staged, c.encode(values)) << label(c);
        }
    EXPECT_EQ(digits(code("fdd-draft", 10, 35).encode({ 145 })),
              "11111110110011011001001011000111111");
    EXPECT_EQ(digits(code("fdd-draft").select({ 7, 0, 7, 8 }).encode({ 145 })), "0101");
}

TEST(code, custom_masks_rebuild_a_named_code)
{
    const auto named = code("tdd-8psk", 10).mother().generator();
    EXPECT_EQ(custom_code({ named.begin() + 7, named.end() }).generator(), named);
    EXPECT_EQ(custom_code({ named[7] }, false).k(), 7);
    EXPECT_NE(refusal([&] { custom_code({ named[0] }); }).find("independent"),
              std::string::npos);
    EXPECT_THROW(custom_code({ { 0, 1, 1 } }), std::invalid_argument);
}

TEST(code, refusals_name_the_parameter_its_value_and_its_range)
{
    EXPECT_EQ(refusal([] { code("split", 10); }),
              "bits for code split is 10, but it must be from 1 to 9");
    EXPECT_EQ(refusal([] { code("fdd", 10, 8193); }),
              "length is 8193, but it must be from 0 to 8192");
    EXPECT_EQ(refusal([] { code().select({ 32 }); }),
              "an entry of positions is 32, but it must be from 0 to 31");
    EXPECT_EQ(refusal([] { code().encode({ 1024 }); }),
              "a value is 1024, but it must be from 0 to 1023");
    EXPECT_EQ(refusal([] { code("ffd"); }).substr(0, 40),
              "code is 'ffd', but it must be one of fdd");
}

} // namespace
} // namespace gr::tfci::qa
