// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/tfci/receivers.h>
#include <gnuradio/tfci/transmitters.h>

namespace gr::tfci::bindings {
namespace {

void bind_transmitters(py::module_& m)
{
    const auto add_methods = [](auto block) {
        using type = typename decltype(block)::type;
        block
            .def(
                "set_gain", [](type& self, float gain) { self.set_gain(gain); }, "gain"_a,
                "Scales the output; at 1 it never clips.")
            .def(
                "frame_bits", [](const type& self) { return self.frame_bits(); },
                "The TFCI bits of a frame.")
            .def(
                "data_bits",
                [](const type& self, int gap_slots) { return self.data_bits(gap_slots); },
                "gap_slots"_a = 0,
                "The bits that a frame takes from the second input, with such a gap.")
            .def(
                "set_ebn0",
                [](type& self, std::optional<double> ebn0_db, int bits) {
                    self.set_ebn0(ebn0_db, bits);
                },
                "ebn0_db"_a, "bits"_a = 0,
                "Adds noise for this Eb/N0; None adds none. A `bits` of 0 is the code's "
                "in TDD, and else 10.");
    };
    add_methods(bind_word_block<uplink_transmitter_bc>(
        m, "uplink_transmitter_bc", "A frame's 30 TFCI bits to uplink baseband.",
        &uplink_transmitter_bc::make, "sample_rate"_a, "scrambling_code"_a,
        "slot_format"_a = 0, "dpdch_sf"_a = 0, "control_gain"_a = 15, "data_gain"_a = 15,
        "gain"_a = 1.0));
    add_methods(bind_word_block<downlink_transmitter_bc>(
        m, "downlink_transmitter_bc",
        "A frame's 30 or 120 TFCI bits to downlink baseband.",
        &downlink_transmitter_bc::make, "sample_rate"_a, "scrambling_code"_a,
        "channel"_a = downlink_channel{}, "slot_format"_a = -1, "level_db"_a = 0.0,
        "gain"_a = 1.0));
    add_methods(bind_word_block<tdd_transmitter_bc>(
        m, "tdd_transmitter_bc",
        "A code's words to a 1.28 Mcps TDD cell. Their length sets QPSK or 8PSK.",
        &tdd_transmitter_bc::make, "sample_rate"_a, "code"_a, "scrambling_code"_a = 0,
        "channel"_a = tdd_channel{}, "level_db"_a = 0.0, "gain"_a = 1.0));
}

template <typename Block>
block_class<Block> bind_receiver(py::module_& m, const char* name, const char* doc)
{
    block_class<Block> block(m, name, doc);
    block
        .def(
            "frame_bits", [](const Block& self) { return self.frame_bits(); },
            "The soft bits of a frame.")
        .def(
            "locked", [](const Block& self) { return self.locked(); },
            "Whether the last frame that was due has been tracked.")
        .def(
            "set_freq_offset", [](Block& self, double hz) { self.set_freq_offset(hz); },
            "freq_offset"_a, "Tunes to a carrier this many Hz from the centre.")
        .def(
            "set_scrambling_code",
            [](Block& self, int number) { self.set_scrambling_code(number); },
            "scrambling_code"_a, "Looks for another signal.")
        .def(
            "set_tfci_code",
            [](Block& self, const code& words) { self.set_tfci_code(words); },
            "tfci_code"_a, "Names the code of the words, at the frame's length.")
        .def(
            "set_withholding",
            [](Block& self, bool withholds) { self.set_withholding(withholds); },
            "withholds"_a, "False passes on the words that are in doubt.");
    if constexpr (std::is_base_of_v<fdd_receiver, Block>)
        block.def(
            "set_gap",
            [](Block& self, const py::object& gap) {
                self.set_gap(to_integers(gap, "gap"));
            },
            "gap"_a, "Names the first slot and the slots of a gap; empty is none.");
    return block;
}

void bind_receivers(py::module_& m)
{
    bind_receiver<uplink_receiver_cf>(
        m, "uplink_receiver_cf",
        "Uplink baseband to each frame's soft TFCI bits. Set `live` for a radio.")
        .def(py::init([](double rate, int number, int format, bool live,
                         double freq_offset, double ppm, int dpdch_sf,
                         const py::object& gap) {
                 return uplink_receiver_cf::make(rate, number, format, live, freq_offset,
                                                 ppm, dpdch_sf, to_integers(gap, "gap"));
             }),
             "sample_rate"_a, "scrambling_code"_a, "slot_format"_a = 0, "live"_a = false,
             "freq_offset"_a = 0.0, "ppm"_a = 0.0, "dpdch_sf"_a = 0, "gap"_a = py::list())
        .def("set_slot_format", &uplink_receiver_cf::set_slot_format, "slot_format"_a,
             "Takes slot format 0 or 2.");
    bind_receiver<downlink_receiver_cf>(m, "downlink_receiver_cf",
                                        "Downlink baseband to each frame's soft TFCI "
                                        "bits; code -1 is the strongest cell.")
        .def(py::init([](double rate, int number, const downlink_channel& channel,
                         bool live, double freq_offset, double ppm, int format,
                         const py::object& gap) {
                 return downlink_receiver_cf::make(rate, number, channel, live,
                                                   freq_offset, ppm, format,
                                                   to_integers(gap, "gap"));
             }),
             "sample_rate"_a, "scrambling_code"_a = -1, "channel"_a = downlink_channel{},
             "live"_a = false, "freq_offset"_a = 0.0, "ppm"_a = 0.0, "slot_format"_a = -1,
             "gap"_a = py::list())
        .def("set_channel", &downlink_receiver_cf::set_channel, "channel"_a,
             "Takes another channel with as many bits a frame.");
    bind_receiver<tdd_receiver_cf>(m, "tdd_receiver_cf",
                                   "TDD baseband to each frame's TFCI, as log-likelihood "
                                   "ratios and as symbols; cell -1 is the strongest.")
        .def(py::init(&tdd_receiver_cf::make), "sample_rate"_a, "code"_a,
             "scrambling_code"_a = -1, "channel"_a = tdd_channel{}, "live"_a = false,
             "freq_offset"_a = 0.0, "ppm"_a = 0.0)
        .def("set_channel", &tdd_receiver_cf::set_channel, "channel"_a,
             "Takes another burst of the same cell.");
}

template <typename T>
using array_of = py::array_t<T, py::array::c_style | py::array::forcecast>;

void bind_searches(py::module_& m)
{
    const py::handle cell =
        add_named_tuple(m, "cell", "scrambling_code sample carrier_offset_hz ec_io_db",
                        "A cell that a search found.");
    const auto listed = [cell](const auto& search) {
        std::vector<tfci::cell> cells;
        {
            const py::gil_scoped_release unlocked;
            cells = search();
        }
        py::list found;
        for (const auto& [code, sample, carrier_hz, ec_io_db] : cells)
            found.append(cell(code, sample, carrier_hz, ec_io_db));
        return found;
    };
    m.def(
        "find_cells",
        [listed](const array_of<gr_complex>& x, double rate, double freq_offset,
                 double ppm, const std::string& link) {
            return listed([&] {
                return find_cells(x.data(), x.size(), rate, freq_offset, ppm, link);
            });
        },
        "baseband"_a, "sample_rate"_a, "freq_offset"_a = 0.0, "ppm"_a = 0.0,
        "link"_a = "downlink", "The cells in the first 100 ms, strongest first.");
    py::class_<cell_finder>(m, "cell_finder",
                            "Lists the cells in baseband of any length, piece by piece.")
        .def(py::init<double, double, double, std::string>(), "sample_rate"_a,
             "freq_offset"_a = 0.0, "ppm"_a = 0.0, "link"_a = "downlink")
        .def(
            "push",
            [](cell_finder& self, const array_of<gr_complex>& x) {
                self.push(x.data(), x.size());
            },
            "baseband"_a, "Searches the next samples.")
        .def("declare_gap", &cell_finder::declare_gap, "seconds"_a = 0.0,
             "Says that samples are missing here; 0 if it is not known how many.")
        .def(
            "finish",
            [listed](cell_finder& self) { return listed([&] { return self.finish(); }); },
            "Ends the input, and returns its cells, strongest first.")
        .def("measured_rate", &cell_finder::measured_rate,
             "The rate at which the input seems to be, if that is why a search failed.");
    m.def(
        "find_offsets",
        [](const array_of<float>& soft, const downlink_channel& channel,
           const code& words) {
            return find_offsets({ soft.data(), soft.data() + soft.size() }, channel,
                                words);
        },
        "soft"_a, "channel"_a, "code"_a,
        "The frame offsets that fit consecutive frames of a receiver of 'all' bits.");
}

void bind_tdd_channel(py::module_& m)
{
    const tdd_channel usual;
    py::class_<tdd_channel>(m, "tdd_channel",
                            "The place of a TDD burst. `ovsf` counts from 0, and "
                            "`midamble` from 1 to `midambles`.")
        .def(py::init<int, int, int, int, int, int>(), "timeslot"_a = usual.timeslot,
             "sf"_a = usual.sf, "ovsf"_a = usual.ovsf, "midamble"_a = usual.midamble,
             "midambles"_a = usual.midambles, "ss_tpc_symbols"_a = usual.ss_tpc_symbols)
        .def_readonly("timeslot", &tdd_channel::timeslot)
        .def_readonly("sf", &tdd_channel::sf)
        .def_readonly("ovsf", &tdd_channel::ovsf)
        .def_readonly("midamble", &tdd_channel::midamble)
        .def_readonly("midambles", &tdd_channel::midambles)
        .def_readonly("ss_tpc_symbols", &tdd_channel::ss_tpc_symbols)
        .def("__reduce__", remade_from("timeslot", "sf", "ovsf", "midamble", "midambles",
                                       "ss_tpc_symbols"));
}

} // namespace

void bind_air(py::module_& m)
{
    const downlink_channel usual;
    py::class_<downlink_channel>(
        m, "downlink_channel",
        "An 's-ccpch', 'dpch' or 'p-ccpch', or to a receiver 'all' bits on "
        "a code. `offset` is in 256 chips; a receiver searches for -1.")
        .def(py::init<std::string, int, int, int>(), "type"_a = usual.type,
             "sf"_a = usual.sf, "ovsf"_a = usual.ovsf, "offset"_a = usual.offset)
        .def_readonly("type", &downlink_channel::type)
        .def_readonly("sf", &downlink_channel::sf)
        .def_readonly("ovsf", &downlink_channel::ovsf)
        .def_readonly("offset", &downlink_channel::offset)
        .def("__reduce__", remade_from("type", "sf", "ovsf", "offset"))
        .def("frame_bits", &downlink_channel::frame_bits, "The TFCI bits of a frame.")
        .def("data_bits", &downlink_channel::data_bits, "slot_format"_a = -1,
             "gap_slots"_a = 0,
             "The data bits of a frame, if a gap takes this many slots.")
        .def("tfci_position", &downlink_channel::tfci_position,
             "How many of a slot's bits come before its TFCI field.");
    bind_tdd_channel(m);
    bind_transmitters(m);
    bind_receivers(m);
    bind_searches(m);
    m.def(
        "scrambling_code",
        [](const std::string& link, int number) {
            const auto chips = scrambling_code(link, number);
            return py::array_t<gr_complex>(static_cast<py::ssize_t>(chips.size()),
                                           chips.data());
        },
        "link"_a, "number"_a,
        "The 38400 chips of an 'uplink' long code or a 'downlink' primary code.");
}

} // namespace gr::tfci::bindings
