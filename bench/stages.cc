// SPDX-License-Identifier: GPL-3.0-or-later
#include "flowgraph.h"

#include <gnuradio/blocks/copy.h>
#include <gnuradio/tfci/first_interleaver.h>
#include <gnuradio/tfci/frame_mapper.h>
#include <gnuradio/tfci/hard_split.h>
#include <gnuradio/tfci/psk8.h>

namespace bench {
namespace {

using namespace gr::tfci;
using byte = std::uint8_t;

//! Times a block in a flowgraph, counting the items on its busier port.
template <typename T, typename Make>
void add_block(const std::string& name, Make make)
{
    measure(name, [=] {
        const gr::block_sptr block = make();
        const double growth = std::max(1.0, block->relative_rate());
        const auto items = static_cast<std::size_t>((1 << 27) / growth);
        return [=, data = std::vector<T>(1 << 16, T(1))] {
            run_flowgraph(block, data, items);
            return static_cast<double>(items) * growth;
        };
    });
}

template <typename T, typename Make>
void add_stage(const std::string& name, Make make)
{
    add_block<T>("stage/" + name, make);
    const bool bytes = sizeof(T) == 1;
    compare("stage/" + name, bytes ? "stage/copy-bytes" : "stage/copy-floats",
            bytes ? "<= 10" : "<= 4");
}

template <typename Block, typename T>
void add_interleaver(const std::string& name)
{
    const auto of_size = [](int items) {
        return [=] { return Block::make(std::vector<int>(8, items / 8)); };
    };
    if (sizeof(T) <= sizeof(float))
        add_stage<T>(name, of_size(1 << 12));
    else
        add_block<T>("stage/" + name, of_size(1 << 12));
    add_block<T>("stage/" + name + "/2^22", of_size(1 << 22));
    compare("stage/" + name + "/2^22", "stage/" + name, "<= 4");
}

} // namespace

void add_stages()
{
    add_block<byte>("stage/copy-bytes", [] { return gr::blocks::copy::make(1); });
    add_block<float>("stage/copy-floats",
                     [] { return gr::blocks::copy::make(sizeof(float)); });
    add_stage<byte>("puncturer", [] { return hard_split_puncturer_bb::make(7); });
    add_stage<float>("depuncturer", [] { return hard_split_depuncturer_ff::make(7); });
    add_stage<byte>("psk8-puncturer",
                    [] { return psk8_repeater_puncturer_bb::make(10); });
    add_stage<float>("psk8-combiner", [] { return psk8_combiner_ff::make(10); });
    add_stage<byte>("psk8-repeater-1",
                    [] { return psk8_repeater_puncturer_bb::make(1); });
    add_stage<float>("psk8-combiner-1", [] { return psk8_combiner_ff::make(1); });
    add_stage<byte>("mapper-30", [] { return frame_mapper_bb::make(30); });
    add_stage<float>("demapper-30", [] { return frame_demapper_ff::make(30); });
    add_stage<byte>("mapper-120", [] { return frame_mapper_bb::make(120); });
    add_stage<float>("demapper-120", [] { return frame_demapper_ff::make(120); });
    add_interleaver<first_interleaver_bb, byte>("interleaver-bb");
    add_interleaver<first_deinterleaver_bb, byte>("deinterleaver-bb");
    add_interleaver<first_interleaver_ff, float>("interleaver-ff");
    add_interleaver<first_deinterleaver_ff, float>("deinterleaver-ff");
    add_interleaver<first_interleaver_cc, gr_complex>("interleaver-cc");
}

} // namespace bench
