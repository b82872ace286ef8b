// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <climits>

namespace gr::tfci::bindings {
namespace {

py::array listed(const py::handle& numbers, const char* name)
{
    if (!numbers.is_none() && !py::isinstance<py::iterable>(numbers))
        throw py::value_error(
            py::str("{} is {!r}, but it must be a list").format(name, numbers));
    const py::array array =
        real_array(numbers.is_none() ? py::list() : py::list(py::iter(numbers)), name);
    return array.attr("ravel")();
}

} // namespace

py::array real_array(const py::handle& numbers, const std::string& name)
{
    py::array array = py::module_::import("numpy").attr("asarray")(numbers);
    if (std::string_view("biuf").find(array.dtype().kind()) == std::string_view::npos)
        throw py::value_error(name + " has type " + std::string(py::str(array.dtype())) +
                              ", but it must hold real numbers");
    return array;
}

int whole(double number, const std::string& name, int low, int high)
{
    if (number >= low && number <= high && number == std::floor(number))
        return static_cast<int>(number);
    throw py::value_error(
        py::str("{} is {:.15g}, but it must be a whole number from {} to {}")
            .format(name, number, low, high));
}

std::vector<int> to_integers(const py::handle& numbers, const char* name)
{
    const auto array = aligned_as<double>(listed(numbers, name));
    const std::string entry = std::string("an entry of ") + name;
    std::vector<int> integers;
    integers.reserve(array.size());
    for (py::ssize_t i = 0; i < array.size(); ++i)
        integers.push_back(whole(array.data()[i], entry, INT_MIN, INT_MAX));
    return integers;
}

std::vector<int>
to_indices(const py::handle& numbers, const char* name, py::ssize_t mask_size)
{
    const py::array array = listed(numbers, name);
    if (array.dtype().kind() != 'b')
        return to_integers(array, name);
    if (mask_size != 0 && array.size() != mask_size)
        throw py::value_error(py::str("{} is a mask of {} booleans, but it must have {}")
                                  .format(name, array.size(), mask_size));
    auto indices = to_integers(array.attr("nonzero")()[py::int_(0)], name);
    if (indices.empty()) // An empty list of allowed values would allow them all.
        throw py::value_error(
            py::str("{} is a mask, but no entry of it is True").format(name));
    return indices;
}

} // namespace gr::tfci::bindings
