// SPDX-License-Identifier: GPL-3.0-or-later
#include "convolutional.h"
#include "crc.h"
#include "qa_bits.h"
#include "rate_matching.h"
#include "shares.h"
#include "tfci_judge.h"
#include "tti_code.h"
#include "turbo.h"
#include "turbo_interleaver.h"

#include <gnuradio/tfci/maps.h>

#include <gtest/gtest.h>

#include <fstream>

// The check values come from an independent program, written from TS 25.212.
namespace gr::tfci::qa {
namespace {

using namespace transport;
using numbers = std::vector<int>;

numbers first_of(const numbers& all, int count)
{
    return { all.begin(), all.begin() + count };
}

numbers dropped_by(const position_map& map)
{
    numbers dropped;
    const position_map back = map.inverse();
    for (int bit = 0; bit < map.input_size(); ++bit)
        if (back.sources()[bit] == position_map::gap)
            dropped.push_back(bit);
    return dropped;
}

TEST(transport_steps, give_the_crcs_of_the_digits)
{
    bits digits;
    for (const char digit : std::string("123456789"))
        for (int bit = 7; bit >= 0; --bit)
            digits.push_back(digit >> bit & 1);
    for (const std::string expected :
         { "01010111", "110110101111", "1100001110001100", "010010101111011111000100" }) {
        bits parity(expected.size());
        write_crc(digits.data(), 72, static_cast<int>(parity.size()), parity.data());
        EXPECT_EQ(parity, bits_of(expected));
    }
}

TEST(transport_steps, code_a_single_bit_and_a_turbo_tail)
{
    const std::uint8_t one = 1;
    for (const std::string expected :
         { "110111111001000111", "111011101110010101100110111" }) {
        bits coded(expected.size());
        convolutional_code(1, static_cast<int>(coded.size()) / 9, kernel::trellis_generic)
            .encode(&one, coded.data());
        EXPECT_EQ(coded, bits_of(expected));
    }
    bits pn9(9, 1), coded(132);
    while (pn9.size() < 40)
        pn9.push_back(pn9[pn9.size() - 9] ^ pn9[pn9.size() - 5]);
    turbo_code(40, kernel::trellis_generic).encode(pn9.data(), coded.data());
    EXPECT_EQ(bits(coded.begin() + 120, coded.end()), bits_of("101011011011"));
}

TEST(transport_steps, segment_and_interleave)
{
    const tti_sizes convolutional({ "a", 10, "conv-1/2", 0, 1, { { 1, 505 } } }, 0),
        turbo({ "a", 10, "turbo", 0, 1, { { 1, 5115 } } }, 0);
    EXPECT_EQ((numbers{ convolutional.code_blocks, convolutional.code_block_bits,
                        turbo.code_blocks, turbo.code_block_bits }),
              (numbers{ 2, 253, 2, 2558 }));
    EXPECT_EQ(first_of(turbo_interleaver(40), 10),
              (numbers{ 39, 25, 17, 9, 1, 35, 27, 21, 11, 5 }));
    EXPECT_EQ(first_of(turbo_interleaver(5114), 6),
              (numbers{ 4864, 2304, 3584, 1024, 0, 512 }));
    EXPECT_EQ(first_of(second_interleaving(35).sources(), 8),
              (numbers{ 0, 30, 20, 10, 5, 15, 25, 3 }));
}

TEST(transport_steps, match_rates)
{
    EXPECT_EQ(first_of(dropped_by(downlink_matching(804, 804, -118, false)), 5),
              (numbers{ 0, 6, 13, 20, 27 }));
    const std::vector<numbers> drops = {
        { 1, 2, 22 }, { 17, 18, 35 }, { 9, 10, 27 }, { 5, 13, 26 }
    };
    for (int frame = 0; frame < 4; ++frame)
        EXPECT_EQ(first_of(dropped_by(uplink_matching(100, -10, true, 4, frame)), 3),
                  drops[frame]);

    // Bit i is first repeated when (i + 1) x e_minus reaches e_ini.
    const auto expect_starts = [](int size, int change, const numbers& e_inis) {
        for (int frame = 0; frame < static_cast<int>(e_inis.size()); ++frame) {
            const numbers sources =
                uplink_matching(size, change, false, static_cast<int>(e_inis.size()),
                                frame)
                    .sources();
            EXPECT_EQ(*std::adjacent_find(sources.begin(), sources.end()),
                      e_inis[frame] / (2 * change));
        }
    };
    expect_starts(402, 88, { 1, 353 });
    expect_starts(90, 20, { 1, 81, 41, 121 });
}

TEST(transport_steps, share_the_reference_channels_frames)
{
    const std::vector<std::tuple<const char*, numbers, numbers>> rows = {
        { "rmc-12.2", { 490, 110 }, { 343, 77 } },
        { "rmc-64", { 2294, 106 }, { 2007, 93 } },
        { "rmc-144", { 4702, 98 }, { 4232, 88 } },
        { "rmc-384", { 9525, 75 }, { 9049, 71 } }
    };
    for (const auto& [name, uplink, downlink] : rows) {
        const transport_formats formats(name);
        EXPECT_EQ(uplink_shares(formats, 3), uplink);
        EXPECT_EQ(shares_of(downlink[0] + downlink[1], fixed_weights(formats)), downlink);
    }
    EXPECT_EQ(shares_of(108, fixed_weights(transport_formats("rmc-12.2"))),
              (numbers{ 88, 20 }));
}

//! The frames of Texas Instruments' vector, with DTX as 2.
std::vector<bits> outside_frames(const std::string& folder)
{
    std::ifstream file(folder + "/ti_downlink_vector.txt");
    std::vector<bits> frames;
    for (std::string line; std::getline(file, line);) {
        if (line[0] == '#')
            continue;
        std::istringstream words(line);
        bits& frame = frames.emplace_back();
        for (std::uint32_t data = 0, mask = 0; words >> std::hex >> data;) {
            const bool has_mask = static_cast<bool>(words >> mask);
            for (int bit = 31; bit >= 0; --bit)
                frame.push_back(has_mask && (mask >> bit & 1) ? 2 : data >> bit & 1);
        }
        frame.resize(510);
    }
    return frames;
}

// Its slot format has no TFCI, so the steps are put together here.
TEST(transport_steps, pass_the_crcs_of_an_outside_vector_and_send_it_alike)
{
    const char* const folder = std::getenv("TFCI_TEST_DATA");
    if (!folder)
        GTEST_SKIP()
            << "TFCI_TEST_DATA is not set, so ti_downlink_vector.txt was not read";
    const std::vector<bits> frames = outside_frames(folder);
    ASSERT_EQ(frames.size(), 4U);
    const auto check = [&](const transport_channel& channel, int first_frame,
                           int first_bit, int most_coded, int share) {
        tti_code code(channel, 0, kernel::trellis_generic);
        const int count = channel.tti_frames();
        bits sent;
        for (int frame = first_frame; frame < first_frame + count; ++frame) {
            bits joined(510);
            second_interleaving(510).scatter(frames[frame].data(), joined.data());
            sent.insert(sent.end(), joined.begin() + first_bit,
                        joined.begin() + first_bit + share);
        }
        numbers sources = downlink_matching(code.sizes().coded_bits(), most_coded,
                                            count * share - most_coded, false)
                              .sources();
        sources.resize(sent.size(), position_map::gap);
        const position_map map = position_map(sources, code.sizes().coded_bits())
                                     .then(first_interleaving(numbers(count, share)).map);
        std::mt19937 random(1);
        std::vector<float> soft(map.input_size());
        map.scatter_add(noisy(sent, random, 0).data(), soft.data());
        const tti_code::decoded_block block = code.decode(soft.data()).at(0);
        EXPECT_TRUE(block.passes);
        bits again(sent.size());
        map.gather<std::uint8_t>(code.encode({ block.bits }).data(), again.data(), 1, 2);
        EXPECT_EQ(again, sent);
    };
    for (const int first_frame : { 0, 2 })
        check({ "A", 20, "conv-1/3", 12, 1, { { 1, 39 } } }, first_frame, 0, 303, 151);
    check({ "B", 40, "conv-1/3", 16, 1, { { 1, 148 } } }, 0, 394, 516, 116);
}

TEST(tfci_judge, finds_the_sequence_that_brute_force_finds)
{
    std::string channels;
    for (const std::string tti : { "10", "20", "40" })
        channels.append(channels.empty() ? "" : ",")
            .append(R"({"coding": "turbo", "crc_bits": 0,
            "rate_matching": 1, "formats": [[0, 9], [1, 9]], "name": ")")
            .append(tti)
            .append(R"(", "tti_ms": )")
            .append(tti + "}");
    const transport_formats formats(R"({"ctfcs": [0, 7, 1, 2, 4, 6, 5], "channels": [)" +
                                    channels + "]}");
    std::mt19937 random(1);
    for (int trial = 0; trial < 30; ++trial) {
        const std::vector<float> metrics = noisy(bits(4 * 7), random, 5);
        std::pair<float, numbers> best = { -1e9F, {} };
        for (int index = 0; index < 7 * 7 * 7 * 7; ++index) {
            const numbers tfcis = { index % 7, index / 7 % 7, index / 49 % 7,
                                    index / 343 };
            float sum = 0;
            bool is_possible = true;
            for (int frame = 0; frame < 4; ++frame) {
                sum += metrics[7 * frame + tfcis[frame]];
                for (const int channel : { 1, 2 })
                    is_possible = is_possible &&
                                  formats.combination(tfcis[frame])[channel] ==
                                      formats.combination(
                                          tfcis[frame >> channel << channel])[channel];
            }
            best = is_possible ? std::max(best, std::pair(sum, tfcis)) : best;
        }
        EXPECT_EQ(tfci_judge(formats).decide(
                      { metrics.data(), &metrics[7], &metrics[14], &metrics[21] }),
                  best.second);
    }
}

} // namespace
} // namespace gr::tfci::qa
