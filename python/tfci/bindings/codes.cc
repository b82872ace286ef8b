// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"

#include <gnuradio/tfci/code.h>

namespace gr::tfci::bindings {
namespace {

py::array_t<std::uint8_t> encode(const code& code, const py::handle& values)
{
    const py::array given = real_array(values, "values");
    shape size(given.shape(), given.shape() + given.ndim());
    if (size.empty())
        size.push_back(1);
    size.push_back(code.n());

    const auto numbers = aligned_as<double>(given);
    const std::string name = "a value";
    std::vector<short> checked(numbers.size());
    const int largest = (1 << code.k()) - 1;
    std::transform(numbers.data(), numbers.data() + checked.size(), checked.begin(),
                   [&](double number) {
                       return static_cast<short>(whole(number, name, 0, largest));
                   });

    py::array_t<std::uint8_t> bits(size);
    std::uint8_t* out = bits.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        code.encode(checked.data(), checked.size(), out);
    }
    return bits;
}

code custom(const py::iterable& masks, bool ones)
{
    std::vector<std::vector<std::uint8_t>> rows;
    for (const py::handle mask : masks) {
        auto& row = rows.emplace_back();
        if (py::isinstance<py::str>(mask)) {
            for (const char digit : mask.cast<std::string>()) {
                if (digit != '0' && digit != '1')
                    throw py::value_error(
                        py::str("a mask is {!r}, but it must hold only 0 and 1")
                            .format(mask));
                row.push_back(digit == '1');
            }
        } else {
            for (const int bit : to_integers(mask, "a mask"))
                row.push_back(whole(bit, "a bit of a mask", 0, 1));
        }
    }
    return custom_code(rows, ones);
}

code from_text(const std::string& text, std::optional<int> bits, int length)
{
    if (!bits)
        return code(text).resized(length);
    if (text.find(':') != std::string::npos)
        throw py::value_error(
            py::str("bits is {}, but {!r} is a code's whole text").format(*bits, text));
    return code(code(text).name(), *bits, length);
}

} // namespace

void bind_codes(py::module_& m)
{
    py::class_<code>(
        m, "code",
        "A TFCI code, from a name or from the text that str(code) gives.\n\n"
        "`bits` is 10 unless the code has fewer. `length` cuts or cyclically repeats "
        "the word; 0 is its own.")
        .def(py::init(&from_text), "name"_a = "fdd", "bits"_a = py::none(),
             "length"_a = 0)
        .def_property_readonly("name", &code::name, "The name of the code's family.")
        .def_property_readonly("k", &code::k, "Information bits a word.")
        .def_property_readonly("n", &code::n, "Sent bits a word.")
        .def_property_readonly(
            "min_distance", &code::min_distance,
            "The least Hamming distance; 0 if two values share a word.")
        .def_property_readonly(
            "positions", [](const code& self) { return self.positions().sources(); },
            "The bit of mother() that each sent bit copies.")
        .def("weights", &code::weights, "How many words have each Hamming weight.")
        .def(
            "generator",
            [](const code& self) {
                return py::module_::import("numpy").attr("array")(self.generator(),
                                                                  "uint8");
            },
            "The (k, n) generator matrix; row i belongs to a_i.")
        .def("mother", &code::mother,
             "The code before puncturing, repetition, length and select().")
        .def("resized", &code::resized, "length"_a,
             "This code cut or cyclically repeated to `length` bits.")
        .def(
            "select",
            [](const code& self, const py::object& positions) {
                return self.select(to_indices(positions, "positions", self.n()));
            },
            "positions"_a,
            "The code that sends these bits of this code, in this order. Booleans are a "
            "mask.")
        .def(
            "subcode",
            [](const code& self, const py::object& rows) {
                if (const py::array given = py::array::ensure(rows);
                    given && given.ndim() > 1)
                    throw py::value_error(
                        "rows is a matrix, but it must be a list of values");
                return self.subcode(to_integers(rows, "rows"));
            },
            "rows"_a,
            "The code whose information bit i sends the word of this code's value "
            "rows[i].")
        .def("encode", &encode, "values"_a,
             "Returns the words of N values as (N, n) unpacked bits.")
        .def(
            "__eq__", [](const code& a, const code& b) { return a == b; },
            py::is_operator())
        .def("__hash__", [](const code& self) { return py::hash(py::str(self.text())); })
        .def("__reduce__",
             [](const code& self) {
                 return py::make_tuple(py::type::of<code>(), py::make_tuple(self.text()));
             })
        .def("__str__", &code::text)
        .def("__repr__", [](const code& self) {
            return py::str("tfci.code({!r})").format(self.text());
        });

    m.def("custom_code", &custom, "masks"_a, "ones"_a = true,
          "A code of m Walsh functions, the all-ones word if `ones`, and `masks`: "
          "strings or lists of 2^m bits in natural order.");

    py::class_<code_family>(m, "code_family",
                            "A named code and the bit counts that it takes.")
        .def_readonly("name", &code_family::name)
        .def_readonly("min_bits", &code_family::min_bits)
        .def_readonly("max_bits", &code_family::max_bits)
        .def_readonly("description", &code_family::description);
    m.def("code_families", &code_families, "Every named code.");
}

} // namespace gr::tfci::bindings
