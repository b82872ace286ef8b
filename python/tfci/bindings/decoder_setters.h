// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <optional>

namespace gr::tfci::bindings {

//! Adds the setters that the decoder and its blocks share.
template <typename Class>
Class with_decision_setters(Class type)
{
    using decoding = typename Class::type;
    type.def(
            "set_allowed",
            [](decoding& self, const py::object& allowed) {
                self.set_allowed(to_indices(allowed, "allowed"));
            },
            "allowed"_a, "Replaces the allowed set.")
        .def("set_false_alarm", &decoding::set_false_alarm, "false_alarm"_a,
             "Replaces the false alarm rate; None is the default.");
    return type;
}

//! Those, and the one that only soft bits have.
template <typename Class>
Class with_decoder_setters(Class type)
{
    return with_decision_setters(std::move(type))
        .def("set_invert", &Class::type::set_invert, "invert"_a,
             "Sets whether positive means 0.");
}

} // namespace gr::tfci::bindings
