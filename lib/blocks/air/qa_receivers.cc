// SPDX-License-Identifier: GPL-3.0-or-later
#include "discontinuity_detector.h"

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/tfci/decoder.h>
#include <gnuradio/tfci/receivers.h>
#include <gnuradio/tfci/transmitters.h>
#include <gnuradio/top_block.h>

#include <gtest/gtest.h>

#include <future>
#include <numeric>

namespace gr::tfci::qa {
namespace {

gr::tag_t tag_at(std::uint64_t offset, const char* key, const pmt::pmt_t& value)
{
    gr::tag_t tag;
    tag.offset = offset;
    tag.key = pmt::intern(key);
    tag.value = value;
    return tag;
}

pmt::pmt_t uhd_time(std::uint64_t seconds, double fraction)
{
    return pmt::make_tuple(pmt::from_uint64(seconds), pmt::from_double(fraction));
}

TEST(discontinuity_detector, counts_single_samples_at_any_date)
{
    discontinuity_detector detector(10e6);
    const auto seconds_lost = [&](std::uint64_t sample, std::uint64_t seconds,
                                  double fraction) {
        return detector.seconds_lost_at(
            tag_at(sample, "rx_time", uhd_time(1'800'000'000 + seconds, fraction)));
    };
    EXPECT_EQ(seconds_lost(0, 0, 0.75), std::nullopt);
    EXPECT_EQ(seconds_lost(5'000'000, 1, 0.25), std::nullopt);
    EXPECT_NEAR(seconds_lost(6'000'000, 1, 0.3500001).value_or(-1), 1e-7, 1e-12);
    EXPECT_EQ(seconds_lost(7'000'000, 0, 0), 0.0);
    EXPECT_EQ(detector.seconds_lost_at(tag_at(8'000'000, "rx_rate", pmt::from_double(1))),
              std::nullopt);
}

TEST(discontinuity_detector, takes_a_repeated_rate_without_a_time_for_an_overflow)
{
    discontinuity_detector detector(8e6);
    EXPECT_EQ(detector.seconds_lost_at(tag_at(0, "rx_rate", pmt::from_double(8e6))),
              std::nullopt);
    EXPECT_EQ(detector.seconds_lost_at(tag_at(900, "rx_rate", pmt::from_double(8e6))),
              0.0);
}

TEST(discontinuity_detector, takes_a_time_that_it_cannot_read_for_a_discontinuity)
{
    for (const pmt::pmt_t& value :
         { pmt::PMT_NIL, pmt::intern("noon"), pmt::from_double(std::nan("")),
           pmt::make_tuple(pmt::PMT_T, pmt::PMT_T), pmt::make_tuple(), pmt::make_dict(),
           pmt::from_complex(1, 1), pmt::cons(pmt::PMT_T, pmt::PMT_NIL) }) {
        discontinuity_detector detector(10e6);
        detector.seconds_lost_at(tag_at(0, "rx_time", uhd_time(1, 0)));
        EXPECT_EQ(detector.seconds_lost_at(tag_at(10, "rx_time", value)), 0.0) << value;
    }
}

TEST(receiver_block, a_live_one_loses_nothing_to_setters_that_change_nothing)
{
    const code frame_code("fdd", 10, 120);
    const downlink_channel channel{ "s-ccpch", 64, 1, 30 },
        unknown{ "s-ccpch", 64, 1, -1 };
    std::vector<short> values(30);
    std::iota(values.begin(), values.end(), 100);
    const auto receiver = downlink_receiver_cf::make(7.68e6, -1, unknown, true);
    const auto transmitter = downlink_transmitter_bc::make(7.68e6, 5, channel);
    const auto sink = gr::blocks::vector_sink_f::make();
    const auto graph = gr::make_top_block("live");
    graph->connect(gr::blocks::vector_source_b::make(frame_code.encode(values)), 0,
                   transmitter, 0);
    graph->connect(transmitter, 0, receiver, 0);
    graph->connect(receiver, 0, sink, 0);

    const auto run = std::async(std::launch::async, [&] { graph->run(); });
    while (run.wait_for(std::chrono::milliseconds(1)) == std::future_status::timeout) {
        receiver->set_freq_offset(0);
        receiver->set_scrambling_code(-1);
        receiver->set_channel(unknown);
        receiver->locked();
    }
    EXPECT_EQ(decoder(frame_code).decode(sink->data()).value, values);
}

} // namespace
} // namespace gr::tfci::qa
