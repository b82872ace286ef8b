// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

// Checked ways from any Python numbers to C++ ones. They raise ValueError.
namespace gr::tfci::bindings {

using shape = std::vector<py::ssize_t>;

template <typename T>
using dense = py::array_t<T, py::array::c_style | py::array::forcecast>;

py::array real_array(const py::handle& numbers, const std::string& name);

template <typename T>
dense<T> aligned_as(const py::array& array)
{
    return py::module_::import("numpy").attr("require")(array, py::dtype::of<T>(), "CA");
}

//! Throws unless \p number is whole and lies in the range.
int whole(double number, const std::string& name, int low, int high);

//! Takes a list, range, set or array of whole numbers; None is empty.
std::vector<int> to_integers(const py::handle& numbers, const char* name);

//! The same, but booleans are a mask, of \p mask_size entries unless that is 0.
std::vector<int>
to_indices(const py::handle& numbers, const char* name, py::ssize_t mask_size = 0);

} // namespace gr::tfci::bindings
