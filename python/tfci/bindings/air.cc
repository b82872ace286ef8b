// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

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
                "The TFCI bits of a frame.");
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
}

void bind_receivers(py::module_& m)
{
    const auto add_methods = [](auto block) {
        using type = typename decltype(block)::type;
        block.def(
            "frame_bits", [](const type& self) { return self.frame_bits(); },
            "The soft bits of a frame.");
    };
    add_methods(
        block_class<uplink_receiver_cf>(
            m, "uplink_receiver_cf",
            "Uplink baseband to each frame's soft TFCI bits. Set `live` for a radio.")
            .def(py::init(&uplink_receiver_cf::make), "sample_rate"_a,
                 "scrambling_code"_a, "slot_format"_a = 0, "live"_a = false));
    add_methods(
        block_class<downlink_receiver_cf>(m, "downlink_receiver_cf",
                                          "Downlink baseband to each frame's soft TFCI "
                                          "bits; code -1 is the strongest cell.")
            .def(py::init(&downlink_receiver_cf::make), "sample_rate"_a,
                 "scrambling_code"_a = -1, "channel"_a = downlink_channel{},
                 "live"_a = false));
}

} // namespace

void bind_air(py::module_& m)
{
    const downlink_channel usual;
    py::class_<downlink_channel>(m, "downlink_channel",
                                 "An 's-ccpch' or 'dpch', or to a receiver 'all' bits on "
                                 "a code. `offset` is in 256 chips.")
        .def(py::init<std::string, int, int, int>(), "type"_a = usual.type,
             "sf"_a = usual.sf, "ovsf"_a = usual.ovsf, "offset"_a = usual.offset)
        .def_readonly("type", &downlink_channel::type)
        .def_readonly("sf", &downlink_channel::sf)
        .def_readonly("ovsf", &downlink_channel::ovsf)
        .def_readonly("offset", &downlink_channel::offset)
        .def("frame_bits", &downlink_channel::frame_bits, "The TFCI bits of a frame.")
        .def("tfci_position", &downlink_channel::tfci_position,
             "How many of a slot's bits come before its TFCI field.");
    bind_transmitters(m);
    bind_receivers(m);
    m.def(
        "scrambling_code",
        [](const std::string& link, int number) {
            const auto chips = scrambling_code(link, number);
            return py::array_t<gr_complex>(static_cast<py::ssize_t>(chips.size()),
                                           chips.data());
        },
        "link"_a, "number"_a,
        "The 38400 chips of an 'uplink' long code or a 'downlink' primary code.");

    const py::handle cell =
        add_named_tuple(m, "cell", "scrambling_code sample carrier_offset_hz ec_io_db",
                        "A cell that find_cells found.");
    m.def(
        "find_cells",
        [cell](const py::array_t<gr_complex, py::array::c_style | py::array::forcecast>&
                   baseband,
               double sample_rate) {
            std::vector<tfci::cell> cells;
            {
                const py::gil_scoped_release unlocked;
                cells = find_cells(baseband.data(), baseband.size(), sample_rate);
            }
            py::list found;
            for (const auto& [code, sample, carrier_hz, ec_io_db] : cells)
                found.append(cell(code, sample, carrier_hz, ec_io_db));
            return found;
        },
        "baseband"_a, "sample_rate"_a, "The cells in the first 100 ms, strongest first.");
}

} // namespace gr::tfci::bindings
