// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/tfci/transport.h>
#include <gnuradio/tfci/transport_blocks.h>
#include <gnuradio/tfci/transport_simulation.h>

namespace gr::tfci::bindings {
namespace {

py::array_t<std::uint8_t> bit_array(const std::vector<std::uint8_t>& bits)
{
    return py::array_t<std::uint8_t>(static_cast<py::ssize_t>(bits.size()), bits.data());
}

std::vector<float> float_list(const py::handle& numbers, const std::string& name)
{
    const auto array = aligned_as<float>(real_array(numbers, name));
    return { array.data(), array.data() + array.size() };
}

//! A sender or receiver, with the formats that name its channels.
template <typename End>
struct with_formats {
    transport_formats formats;
    End end;
};

void bind_formats(py::module_& m)
{
    py::class_<transport_channel>(m, "transport_channel",
                                  "How the blocks of one kind are sent.")
        .def_readonly("name", &transport_channel::name)
        .def_readonly("tti_ms", &transport_channel::tti_ms)
        .def_readonly("coding", &transport_channel::coding)
        .def_readonly("crc_bits", &transport_channel::crc_bits)
        .def_readonly("rate_matching", &transport_channel::rate_matching)
        .def_readonly("formats", &transport_channel::formats);

    const transport_link usual;
    py::class_<transport_link>(m, "transport_link",
                               "The physical channel under transport channels. The "
                               "formats fill in what is left out.")
        .def(py::init<std::string, std::string, int, int, std::string>(),
             "link"_a = usual.link, "channel"_a = usual.channel, "sf"_a = usual.sf,
             "slot_format"_a = usual.slot_format, "prune"_a = usual.prune)
        .def_readonly("link", &transport_link::link)
        .def_readonly("channel", &transport_link::channel)
        .def_readonly("sf", &transport_link::sf)
        .def_readonly("slot_format", &transport_link::slot_format)
        .def_readonly("prune", &transport_link::prune)
        .def("__reduce__", remade_from("link", "channel", "sf", "slot_format", "prune"));

    py::class_<transport_formats>(
        m, "transport_formats",
        "What each TFCI means, from the JSON form or a name such as 'rmc-12.2'.")
        .def(py::init<std::string>(), "text"_a)
        .def_property_readonly("text", &transport_formats::text,
                               "The name or JSON that makes them.")
        .def_property_readonly("channels", &transport_formats::channels,
                               py::return_value_policy::copy,
                               "The transport channels, in order.")
        .def_property_readonly("positions", &transport_formats::positions,
                               "'fixed' or 'flexible'.")
        .def_property_readonly("ctfcs", &transport_formats::ctfcs,
                               "The CTFC of each TFCI.")
        .def_property_readonly("control_gain", &transport_formats::control_gain,
                               "The uplink transmitter's, for a reference channel.")
        .def("combination", &transport_formats::combination, "tfci"_a,
             "For each channel, the index of the format that a TFCI gives it.")
        .def("complete", &transport_formats::complete, "link"_a = usual,
             "A transport_link with its defaults filled in.")
        .def("__reduce__", remade_from("text"))
        .def("__repr__", &transport_formats::table);
}

void bind_sender(py::module_& m)
{
    using sender = with_formats<transport_sender>;
    const py::handle frame = add_named_tuple(
        m, "transport_frame", "tfci bits gap",
        "A radio frame's TFCI, its data bits, and a gap that starts in it.");
    py::class_<sender>(m, "transport_sender",
                       "Turns blocks into radio frames, and picks each frame's TFCI.")
        .def(py::init([](const transport_formats& formats, const transport_link& link,
                         const py::object& gap, int gap_every, int tti_offset) {
                 return sender{ formats,
                                transport_sender(formats, link, to_integers(gap, "gap"),
                                                 gap_every, tti_offset) };
             }),
             "formats"_a, "link"_a = transport_link(), "gap"_a = py::list(),
             "gap_every"_a = 4, "tti_offset"_a = 0)
        .def(
            "add",
            [](sender& self, const std::string& channel, const py::handle& bits) {
                const std::vector<transport_channel>& all = self.formats.channels();
                const auto found = std::find_if(
                    all.begin(), all.end(),
                    [&](const transport_channel& one) { return one.name == channel; });
                if (found == all.end())
                    throw py::value_error(
                        py::str("the formats have no channel {!r}").format(channel));
                const auto numbers = aligned_as<double>(real_array(bits, "bits"));
                const std::string name = "a bit of " + channel;
                std::vector<std::uint8_t> block(numbers.size());
                std::transform(numbers.data(), numbers.data() + numbers.size(),
                               block.begin(),
                               [&](double bit) { return whole(bit, name, 0, 1); });
                self.end.add(static_cast<int>(found - all.begin()), std::move(block));
            },
            "channel"_a, "bits"_a,
            "Queues a block of unpacked bits for the channel of this name.")
        .def(
            "waiting", [](const sender& self) { return self.end.waiting(); },
            "The blocks that no frame has begun to send.")
        .def(
            "has_more", [](const sender& self) { return self.end.has_more(); },
            "Whether a waiting block can be sent, or the longest TTI is unfinished.")
        .def(
            "next",
            [frame](sender& self) {
                const transport_frame made = self.end.next();
                return frame(made.tfci, bit_array(made.bits),
                             py::tuple(py::cast(made.gap)));
            },
            "Makes the next frame.")
        .def(
            "unchecked_stand_ins",
            [](const sender& self) { return self.end.unchecked_stand_ins(); },
            "How many stand-ins went out on channels without a CRC.");
}

void bind_block_receiver(py::module_& m)
{
    using receiver = with_formats<transport_receiver>;
    const py::handle block = add_named_tuple(
        m, "transport_block", "channel frame tfci block bits crc lost_frames",
        "A received block. `crc` is None if its channel has none.");
    const auto listed = [block](const receiver& self,
                                const std::vector<transport_block>& blocks) {
        py::list found;
        for (const transport_block& one : blocks)
            found.append(block(self.formats.channels()[one.channel].name, one.frame,
                               one.tfci, one.block, bit_array(one.bits), one.crc,
                               one.lost_frames));
        return found;
    };
    py::class_<receiver>(m, "transport_receiver",
                         "Turns a receiver's frames into blocks.")
        .def(py::init([](const transport_formats& formats, const transport_link& link,
                         const std::string& kernel) {
                 return receiver{ formats, transport_receiver(formats, link, kernel) };
             }),
             "formats"_a, "link"_a = transport_link(), "kernel"_a = "auto")
        .def(
            "push",
            [listed](receiver& self, std::int64_t frame, const py::handle& word,
                     const py::handle& data, const py::object& gap, double snr_db) {
                return listed(self, self.end.push(frame, float_list(word, "word"),
                                                  float_list(data, "data"),
                                                  to_integers(gap, "gap"), snr_db));
            },
            "frame"_a, "word"_a, "data"_a, "gap"_a = py::list(), "snr_db"_a = 0.0,
            "Takes a frame's number, and its soft TFCI and data bits. Returns the blocks "
            "that are ready.")
        .def(
            "finish",
            [listed](receiver& self) { return listed(self, self.end.finish()); },
            "Ends the signal, and returns its last blocks.")
        .def(
            "guessed_blocks",
            [](const receiver& self) { return self.end.guessed_blocks(); },
            "How many blocks were given while it was open where TTIs start.");
}

void bind_block_simulator(py::module_& m)
{
    const simulation_settings usual;
    const transport_settings own;
    const simulation_run limits;
    py::class_<transport_simulator>(m, "transport_simulator",
                                    "Measures each channel's block error rate.")
        .def(py::init([](const transport_formats& formats, const transport_link& link,
                         const py::object& gap, int gap_every, double gap_loss_db,
                         const std::string& tfci, const std::string& channel, int paths,
                         double speed_kmh, double carrier_hz, bool power_control,
                         const py::object& allowed) {
                 return transport_simulator(
                     formats,
                     { link, to_integers(gap, "gap"), gap_every, gap_loss_db, tfci },
                     { "bpsk", false, channel, paths, speed_kmh, carrier_hz,
                       power_control, "fdd", to_indices(allowed, "allowed") });
             }),
             "formats"_a, "link"_a = own.link, py::kw_only(), "gap"_a = py::list(),
             "gap_every"_a = own.gap_every, "gap_loss_db"_a = own.gap_loss_db,
             "tfci"_a = own.tfci, "channel"_a = usual.channel, "paths"_a = usual.paths,
             "speed_kmh"_a = usual.speed_kmh, "carrier_hz"_a = usual.carrier_hz,
             "power_control"_a = usual.power_control, "allowed"_a = py::list())
        .def(
            "run",
            [point = py::handle(m.attr("simulation_point"))](
                const transport_simulator& self, double ebn0_db, std::uint64_t errors,
                std::uint64_t words, std::uint64_t seed, int threads,
                const py::object& progress) {
                std::vector<simulation_point> points;
                {
                    const py::gil_scoped_release unlocked;
                    points = self.run(ebn0_db, { errors, words, seed, threads },
                                      reporter_to(progress));
                }
                py::list found;
                for (const simulation_point& one : points)
                    found.append(point(one.ebn0_db, one.words, one.errors, one.wer,
                                       one.low, one.high));
                return found;
            },
            "ebn0_db"_a, "errors"_a = limits.errors, "words"_a = 100'000,
            "seed"_a = limits.seed, "threads"_a = limits.threads,
            "progress"_a = py::none(),
            "Gives a simulation_point for each channel, whose words are blocks.");
}

} // namespace

void bind_transport(py::module_& m)
{
    bind_formats(m);
    bind_sender(m);
    bind_block_receiver(m);
    bind_block_simulator(m);
    block_class<transport_encoder>(m, "transport_encoder",
                                   "PDUs of blocks to each frame's TFCI and data bits.")
        .def(py::init([](const transport_formats& formats, const transport_link& link,
                         bool live, const py::object& gap, int gap_every) {
                 return transport_encoder::make(formats, link, live,
                                                to_integers(gap, "gap"), gap_every);
             }),
             "formats"_a, "link"_a = transport_link(), "live"_a = false,
             "gap"_a = py::list(), "gap_every"_a = 4);
    block_class<transport_decoder>(m, "transport_decoder",
                                   "A receiver's two outputs to a PDU for each block.")
        .def(py::init(&transport_decoder::make), "formats"_a,
             "link"_a = transport_link());
}

} // namespace gr::tfci::bindings
