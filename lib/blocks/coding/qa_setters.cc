// SPDX-License-Identifier: GPL-3.0-or-later
// Setters that are called while words flow. ThreadSanitizer runs these too.
#include <gnuradio/blocks/add_const_ff.h>
#include <gnuradio/blocks/char_to_float.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/tfci/channel.h>
#include <gnuradio/tfci/encoder_sb.h>
#include <gnuradio/tfci/first_interleaver.h>
#include <gnuradio/tfci/hard_split.h>
#include <gnuradio/tfci/ifht_decoder_fs.h>
#include <gnuradio/tfci/posterior_decoder_fs.h>
#include <gnuradio/tfci/psk8.h>
#include <gnuradio/top_block.h>

#include <gtest/gtest.h>

#include <functional>
#include <thread>

namespace gr::tfci::qa {
namespace {

//! Its values fit a field of one bit, so they are right in every setting below.
class setters : public testing::Test
{
protected:
    gr::block_sptr source() const
    {
        return gr::blocks::vector_source_s::make(d_values, true);
    }

    //! A sink that must get the source's values.
    gr::block_sptr sink()
    {
        return d_sinks.emplace_back(gr::blocks::vector_sink_s::make());
    }

    void connect(const std::vector<gr::block_sptr>& row)
    {
        for (std::size_t i = 1; i < row.size(); ++i)
            d_graph->connect(row[i - 1], 0, row[i], 0);
    }

    void connect_as_soft_bits(const gr::block_sptr& bits, const gr::block_sptr& to)
    {
        connect({ bits, gr::blocks::char_to_float::make(),
                  gr::blocks::add_const_ff::make(-0.5), to });
    }

    void expect_right_values(const std::function<void(int round)>& call_setters)
    {
        constexpr int rounds = 40, round_words = 500;
        d_graph->start(round_words);
        for (int round = 1; round <= rounds; ++round) {
            call_setters(round);
            for (const auto& sink : d_sinks)
                for (const auto seen = sink->nitems_read(0);
                     sink->nitems_read(0) < seen + round_words;)
                    std::this_thread::sleep_for(std::chrono::microseconds(200));
        }
        d_graph->stop();
        d_graph->wait();
        for (const auto& sink : d_sinks) {
            const std::vector<short> got = sink->data();
            for (std::size_t i = 0; i < got.size(); ++i)
                ASSERT_EQ(got[i], d_values[i % d_values.size()]) << "word " << i;
        }
    }

    int tags_named(const char* key) const
    {
        int count = 0;
        for (const gr::tag_t& tag : d_sinks[0]->tags())
            count += tag.key == pmt::intern(key) ? 1 : 0;
        return count;
    }

    const gr::top_block_sptr d_graph = gr::make_top_block("setters");

private:
    const std::vector<short> d_values = { 1, 0, 0, 1, 1, 1, 0 };
    std::vector<gr::blocks::vector_sink_s::sptr> d_sinks;
};

std::vector<int> some_allowed(int round)
{
    return round % 2 ? std::vector{ 0, 1, round } : std::vector<int>();
}

TEST_F(setters, of_the_decoders)
{
    const auto encoder = encoder_sb::make(code("fdd", 6));
    const auto decoder = ifht_decoder_fs::make(code());
    const auto posterior = posterior_decoder_fs::make(code("fdd", 6));
    connect({ source(), encoder });
    connect_as_soft_bits(encoder, decoder);
    connect_as_soft_bits(encoder, posterior);
    connect({ decoder, sink() });
    connect({ posterior, sink() });
    expect_right_values([&](int round) {
        decoder->set_allowed(some_allowed(round));
        decoder->set_false_alarm(0.01 * round);
        decoder->set_invert(false);
        posterior->set_allowed(some_allowed(round));
        posterior->set_scale(round);
        posterior->set_invert(false);
    });
}

TEST_F(setters, of_the_8psk_blocks)
{
    const code words("tdd-8psk", 6);
    const auto mapper = psk8_mapper_bc::make();
    const auto demapper = psk8_demapper_cf::make();
    const auto decoder = psk8_decoder_cs::make(words);
    connect({ source(), encoder_sb::make(words), mapper, decoder, sink() });
    connect({ mapper, demapper, ifht_decoder_fs::make(words), sink() });
    expect_right_values([&](int round) {
        demapper->set_noise_power(0.1F / static_cast<float>(round));
        decoder->set_allowed(some_allowed(round));
        decoder->set_false_alarm(0.01 * round);
    });
}

TEST_F(setters, of_the_channels)
{
    const code words("tdd-8psk", 6);
    const auto encoder = encoder_sb::make(words);
    const auto soft = channel_bf::make(words, 60);
    const auto symbols = channel_bc::make(words, 60);
    const auto decoder = psk8_decoder_cs::make(words);
    connect({ source(), encoder, soft, ifht_decoder_fs::make(words), sink() });
    connect({ encoder, symbols, decoder, sink() });
    d_graph->connect(symbols, 1, decoder, 1);
    expect_right_values([&](int round) {
        soft->set_ebn0_db(60 + round);
        soft->set_hard(round % 3 == 0);
        symbols->set_ebn0_db(60 + round);
        symbols->set_channel(round % 2 ? "rayleigh" : "awgn");
        symbols->set_speed_kmh(100 + round);
    });
}

TEST_F(setters, of_the_hard_split)
{
    const auto encoder = hard_split_encoder_sb::make(5);
    const auto decoder = hard_split_decoder_fs::make(5);
    for (const int port : { 0, 1 }) {
        d_graph->connect(source(), 0, encoder, port);
        d_graph->connect(decoder, port, sink(), 0);
    }
    connect_as_soft_bits(encoder, decoder);
    expect_right_values([&](int round) {
        encoder->set_dch_bits(1 + round % 9);
        decoder->set_dch_bits(1 + round % 9);
        decoder->set_invert(false);
    });
    EXPECT_GT(tags_named(tags::split), 1);
}

TEST_F(setters, of_the_interleavers)
{
    const auto interleaver = first_interleaver_bb::make({ 20, 12 });
    const auto deinterleaver = first_deinterleaver_ff::make({ 20, 12 });
    connect({ source(), encoder_sb::make(code()), interleaver });
    connect_as_soft_bits(interleaver, deinterleaver);
    connect({ deinterleaver, ifht_decoder_fs::make(code()), sink() });
    expect_right_values([&](int round) {
        if (round % 2) {
            interleaver->set_segments({ round % 32, 32 - round % 32 });
            deinterleaver->set_segments({ round % 32, 32 - round % 32 });
        } else {
            interleaver->set_prune(round % 4 ? "spread" : "bottom");
            deinterleaver->set_prune(round % 4 ? "spread" : "bottom");
        }
    });
    EXPECT_GT(tags_named(tags::segments), 1);
}

} // namespace
} // namespace gr::tfci::qa
