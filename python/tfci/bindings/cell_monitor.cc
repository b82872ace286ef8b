// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/tfci/cell_monitor.h>

namespace gr::tfci::bindings {

void bind_cell_monitor(py::module_& m)
{
    // Another thread may be feeding a radio's samples to a receiver meanwhile.
    static constexpr auto unlocked = [](const auto& work) {
        const py::gil_scoped_release released;
        return work();
    };
    const auto as_array = [](const auto& values) {
        return py::array(static_cast<py::ssize_t>(values.size()), values.data());
    };
    const py::handle frame = add_named_tuple(
        m, "cell_frame", "cell frame snr_db broadcast code_power_db delay_profile",
        "What one of a cell's P-CPICH frames holds.");
    const py::handle channel = add_named_tuple(
        m, "code_channel", "cell sf ovsf offset power_db kind has_tfci is_idle symbols",
        "A cell's channel. What the signal does not tell is None.");
    const auto listed = [frame, as_array](const std::vector<cell_frame>& frames) {
        py::list found;
        for (const cell_frame& one : frames)
            found.append(frame(one.cell, one.frame, one.snr_db, as_array(one.broadcast),
                               as_array(one.code_power_db), as_array(one.delay_profile)));
        return found;
    };
    using baseband =
        py::array_t<std::complex<float>, py::array::c_style | py::array::forcecast>;
    py::class_<cell_monitor>(
        m, "cell_monitor",
        "Reads the broadcast and the code channels of one FDD cell, or of all for None.")
        .def(py::init<double, std::optional<int>, double, double, bool>(),
             "sample_rate"_a, "scrambling_code"_a = py::none(), "freq_offset"_a = 0.0,
             "ppm"_a = 0.0, "lists_channels"_a = true,
             py::call_guard<py::gil_scoped_release>())
        .def(
            "push",
            [listed](cell_monitor& self, const baseband& x) {
                return listed(unlocked([&] { return self.push(x.data(), x.size()); }));
            },
            "baseband"_a,
            "Takes the next samples, and returns the frames that are ready.")
        .def("declare_gap", &cell_monitor::declare_gap, "seconds"_a = 0.0,
             "Says that samples are missing here; 0 if it is not known how many.")
        .def(
            "finish",
            [listed](cell_monitor& self) {
                return listed(unlocked([&] { return self.finish(); }));
            },
            "Ends the input, and returns its last frames.")
        .def(
            "channels",
            [channel, as_array](cell_monitor& self) {
                py::list found;
                for (const code_channel& one : unlocked([&] { return self.channels(); }))
                    found.append(channel(one.cell, one.sf, one.ovsf, one.offset,
                                         one.power_db, one.kind, one.has_tfci,
                                         one.is_idle, as_array(one.symbols)));
                return found;
            },
            "The channels of all frames so far, the strongest cell's first.")
        .def("measured_rate", &cell_monitor::measured_rate,
             "The rate at which the input seems to be, if that is why a search failed.");
}

} // namespace gr::tfci::bindings
