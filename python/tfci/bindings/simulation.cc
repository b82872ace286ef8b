// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/tfci/simulation.h>

namespace gr::tfci::bindings {
namespace {

std::string name_of(const code_pair& pair)
{
    return pair.alternating ? "pair-alternating" : "pair";
}

template <typename Code>
void add_constructor(py::class_<simulator>& type)
{
    const simulation_settings usual;
    type.def(py::init([](const Code& code, const std::string& modulation, bool hard,
                         const std::string& channel, int paths, double speed_kmh,
                         double carrier_hz, bool power_control, const std::string& timing,
                         const py::object& allowed, double eb_bits, bool symbols) {
                 return simulator(code,
                                  { modulation, hard, channel, paths, speed_kmh,
                                    carrier_hz, power_control, timing,
                                    to_indices(allowed, "allowed"), eb_bits, symbols });
             }),
             "code"_a, py::kw_only(), "modulation"_a = usual.modulation,
             "hard"_a = usual.hard, "channel"_a = usual.channel, "paths"_a = usual.paths,
             "speed_kmh"_a = usual.speed_kmh, "carrier_hz"_a = usual.carrier_hz,
             "power_control"_a = usual.power_control, "timing"_a = usual.timing,
             "allowed"_a = py::list(), "eb_bits"_a = usual.eb_bits,
             "symbols"_a = usual.symbols);
}

py::tuple as_tuple(const simulation_point& point)
{
    return py::make_tuple(point.ebn0_db, point.words, point.errors, point.wer, point.low,
                          point.high);
}

py::tuple run_point(const simulator& link,
                    double ebn0_db,
                    const simulation_run& limits,
                    const py::object& progress)
{
    simulation_point point{};
    {
        const py::gil_scoped_release unlocked;
        point = link.run(ebn0_db, limits, reporter_to(progress));
    }
    return as_tuple(point);
}

} // namespace

void bind_simulation(py::module_& m)
{
    py::class_<code_pair>(m, "code_pair",
                          "The old pair of (16,5) codes, for simulation only.")
        .def(py::init<int, int, bool>(), "bits"_a = 10, "length"_a = 32,
             "alternating"_a = false)
        .def_readonly("k", &code_pair::bits)
        .def_readonly("n", &code_pair::length)
        .def_property_readonly("name", &name_of)
        .def("__reduce__",
             [](const code_pair& self) {
                 return py::make_tuple(
                     py::type::of<code_pair>(),
                     py::make_tuple(self.bits, self.length, self.alternating));
             })
        .def("__repr__",
             [](const code_pair& self) {
                 return py::str("tfci.code_pair(bits={}, length={}, alternating={})")
                     .format(self.bits, self.length, self.alternating);
             })
        .def("__str__", [](const code_pair& self) {
            return py::str("{}:{}:{}").format(name_of(self), self.bits, self.length);
        });

    const split_field even;
    py::class_<split_field>(m, "split_field",
                            "The 'dch' or 'dsch' of the hard split, for simulation only.")
        .def(py::init<int, std::string, bool, int>(), "dch_bits"_a = even.dch_bits,
             "field"_a = even.field, "draft"_a = even.draft, "length"_a = even.length)
        .def_readonly("dch_bits", &split_field::dch_bits)
        .def_readonly("field", &split_field::field)
        .def_readonly("draft", &split_field::draft)
        .def_readonly("length", &split_field::length)
        .def("__reduce__", remade_from("dch_bits", "field", "draft", "length"));

    const py::handle point =
        add_named_tuple(m, "simulation_point", "ebn0_db words errors wer low high",
                        "A word error rate, with its 95 % confidence interval.");
    py::class_<simulator> type(m, "simulator", "A code on a channel. See `simulate`.");
    add_constructor<code>(type);
    add_constructor<code_pair>(type);
    add_constructor<split_field>(type);
    const simulation_run usual;
    type.def(
        "run",
        [point](const simulator& self, double ebn0_db, std::uint64_t errors,
                std::uint64_t words, std::uint64_t seed, int threads,
                const py::object& progress) {
            return point(
                *run_point(self, ebn0_db, { errors, words, seed, threads }, progress));
        },
        "ebn0_db"_a, "errors"_a = usual.errors, "words"_a = usual.words,
        "seed"_a = usual.seed, "threads"_a = usual.threads, "progress"_a = py::none(),
        "Measures one point. `progress(words, errors)` is called about ten times a "
        "second.");
    m.def(
        "measured_point",
        [point](double ebn0_db, std::uint64_t words, std::uint64_t errors) {
            return point(*as_tuple(measured_point(ebn0_db, words, errors)));
        },
        "ebn0_db"_a, "words"_a, "errors"_a,
        "The rate and confidence interval of errors that are independent.");
}

} // namespace gr::tfci::bindings
