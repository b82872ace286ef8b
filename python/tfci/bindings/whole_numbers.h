// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <climits>
#include <cmath>

//! Every int of this module also takes a whole float, which is what GRC's sliders give.
template <>
struct pybind11::detail::type_caster<int> {
    PYBIND11_TYPE_CASTER(int, const_name("int"));

    bool load(handle given, bool may_convert)
    {
        make_caster<double> caster;
        if (!caster.load(given, may_convert || PyIndex_Check(given.ptr())))
            return false;
        const double number = caster;
        if (number != std::floor(number))
            throw value_error(
                str("{!r} was given, but a whole number is needed").format(given));
        if (number < INT_MIN || number > INT_MAX)
            return false;
        value = static_cast<int>(number);
        return true;
    }

    static handle cast(int number, return_value_policy /*policy*/, handle /*parent*/)
    {
        return PyLong_FromLong(number);
    }
};
