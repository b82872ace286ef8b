// SPDX-License-Identifier: GPL-3.0-or-later
#include "flowgraph.h"
#include "noisy_words.h"

#include <gnuradio/blocks/copy.h>
#include <gnuradio/blocks/throttle.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/filter/fft_filter_ccf.h>
#include <gnuradio/filter/firdes.h>
#include <gnuradio/hier_block2.h>
#include <gnuradio/tfci/cell_monitor.h>
#include <gnuradio/tfci/receivers.h>
#include <gnuradio/tfci/transmitters.h>
#include <gnuradio/tfci/transport.h>
#include <gnuradio/tfci/transport_blocks.h>

#include <thread>

namespace bench {
namespace {

using namespace gr::tfci;

constexpr double rate = 7.68e6, tdd_rate = 2.56e6;

//! The frames of these values on two paths, in noise. They repeat without a seam that
//! would lose lock. Without \p data, the data bits are random.
std::vector<gr_complex> record(const std::shared_ptr<air_transmitter>& transmitter,
                               float noise_deviation = 0.5F,
                               const code& words = code(),
                               std::vector<short> values = {},
                               const std::vector<std::uint8_t>& data = {})
{
    const code frame = words.resized(transmitter->frame_bits());
    if (values.empty())
        values = random_values(frame, 4);
    const auto graph = gr::make_top_block("record");
    const auto sink = gr::blocks::vector_sink_c::make();
    graph->connect(gr::blocks::vector_source_b::make(frame.encode(values)), 0,
                   transmitter, 0);
    if (!data.empty())
        graph->connect(gr::blocks::vector_source_b::make(data), 0, transmitter, 1);
    graph->connect(transmitter, 0, sink, 0);
    graph->run();

    const auto sent = sink->data();
    std::vector<gr_complex> received(sent.size());
    std::mt19937 random(1);
    std::normal_distribution<float> noise(0, noise_deviation);
    for (std::size_t i = 0; i < sent.size(); ++i)
        received[(i + 7) % sent.size()] = 0.5F * sent[i] + sent[(i + 7) % sent.size()] +
                                          gr_complex(noise(random), noise(random));
    return received;
}

//! At two samples a chip.
gr::block_sptr matched_filter(double sample_rate)
{
    return gr::filter::fft_filter_ccf::make(
        1, gr::filter::firdes::root_raised_cosine(1, sample_rate, sample_rate / 2, 0.22,
                                                  33));
}

//! It does not repeat within the two frames that a search compares.
std::vector<gr_complex> noise()
{
    std::vector<gr_complex> x(1 << 20);
    std::mt19937 random(1);
    std::normal_distribution<float> normal;
    for (gr_complex& value : x)
        value = { normal(random), normal(random) };
    return x;
}

template <typename Input, typename Block>
void add(const std::string& name,
         double seconds,
         const Input& input,
         const Block& block,
         int outputs = 1,
         double sample_rate = rate)
{
    measure(
        "air/" + name,
        [=] {
            return [=, recording = input()] {
                const auto samples = static_cast<std::size_t>(seconds * sample_rate);
                run_flowgraph(block(), recording, samples, outputs);
                return samples;
            };
        },
        clock::process_cpu);
}

template <typename Block>
void add_transmitter(const std::string& name, const Block& block)
{
    measure(
        "air/transmit/" + name,
        [=] {
            return [=] {
                constexpr std::size_t frames = 2000;
                const auto transmitter = block();
                const code frame("fdd", 10, transmitter->frame_bits());
                run_flowgraph(transmitter, frame.encode(random_values(frame, 100)),
                              frames * frame.n());
                return static_cast<std::size_t>(frames * rate / 100);
            };
        },
        clock::process_cpu);
    compare("air/transmit/" + name, "air/matched-filter", "<= 3");
}

//! The wall time of a live receiver behind a throttle, or of the throttle alone.
template <typename Input>
void add_live(const std::string& name,
              Input input,
              const std::function<gr::block_sptr()>& block,
              double sample_rate = rate)
{
    measure("air/live/" + name, [=] {
        return [=, recording = input()] {
            const auto samples = static_cast<std::size_t>(4 * sample_rate);
            const auto graph = gr::make_top_block("live");
            const auto throttle =
                gr::blocks::throttle::make(sizeof(gr_complex), sample_rate);
            const gr::block_sptr receiver = block();
            const auto item_bytes = receiver->output_signature()->sizeof_stream_item(0);
            graph->connect(gnuradio::make_block_sptr<repeating_source<gr_complex>>(
                               recording, 2 * samples),
                           0, throttle, 0);
            graph->connect(throttle, 0, receiver, 0);
            graph->connect(receiver, 0, gr::blocks::null_sink::make(item_bytes), 0);
            // Once its input ends, a receiver searches what is left. That is not lag.
            graph->start();
            while (receiver->nitems_read(0) < samples)
                std::this_thread::sleep_for(std::chrono::milliseconds(1));
            graph->stop();
            graph->wait();
            return samples;
        };
    });
}

//! A receiver and a transport decoder, on frames that are full of blocks.
void add_blocks_of(const std::string& name,
                   const std::string& link_name,
                   const char* target)
{
    const transport_formats formats(name);
    const transport_link link = formats.complete({ link_name, "" });
    const downlink_channel channel{ "dpch", link.sf, 1, 0 };
    const bool is_uplink = link_name == "uplink";
    const auto recording = [=] {
        transport_sender sender(formats, link);
        std::mt19937 random(1);
        for (int i = 0; i < 2; ++i)
            for (int frame = 0; frame < 4; frame += formats.channels()[i].tti_frames()) {
                std::vector<std::uint8_t> bits(formats.channels()[i].formats[1].second);
                std::generate(bits.begin(), bits.end(), [&] { return random() & 1; });
                sender.add(i, bits);
            }
        std::vector<std::uint8_t> data;
        while (sender.has_more())
            for (const std::uint8_t bit : sender.next().bits)
                data.push_back(bit);
        const std::shared_ptr<air_transmitter> transmitter =
            is_uplink
                ? std::shared_ptr<air_transmitter>(uplink_transmitter_bc::make(
                      rate, 1, 0, link.sf, formats.control_gain()))
                : downlink_transmitter_bc::make(rate, 1, channel, link.slot_format, 10);
        return record(transmitter, 0.1F, code(), { 3, 3, 3, 3 }, data);
    };
    const auto blocks = [=] {
        const auto both =
            gr::make_hier_block2("both", gr::io_signature::make(1, 1, sizeof(gr_complex)),
                                 gr::io_signature::make(0, 0, 0));
        const gr::block_sptr receiver =
            is_uplink ? gr::block_sptr(
                            uplink_receiver_cf::make(rate, 1, 0, false, 0, 0, link.sf))
                      : downlink_receiver_cf::make(rate, 1, channel, false, 0, 0,
                                                   link.slot_format);
        const auto decoder = transport_decoder::make(formats, link);
        both->connect(both->self(), 0, receiver, 0);
        for (const int port : { 0, 1 })
            both->connect(receiver, port, decoder, port);
        return both;
    };
    add(name + "/" + link_name, 20, recording, blocks);
    compare("air/" + name + "/" + link_name, "air/matched-filter", target);
}

//! What `channels` and `broadcast` take for a cell with a few channels, once it is found.
void add_monitor(const std::string& name, std::optional<int> cell, bool lists_channels)
{
    measure(
        "air/" + name,
        [=] {
            std::vector<gr_complex> x =
                record(downlink_transmitter_bc::make(rate, 1), 0.2F);
            for (const downlink_channel& channel : { downlink_channel{ "p-ccpch" },
                                                     { "dpch", 128, 9, 0 },
                                                     { "dpch", 16, 5, 0 } }) {
                const auto other =
                    record(downlink_transmitter_bc::make(rate, 1, channel), 0.01F);
                std::transform(x.begin(), x.end(), other.begin(), x.begin(), std::plus());
            }
            const auto monitor =
                std::make_shared<cell_monitor>(rate, cell, 0, 0, lists_channels);
            const auto blocks =
                std::make_shared<transport_receiver>(transport_formats("bch"));
            const auto run = [=] {
                constexpr std::size_t repeats = 250;
                for (std::size_t i = 0; i < repeats; ++i)
                    for (const cell_frame& frame : monitor->push(x.data(), x.size()))
                        if (!lists_channels)
                            blocks->push(static_cast<long>(frame.frame), {},
                                         frame.broadcast);
                return repeats * x.size();
            };
            run();
            return run;
        },
        clock::process_cpu);
    compare("air/" + name, "air/matched-filter", "<= 6");
}

void add_tdd()
{
    const code words("tdd-8psk");
    const auto cell = [=] {
        return record(tdd_transmitter_bc::make(tdd_rate, words, 1), 0.2F, words);
    };
    const auto receiver = [=] { return tdd_receiver_cf::make(tdd_rate, words); };
    const auto filter = [] { return matched_filter(tdd_rate); };
    add("tdd/matched-filter", 60, cell, filter, 1, tdd_rate);
    add("tdd/locked", 60, cell, receiver, 1, tdd_rate);
    add("tdd/every-output", 60, cell, receiver, 4, tdd_rate);
    add("tdd/search/any-cell", 4, noise, receiver, 1, tdd_rate);
    add(
        "tdd/search/known-cell", 4, noise,
        [=] { return tdd_receiver_cf::make(tdd_rate, words, 1); }, 1, tdd_rate);
    compare("air/tdd/locked", "air/tdd/matched-filter", "<= 3");
    for (const std::string name :
         { "every-output", "search/any-cell", "search/known-cell" })
        compare("air/tdd/" + name, "air/tdd/matched-filter");

    add_live(
        "tdd/throttle", noise, [] { return gr::blocks::copy::make(sizeof(gr_complex)); },
        tdd_rate);
    add_live(
        "tdd/searching", noise,
        [=] { return tdd_receiver_cf::make(tdd_rate, words, -1, {}, true); }, tdd_rate);
    compare("air/live/tdd/searching", "air/live/tdd/throttle", "<= 1.05");
}

} // namespace

void add_air()
{
    add_tdd();
    const auto uplink = [] {
        return record(uplink_transmitter_bc::make(rate, 1, 0, 64));
    };
    const auto downlink = [] { return record(downlink_transmitter_bc::make(rate, 1)); };
    const auto uplink_receiver = [] { return uplink_receiver_cf::make(rate, 1); };
    const auto downlink_receiver = [] { return downlink_receiver_cf::make(rate, 1); };
    const auto blind_receiver = [] {
        return downlink_receiver_cf::make(rate, -1, { "s-ccpch", 64, 1, -1 });
    };
    add("matched-filter", 20, uplink, [] { return matched_filter(rate); });
    add("uplink", 20, uplink, uplink_receiver);
    add("downlink", 20, downlink, downlink_receiver);
    add("downlink-blind", 20, downlink, blind_receiver);
    for (const std::string name : { "uplink", "downlink", "downlink-blind" })
        compare("air/" + name, "air/matched-filter", "<= 3");

    add(
        "uplink-data", 20, uplink,
        [] { return uplink_receiver_cf::make(rate, 1, 0, false, 0, 0, 64); }, 2);
    add("downlink-data", 20, downlink, downlink_receiver, 2);
    add(
        "uplink-data-sf4", 20,
        [] { return record(uplink_transmitter_bc::make(rate, 1, 0, 4)); },
        [] { return uplink_receiver_cf::make(rate, 1, 0, false, 0, 0, 4); }, 2);
    const downlink_channel dpch{ "dpch", 4, 1, 0 };
    add(
        "downlink-data-sf4", 20,
        [=] { return record(downlink_transmitter_bc::make(rate, 1, dpch)); },
        [=] { return downlink_receiver_cf::make(rate, 1, dpch); }, 2);
    for (const std::string name :
         { "uplink-data", "downlink-data", "uplink-data-sf4", "downlink-data-sf4" })
        compare("air/" + name, "air/matched-filter", "<= 4");

    for (const char* link : { "uplink", "downlink" }) {
        add_blocks_of("rmc-12.2", link, "<= 4");
        add_blocks_of("rmc-384", link, "<= 6");
    }

    add_monitor("channels", 1, true);
    add_monitor("channels/every-cell", std::nullopt, true);
    add_monitor("broadcast", 1, false);
    add_monitor("broadcast/every-cell", std::nullopt, false);

    add_transmitter("uplink", [] { return uplink_transmitter_bc::make(rate, 1, 0, 64); });
    add_transmitter("downlink", [] { return downlink_transmitter_bc::make(rate, 1); });
    add_transmitter("downlink-sf4",
                    [=] { return downlink_transmitter_bc::make(rate, 1, dpch); });

    add("search/uplink", 4, noise, uplink_receiver);
    add("search/downlink", 4, noise, downlink_receiver);
    add("search/any-cell", 4, noise, blind_receiver);
    for (const std::string name : { "uplink", "downlink", "any-cell" })
        compare("air/search/" + name, "air/matched-filter");

    add_live("throttle", noise,
             [] { return gr::blocks::copy::make(sizeof(gr_complex)); });
    add_live("searching", noise,
             [] { return uplink_receiver_cf::make(rate, 1, 0, true); });
    add_live("locked", uplink, [] { return uplink_receiver_cf::make(rate, 1, 0, true); });
    for (const std::string name : { "searching", "locked" })
        compare("air/live/" + name, "air/live/throttle", "<= 1.05");
}

} // namespace bench
