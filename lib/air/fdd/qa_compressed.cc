// SPDX-License-Identifier: GPL-3.0-or-later
#include "qa_links.h"

#include <gnuradio/tfci/maps.h>

namespace gr::tfci::qa {
namespace {

using bits = std::vector<std::uint8_t>;
constexpr double rate = 7.68e6;

std::vector<std::vector<int>> legal_gaps()
{
    std::vector<std::vector<int>> gaps;
    for (const int slots : { 3, 4, 5, 7, 10, 14 })
        for (int first = 0; first < frame_slots; ++first)
            if (slots <= 7 || (first >= 8 && first + slots <= 22))
                gaps.push_back({ first, slots });
    return gaps;
}

//! 1 for a positive soft bit, and DTX wherever that was sent.
bits sliced(const std::vector<float>& soft, const bits& sent)
{
    bits out;
    for (std::size_t i = 0; i < soft.size(); ++i)
        out.push_back(i < sent.size() && sent[i] == dtx ? dtx : soft[i] > 0);
    return out;
}

std::vector<received_frame> receive(const receiver_settings& settings, const samples& x)
{
    receiver device(settings, { rate }, make_inline_executor(), false);
    device.read_data(true);
    device.push(x.data(), x.size());
    for (device.finish(); device.has_work();)
        device.step();
    return { device.frames.begin(), device.frames.end() };
}

//! Frames with random words and data. Those in \c starts begin a gap.
//! The DPCH is strong, since at a spreading factor of 4 the SCH would turn some bits.
struct compressed_signal {
    compressed_signal(const receiver_settings& link,
                      const std::vector<int>& gap,
                      const std::vector<bool>& starts,
                      double noise_power)
    {
        transmitter device(
            link.is_uplink
                ? uplink_plan(77, link.uplink_slot_format, link.dpdch_sf, 8, 15)
                : downlink_plan(77, link.channel, link.downlink_slot_format, 10),
            rate);
        random_source random({ static_cast<std::uint64_t>(gap[0] * 16 + gap[1]) });
        gap_parts parts;
        for (const bool is_start : starts) {
            parts = is_start ? parts_of_gap(gap) : gap_parts{ parts.in_next_frame, {} };
            const frame_gap& own = gaps.emplace_back(parts.in_this_frame);
            const position_map map =
                frame_map(device.frame_bits(), link.is_uplink ? "uplink" : "downlink",
                          own.first, own.slots);
            const bits word = code().encode({ static_cast<short>(random.below(1024)) });
            map.gather(word.data(), tfci.emplace_back(map.output_size()).data(), 1, dtx);
            for (std::uint8_t& bit : data.emplace_back(device.data_bits(own.slots)))
                bit = random.below(2);
            samples frame(device.next_samples());
            device.send(tfci.back().data(), 1, frame.data(), own, data.back().data());
            x.insert(x.end(), frame.begin(), frame.end());
        }
        x.resize(x.size() + 100); // The pulse's lag.
        const samples carrier = tone(x.size(), 31e3 / rate);
        std::transform(x.begin(), x.end(), carrier.begin(), x.begin(), std::multiplies());
        x = x + noise(random, x.size(), noise_power * mean_power(x));
    }

    void expect_all_in(const std::vector<received_frame>& frames) const
    {
        ASSERT_EQ(frames.size(), gaps.size());
        for (std::size_t i = 0; i < gaps.size(); ++i) {
            EXPECT_EQ(std::pair(frames[i].gap.first, frames[i].gap.slots),
                      std::pair(gaps[i].first, gaps[i].slots));
            EXPECT_EQ(sliced(frames[i].soft, tfci[i]), tfci[i]);
            // The last bits of the last frame are cut off with the pulse's lag.
            bits got = sliced(frames[i].data, {}), sent = data[i];
            ASSERT_EQ(got.size(), sent.size());
            if (i + 1 == gaps.size())
                got.resize(got.size() - 4), sent.resize(got.size());
            EXPECT_EQ(got, sent) << "frame " << i;
        }
    }

    std::vector<frame_gap> gaps;
    std::vector<bits> tfci, data;
    samples x;
};

//! Goes through the formats and spreading factors.
receiver_settings link_number(bool uplink, int number)
{
    constexpr std::array<std::pair<int, int>, 10> formats = { { { 11, 128 },
                                                                { 12, 64 },
                                                                { 3, 256 },
                                                                { 5, 256 },
                                                                { 7, 256 },
                                                                { 9, 128 },
                                                                { 13, 32 },
                                                                { 14, 16 },
                                                                { 15, 8 },
                                                                { 16, 4 } } };
    const auto [format, sf] = formats[number % formats.size()];
    receiver_settings link = settings_for(uplink, 77, { "dpch", sf, 3, number });
    link.downlink_slot_format = format;
    link.uplink_slot_format = 2 * (number % 2);
    link.dpdch_sf = uplink ? 4 << (number % 7) : 0;
    return link;
}

class compressed : public both_links
{
};

TEST_P(compressed, every_legal_gap_gives_back_its_tfci_and_its_data)
{
    const std::vector<std::vector<int>> gaps = legal_gaps();
    ASSERT_EQ(gaps.size(), 66);
    // A quick run takes 8, with as many slot formats and every uplink spreading factor.
    for (int number = quick_or_long(2, 0); number < 66; number += quick_or_long(9, 1)) {
        const std::vector<int>& gap = gaps[number];
        SCOPED_TRACE(testing::PrintToString(gap));
        receiver_settings link = link_number(GetParam(), number);
        const compressed_signal signal(link, gap, { false, true, false, false }, 0.02);
        link.gap = gap;
        signal.expect_all_in(receive(link, signal.x));
    }
}

TEST_P(compressed, a_signal_without_a_normal_frame_is_found_and_so_is_its_offset)
{
    for (const std::vector<int>& gap : { std::vector{ 0, 7 }, { 8, 14 }, { 14, 3 } })
        for (const int number : { 20, 21 }) {
            SCOPED_TRACE(testing::PrintToString(gap));
            receiver_settings link = link_number(GetParam(), number);
            const bool always = gap[0] == 0;
            const compressed_signal signal(
                link, gap, { true, always, true, always, true, always }, 0.02);
            link.gap = gap;
            link.channel.offset = -1;
            signal.expect_all_in(receive(link, signal.x));
        }
}

TEST_P(compressed, a_frame_with_another_gap_is_not_passed_on)
{
    const std::vector<std::vector<int>> gaps = { { 4, 3 },  { 4, 4 }, { 5, 3 }, { 4, 7 },
                                                 { 11, 4 }, { 0, 5 }, { 1, 4 } };
    int number = 0;
    for (const std::vector<int>& gap : gaps)
        for (const std::vector<int>& told : { gaps[0], gaps[1], gaps[2], gaps[6] }) {
            const int pair = number++;
            if (pair % quick_or_long(5, 1) != 0)
                continue;
            receiver_settings link = link_number(GetParam(), pair % 6);
            const compressed_signal signal(link, gap, { false, true, false }, 0.5);
            link.gap = told == gap ? std::vector<int>() : told;
            std::vector<std::uint64_t> numbers;
            for (const received_frame& frame : receive(link, signal.x))
                numbers.push_back(frame.number);
            EXPECT_EQ(numbers, (std::vector<std::uint64_t>{ 0, 2 }))
                << testing::PrintToString(std::pair(gap, link.gap));
        }
}

// Here a slot's power control bits alone are too weak to tell.
TEST(air_gap, far_from_the_one_given_is_seen_on_a_weak_dpch)
{
    receiver_settings link = link_number(false, 0);
    const compressed_signal signal(link, { 4, 3 }, std::vector(40, true), 30);
    link.gap = { 4, 3 };
    EXPECT_GE(receive(link, signal.x).size(), 39);
    link.gap = { 9, 3 };
    EXPECT_LE(receive(link, signal.x).size(), 1);
}

INSTANTIATE_TEST_SUITE_P(air, compressed, testing::Bool(), link_name);

TEST(air_data, of_a_cell_in_sttd_are_read)
{
    const downlink_channel channel{ "s-ccpch", 256, 9, 37 };
    diversity_cell cell(77, channel, rate, { 0.3F, 1.5F }, true);
    samples x;
    std::vector<bits> sent(3);
    for (bits& data : sent) {
        const samples frame = cell.send(code("fdd", 10, 30).encode({ 145 }));
        x.insert(x.end(), frame.begin(), frame.end());
        for (int i = 0; i < frame_symbols; ++i)
            if (i % slot_symbols > 0)
                data.insert(data.end(),
                            { cell.first[i].real() < 0, cell.first[i].imag() < 0 });
    }
    const auto frames = receive(settings_for(false, 77, channel), x);
    ASSERT_EQ(frames.size(), sent.size());
    for (std::size_t i = 0; i < sent.size(); ++i)
        EXPECT_EQ(sliced(frames[i].data, {}), sent[i]);
}

} // namespace
} // namespace gr::tfci::qa
