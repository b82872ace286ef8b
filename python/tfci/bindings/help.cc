// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <cstring>
#include <sstream>

namespace gr::tfci::bindings {
namespace {

//! Shows every field, as in tfci.split_field(dch_bits=5, field='dch', ...).
py::str repr_of_fields(const py::handle& self)
{
    const py::handle type = py::type::handle_of(self);
    py::list fields;
    for (const auto& [name, member] : py::dict(type.attr("__dict__")))
        if (PyObject_TypeCheck(member.ptr(), &PyProperty_Type))
            fields.append(py::str("{}={!r}").format(name, self.attr(name)));
    return py::str("tfci.{}({})")
        .format(type.attr("__name__"), py::str(", ").attr("join")(fields));
}

std::string with_prose_first(const std::string& name, const std::string& docstring)
{
    std::string prose, signatures;
    std::istringstream lines(docstring);
    for (std::string line; std::getline(lines, line);) {
        if (line == "Overloaded function." || line == name + "(*args, **kwargs)")
            continue;
        if (line.find(name + '(') != std::string::npos &&
            line.find(") -> ") != std::string::npos)
            signatures += line + '\n';
        else if (!line.empty())
            prose += line + "\n\n";
    }
    return prose + signatures;
}

//! pybind11 puts a long signature first, and has no setting for the order.
void put_prose_first(const py::handle& member)
{
    const py::object function = py::getattr(member, "__func__", member);
    if (!PyCFunction_Check(function.ptr()))
        return;
    PyMethodDef* method = reinterpret_cast<PyCFunctionObject*>(function.ptr())->m_ml;
    if (!method->ml_doc)
        return;
    // pybind11 owns the text, and gives it to free().
    const char* old = method->ml_doc;
    method->ml_doc = strdup(with_prose_first(method->ml_name, old).c_str());
    std::free(const_cast<char*>(old));
}

} // namespace

void polish_help(py::module_& m)
{
    for (const char* name :
         { "code_family", "interleaving", "split_field", "downlink_channel",
           "tdd_channel", "transport_channel", "transport_link" }) {
        const py::object type = m.attr(name);
        type.attr("__repr__") =
            py::cpp_function(&repr_of_fields, py::name("__repr__"), py::is_method(type));
    }
    for (const auto& [name, item] : py::dict(m.attr("__dict__"))) {
        put_prose_first(item);
        // A named tuple's methods are Python's own.
        if (py::isinstance<py::type>(item) && !py::hasattr(item, "_fields"))
            for (const py::handle member : item.attr("__dict__").attr("values")())
                put_prose_first(member);
    }
}

} // namespace gr::tfci::bindings
