// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tfci/channel.h>
#include <gnuradio/tfci/simulation.h>

namespace gr::tfci::bindings {
namespace {

template <typename Block>
block_class<Block> with_channel_setters(block_class<Block> block)
{
    return block
        .def("set_ebn0_db", &Block::set_ebn0_db, "ebn0_db"_a, "Changes the noise.")
        .def("set_channel", &Block::set_channel, "channel"_a,
             "Changes between 'awgn' and 'rayleigh'.")
        .def("set_speed_kmh", &Block::set_speed_kmh, "speed_kmh"_a,
             "Changes how fast a word fades.");
}

} // namespace

void bind_channel(py::module_& m)
{
    const simulation_settings usual;
    with_channel_setters(
        bind_word_block<channel_bf>(
            m, "channel_bf",
            "The simulator's channel, from unpacked bits to log-likelihood ratios.",
            &channel_bf::make, "code"_a, "ebn0_db"_a, "modulation"_a = usual.modulation,
            "hard"_a = usual.hard, "channel"_a = usual.channel,
            "speed_kmh"_a = usual.speed_kmh, "timing"_a = usual.timing,
            "paths"_a = usual.paths, "eb_bits"_a = usual.eb_bits, "seed"_a = 1))
        .def("set_hard", &channel_bf::set_hard, "hard"_a,
             "Sets whether only each soft bit's sign is kept.");
    with_channel_setters(
        bind_word_block<channel_bc>(
            m, "channel_bc",
            "The simulator's channel, from unpacked bits to symbols and their gains.",
            &channel_bc::make, "code"_a, "ebn0_db"_a, "modulation"_a = "8psk",
            "channel"_a = usual.channel, "speed_kmh"_a = usual.speed_kmh,
            "timing"_a = usual.timing, "paths"_a = usual.paths,
            "eb_bits"_a = usual.eb_bits, "seed"_a = 1))
        .def("noise_power", &channel_bc::noise_power,
             "The variance of a complex noise sample.");
}

} // namespace gr::tfci::bindings
