// SPDX-License-Identifier: GPL-3.0-or-later
#include "flowgraph.h"
#include "noisy_words.h"

#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/filter/fft_filter_ccf.h>
#include <gnuradio/filter/firdes.h>
#include <gnuradio/tfci/receivers.h>
#include <gnuradio/tfci/transmitters.h>

namespace bench {
namespace {

using namespace gr::tfci;

constexpr double rate = 7.68e6;

//! Four frames on two paths, in noise. They repeat without a seam that would lose lock.
std::vector<gr_complex> record(const std::shared_ptr<air_transmitter>& transmitter)
{
    const code frame("fdd", 10, transmitter->frame_bits());
    const auto graph = gr::make_top_block("record");
    const auto sink = gr::blocks::vector_sink_c::make();
    graph->connect(
        gr::blocks::vector_source_b::make(frame.encode(random_values(frame, 4))), 0,
        transmitter, 0);
    graph->connect(transmitter, 0, sink, 0);
    graph->run();

    const auto sent = sink->data();
    std::vector<gr_complex> received(sent.size());
    std::mt19937 random(1);
    std::normal_distribution<float> noise(0, 0.5F);
    for (std::size_t i = 0; i < sent.size(); ++i)
        received[(i + 7) % sent.size()] = 0.5F * sent[i] + sent[(i + 7) % sent.size()] +
                                          gr_complex(noise(random), noise(random));
    return received;
}

template <typename Transmitter, typename Block>
void add(const std::string& name, Transmitter transmitter, Block block)
{
    measure(
        "air/" + name,
        [=] {
            return [=, recording = record(transmitter())] {
                constexpr auto samples = static_cast<std::size_t>(20 * rate);
                run_flowgraph(block(), recording, samples);
                return samples;
            };
        },
        clock::process_cpu);
}

} // namespace

void add_air()
{
    const auto uplink = [] { return uplink_transmitter_bc::make(rate, 1, 0, 64); };
    const auto downlink = [] { return downlink_transmitter_bc::make(rate, 1); };
    add("matched-filter", uplink, [] {
        return gr::filter::fft_filter_ccf::make(
            1, gr::filter::firdes::root_raised_cosine(1, rate, 3.84e6, 0.22, 33));
    });
    add("uplink", uplink, [] { return uplink_receiver_cf::make(rate, 1); });
    add("downlink", downlink, [] { return downlink_receiver_cf::make(rate, 1); });
    compare("air/uplink", "air/matched-filter", "<= 3");
    compare("air/downlink", "air/matched-filter", "<= 3");
}

} // namespace bench
