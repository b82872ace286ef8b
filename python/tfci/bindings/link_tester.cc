// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tfci/link_tester.h>
#include <gnuradio/tfci/pattern.h>

namespace gr::tfci::bindings {
namespace {

py::list verdict_list(const std::vector<pattern_verdict>& verdicts)
{
    py::list pairs;
    for (const auto& [place, is_right] : verdicts)
        pairs.append(py::make_tuple(place, is_right));
    return pairs;
}

void bind_pattern(py::module_& m)
{
    m.def(
        "pattern_values",
        [](int bits, std::size_t count, std::uint64_t first) {
            const std::vector<short> values = pattern_values(bits, count, first);
            return py::array_t<short>(static_cast<py::ssize_t>(count), values.data());
        },
        "bits"_a, "count"_a, "first"_a = 0,
        "The link tester's values, from place `first` on.");

    py::class_<pattern_counter>(m, "pattern_counter",
                                "Finds the place of received values in the pattern.")
        .def(py::init<int>(), "bits"_a)
        .def(
            "push",
            [](pattern_counter& self, int value, std::optional<std::uint64_t> number) {
                return verdict_list(self.push(value, number));
            },
            "value"_a, "frame_number"_a = py::none(),
            "Takes a frame, and returns (place, is_right) of those that are now final.")
        .def(
            "finish", [](pattern_counter& self) { return verdict_list(self.finish()); },
            "Ends the input, and returns the same of the last frames.")
        .def("open_frames", &pattern_counter::open_frames,
             "How many of the latest frames still wait for their verdicts.")
        .def("in_step", &pattern_counter::in_step,
             "Whether the latest frames follow the pattern.");
}

} // namespace

void bind_link_tester(py::module_& m)
{
    bind_pattern(m);
    block_class<pattern_source_s>(m, "pattern_source_s",
                                  "Sends pseudo-random values for `pattern_checker_s`.")
        .def(py::init(&pattern_source_s::make), "bits"_a = 10);
    block_class<pattern_checker_s>(
        m, "pattern_checker_s", "Counts the right, wrong and lost values of the pattern.")
        .def(py::init(&pattern_checker_s::make), "bits"_a = 10)
        .def("in_step", &pattern_checker_s::in_step,
             "Whether the latest frames follow the pattern.")
        .def("right", &pattern_checker_s::right, "The frames with the right value.")
        .def("wrong", &pattern_checker_s::wrong, "The frames with a wrong value.")
        .def("lost", &pattern_checker_s::lost, "The frames that did not come.")
        .def("reset", &pattern_checker_s::reset, "Counts from 0 again.");
}

} // namespace gr::tfci::bindings
