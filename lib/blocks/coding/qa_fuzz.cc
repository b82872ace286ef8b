// SPDX-License-Identifier: GPL-3.0-or-later
// Random tags and messages must never stop a block. These run under the sanitizers too.
#include <gnuradio/blocks/message_debug.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/tfci/first_interleaver.h>
#include <gnuradio/tfci/frame_mapper.h>
#include <gnuradio/tfci/hard_split.h>
#include <gnuradio/tfci/ifht_decoder_fs.h>
#include <gnuradio/tfci/pdu.h>
#include <gnuradio/top_block.h>

#include <gtest/gtest.h>

#include <random>
#include <thread>

namespace gr::tfci::qa {
namespace {

class fuzz : public testing::Test
{
protected:
    long below(long count) { return static_cast<long>(d_random() % count); }

    long number()
    {
        return below(8) ? below(16) - 1
                        : (below(2) ? 1L : -1L) * (1L << (23 + below(39)));
    }

    pmt::pmt_t value(int depth = 0)
    {
        const std::size_t size = below(3) ? 1U << below(4) : below(70);
        std::vector<std::int32_t> numbers(size);
        std::generate(numbers.begin(), numbers.end(),
                      [&] { return static_cast<std::int32_t>(number()); });
        switch (below(depth < 2 ? 12 : 7)) {
        case 0:
            return pmt::PMT_NIL;
        case 1:
            return pmt::intern("text");
        case 2:
            return pmt::from_double(0.5);
        case 3:
            return pmt::init_f32vector(size / 8 * 32,
                                       std::vector<float>(size * 4, std::nanf("")));
        case 4:
            return pmt::init_s16vector(
                size, std::vector<short>(numbers.begin(), numbers.end()));
        case 5:
            return pmt::init_s32vector(size, numbers);
        case 6:
            return pmt::from_long(number());
        case 7:
            return pmt::make_vector(size, value(depth + 1));
        case 8:
            return pmt::make_tuple(pmt::from_long(number()), pmt::from_long(number()));
        case 9:
            return pmt::dict_add(pmt::make_dict(), value(depth + 1), value(depth + 1));
        default:
            return pmt::cons(value(depth + 1), value(depth + 1));
        }
    }

    //! Every tag of the user's must come out once, on each output.
    template <typename In, typename Out>
    void expect_tags_to_survive(const gr::block_sptr& block, const char* control_key)
    {
        constexpr int tagged = 3000, tail = 3000; // The tail is longer than any word.
        const auto graph = gr::make_top_block("fuzz");
        std::multiset<long> sent;
        for (int port = 0; port < block->input_signature()->min_streams(); ++port) {
            std::vector<gr::tag_t> tags(150);
            for (gr::tag_t& tag : tags) {
                const std::array keys = { "mine", control_key, control_key, tags::start,
                                          tags::length };
                const long kind = below(keys.size());
                tag.offset = below(2) ? below(tagged) : below(tagged / 32) * 32;
                tag.key = pmt::intern(keys[kind]);
                tag.value =
                    kind == 0 ? pmt::from_long(*sent.insert(below(1000))) : value();
            }
            graph->connect(gr::blocks::vector_source<In>::make(
                               std::vector<In>(tagged + 4 * tail, 1), false, 1, tags),
                           0, block, port);
        }
        std::vector<typename gr::blocks::vector_sink<Out>::sptr> sinks;
        for (int port = 0; port < block->output_signature()->min_streams(); ++port)
            graph->connect(block, port,
                           sinks.emplace_back(gr::blocks::vector_sink<Out>::make()), 0);
        block->set_log_level("error");
        graph->run(static_cast<int>(1 + below(500)));

        for (const auto& sink : sinks) {
            std::multiset<long> received;
            for (const gr::tag_t& tag : sink->tags())
                if (tag.key == pmt::intern("mine"))
                    received.insert(pmt::to_long(tag.value));
            EXPECT_EQ(received, sent) << block->name();
        }
    }

    std::mt19937 d_random{ 1 };
};

TEST_F(fuzz, tags)
{
    using byte = std::uint8_t;
    for (int round = 0; round < 25; ++round) {
        const char* link = round % 2 ? "uplink" : "downlink";
        const bool keep = round % 3 == 0;
        expect_tags_to_survive<byte, byte>(frame_mapper_bb::make(30, link), tags::gap);
        expect_tags_to_survive<float, float>(frame_demapper_ff::make(30, link),
                                             tags::gap);
        expect_tags_to_survive<byte, byte>(
            first_interleaver_bb::make({ 9, 7, 8, 8 }, "spread", keep), tags::segments);
        expect_tags_to_survive<float, float>(
            first_deinterleaver_ff::make({ 32, 0 }, "none", keep), tags::segments);
        expect_tags_to_survive<byte, byte>(hard_split_puncturer_bb::make(3), tags::split);
        expect_tags_to_survive<float, short>(hard_split_decoder_fs::make(3), tags::split);
        expect_tags_to_survive<float, short>(ifht_decoder_fs::make(code()), tags::error);
    }
}

TEST_F(fuzz, every_message_comes_out_of_one_port)
{
    constexpr std::size_t messages = 2000;
    for (const gr::block_sptr& block : std::vector<gr::block_sptr>{
             pdu_encoder::make(code()), pdu_decoder::make(code()) }) {
        const auto graph = gr::make_top_block("fuzz");
        const auto good = gr::blocks::message_debug::make(),
                   bad = gr::blocks::message_debug::make();
        graph->msg_connect(block, "out", good, "store");
        graph->msg_connect(block, "error", bad, "store");
        block->set_log_level("error");
        graph->start();
        for (std::size_t i = 0; i < messages; ++i)
            block->_post(pmt::intern("in"),
                         below(4) ? pmt::cons(value(), value()) : value());
        for (int wait = 0;
             wait < 6000 && good->num_messages() + bad->num_messages() < messages; ++wait)
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        graph->stop();
        graph->wait();
        EXPECT_EQ(good->num_messages() + bad->num_messages(), messages);
        EXPECT_GT(good->num_messages(), 0U);
    }
}

} // namespace
} // namespace gr::tfci::qa
