// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tfci/decoder.h>

#include <climits>

namespace gr::tfci::bindings {
namespace {

using shape = std::vector<py::ssize_t>;

template <typename T>
using dense = py::array_t<T, py::array::c_style | py::array::forcecast>;

py::array real_array(const py::handle& numbers, const std::string& name)
{
    py::array array = py::module_::import("numpy").attr("asarray")(numbers);
    if (std::string_view("biuf").find(array.dtype().kind()) == std::string_view::npos)
        throw py::value_error(name + " has type " + std::string(py::str(array.dtype())) +
                              ", but it must hold real numbers");
    return array;
}

template <typename T>
dense<T> aligned_as(const py::array& array)
{
    return py::module_::import("numpy").attr("require")(array, py::dtype::of<T>(), "CA");
}

//! Throws unless \p number is whole and lies in the range.
int whole(double number, const std::string& name, int low, int high)
{
    if (number >= low && number <= high && number == std::floor(number))
        return static_cast<int>(number);
    throw py::value_error(
        py::str("{} is {:.15g}, but it must be a whole number from {} to {}")
            .format(name, number, low, high));
}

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

//! The shape of the results: all but the last axis, or one axis for a flat stream.
shape words_of(const py::array& soft, py::ssize_t n)
{
    if (soft.ndim() == 1 && soft.size() % n == 0)
        return { soft.size() / n };
    if (soft.ndim() > 1 && soft.shape(soft.ndim() - 1) == n)
        return { soft.shape(), soft.shape() + soft.ndim() - 1 };
    throw py::value_error(
        py::str("soft has shape {}, but it must hold whole words of {} soft bits")
            .format(soft.attr("shape"), n));
}

template <typename T>
py::tuple decode_as(const decoder& decoder, const py::array& given)
{
    const shape size = words_of(given, decoder.code().n());
    const bool ready = py::isinstance<dense<T>>(given) &&
                       reinterpret_cast<std::uintptr_t>(given.data()) % alignof(T) == 0;
    const dense<T> soft =
        ready ? py::reinterpret_borrow<dense<T>>(given) : aligned_as<T>(given);
    py::array_t<short> value(size);
    py::array_t<float> confidence(size);
    py::array_t<bool> valid(size);
    short* values = value.mutable_data();
    float* confidences = confidence.mutable_data();
    auto* flags = reinterpret_cast<std::uint8_t*>(valid.mutable_data());
    const auto words = static_cast<std::size_t>(value.size());
    {
        const py::gil_scoped_release unlocked;
        decoder.decode(soft.data(), words, values, confidences, flags);
    }
    return py::make_tuple(value, confidence, valid);
}

py::tuple decode(const decoder& decoder, const py::handle& soft)
{
    const py::array given = real_array(soft, "soft");
    const bool is_signed = given.dtype().kind() == 'i';
    if (is_signed && given.itemsize() == 1)
        return decode_as<std::int8_t>(decoder, given);
    if (is_signed && given.itemsize() == 2)
        return decode_as<std::int16_t>(decoder, given);
    return given.itemsize() <= 4 ? decode_as<float>(decoder, given)
                                 : decode_as<double>(decoder, given);
}

py::array correlations(const decoder& decoder, const py::handle& word)
{
    const auto soft = aligned_as<float>(real_array(word, "word"));
    const auto metrics = decoder.correlations({ soft.data(), soft.data() + soft.size() });
    return py::array_t<float>(static_cast<py::ssize_t>(metrics.size()), metrics.data());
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

void bind_code(py::module_& m)
{
    py::class_<code>(
        m, "code",
        "A TFCI code. `length` cuts or cyclically repeats the word; 0 is its own.")
        .def(py::init<const std::string&, int, int>(), "name"_a = "fdd", "bits"_a = 10,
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
                return self.select(to_integers(positions, "positions"));
            },
            "positions"_a, "The code that sends these bits of this code, in this order.")
        .def("encode", &encode, "values"_a,
             "Returns the words of N values as (N, n) unpacked bits.")
        .def("__repr__", [](const code& self) {
            return py::str("<tfci.code {} ({},{})>")
                .format(self.name(), self.n(), self.k());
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

void bind_decoder(py::module_& m)
{
    const py::handle decoded =
        add_named_tuple(m, "decoded", "value confidence valid",
                        "Arrays with one entry a word: int16, float32 and bool.");

    py::class_<decoder>(
        m, "decoder",
        "The exact maximum-likelihood decoder. Positive means 1, unless `invert`.\n\n"
        "`allowed` lists the values that may have been sent; empty is all. `false_alarm` "
        "is how often "
        "noise alone may be called valid: 0.01 by default, and 1 (no test) under 16 "
        "bits.")
        .def(py::init([](const code& code, const py::object& allowed,
                         std::optional<double> false_alarm, bool invert,
                         const std::string& kernel) {
                 return decoder(code, to_integers(allowed, "allowed"), false_alarm,
                                invert, kernel);
             }),
             "code"_a, "allowed"_a = py::list(), "false_alarm"_a = py::none(),
             "invert"_a = false, "kernel"_a = "auto")
        .def_property_readonly("code", &decoder::code, "The code.")
        .def_property_readonly("kernel", &decoder::kernel,
                               "The name of the kernel in use.")
        .def_property_readonly("false_alarm", &decoder::false_alarm, "The rate in use.")
        .def(
            "set_allowed",
            [](decoder& self, const py::object& allowed) {
                self.set_allowed(to_integers(allowed, "allowed"));
            },
            "allowed"_a, "Replaces the allowed set.")
        .def(
            "decode",
            [decoded](const decoder& self, const py::handle& soft) {
                return decoded(*decode(self, soft));
            },
            "soft"_a,
            "Decodes (N, n) or flat soft bits of any real type. Releases the GIL.")
        .def("correlations", &correlations, "word"_a,
             "The correlation of one word with each of the 2^k values.");

    m.def("kernels", &kernels,
          "The names of the kernels that this CPU can run, best first.");
}

} // namespace

std::vector<int> to_integers(const py::handle& numbers, const char* name)
{
    if (numbers.is_none())
        return {};
    const auto array = aligned_as<double>(real_array(py::list(py::iter(numbers)), name));
    const std::string entry = std::string("an entry of ") + name;
    std::vector<int> integers;
    integers.reserve(array.size());
    for (py::ssize_t i = 0; i < array.size(); ++i)
        integers.push_back(whole(array.data()[i], entry, INT_MIN, INT_MAX));
    return integers;
}

void bind_codes(py::module_& m)
{
    bind_code(m);
    bind_decoder(m);
}

} // namespace gr::tfci::bindings
