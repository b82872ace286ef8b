// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whole_numbers.h"

#include <gnuradio/block.h>
#include <gnuradio/tfci/tags.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::tfci::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

template <typename Block>
using block_class = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

//! Binds a block whose make() ends in start_tag and length_tag.
template <typename Block, typename Make, typename... Arguments>
block_class<Block> bind_word_block(py::module_& m,
                                   const char* name,
                                   const char* doc,
                                   Make make,
                                   const Arguments&... arguments)
{
    block_class<Block> block(m, name, doc);
    block.def(py::init(make), arguments..., "start_tag"_a = tags::start,
              "length_tag"_a = tags::length);
    return block;
}

//! Adds a namedtuple type, which the module keeps alive.
inline py::handle
add_named_tuple(py::module_& m, const char* name, const char* fields, const char* doc)
{
    const py::object type =
        py::module_::import("collections")
            .attr("namedtuple")(name, fields, "module"_a = "gnuradio.tfci");
    type.attr("__doc__") = doc;
    m.attr(name) = type;
    return type.ptr();
}

//! A __reduce__, by which pickle and copy make an object again from these attributes.
template <typename... Names>
auto remade_from(Names... names)
{
    return [=](const py::object& self) {
        return py::make_tuple(py::type::of(self), py::make_tuple(self.attr(names)...));
    };
}

//! For a simulation that runs without the GIL: it looks for Ctrl-C, and calls \p progress
//! unless that is None.
inline auto reporter_to(const py::object& progress)
{
    return [&progress](std::uint64_t words, std::uint64_t errors) {
        const py::gil_scoped_acquire locked;
        if (PyErr_CheckSignals() != 0)
            throw py::error_already_set();
        if (!progress.is_none())
            progress(words, errors);
    };
}

//! Gives each class that is plain data a repr, and each docstring its sentence first.
void polish_help(py::module_& m);

void bind_codes(py::module_& m);
void bind_decoder(py::module_& m);
void bind_design(py::module_& m);
void bind_blocks(py::module_& m);
void bind_stages(py::module_& m);
void bind_channel(py::module_& m);
void bind_packets(py::module_& m);
void bind_simulation(py::module_& m);
void bind_air(py::module_& m);
void bind_cell_monitor(py::module_& m);
void bind_transport(py::module_& m);
void bind_link_tester(py::module_& m);

} // namespace gr::tfci::bindings
