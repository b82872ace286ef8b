// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoder_setters.h"

#include <gnuradio/tfci/decoder.h>

#include <chrono>
#include <utility>

namespace gr::tfci::bindings {
namespace {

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

//! Calls work(first, count) without the GIL, and looks for Ctrl-C about 20 times a
//! second.
template <typename Work>
void in_steps(std::size_t words, Work work)
{
    using clock = std::chrono::steady_clock;
    constexpr std::chrono::milliseconds pause(50);
    constexpr std::size_t step_words = 256; // The decoder's own batch.
    for (std::size_t done = 0; done < words;) {
        {
            const py::gil_scoped_release unlocked;
            const clock::time_point end = clock::now() + pause;
            do {
                const std::size_t count = std::min(step_words, words - done);
                work(std::exchange(done, done + count), count);
            } while (done < words && clock::now() < end);
        }
        if (PyErr_CheckSignals() != 0)
            throw py::error_already_set();
    }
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
    const std::size_t n = decoder.code().n();
    in_steps(words, [&](std::size_t first, std::size_t count) {
        decoder.decode(soft.data() + first * n, count, values + first,
                       confidences + first, flags + first);
    });
    return py::make_tuple(value, confidence, valid);
}

//! Stops at the first real soft bit, so it costs nothing on those.
bool holds_only_hard_bits(const py::array& given)
{
    const py::object flat = given.attr("flat");
    bool has_zero = false, has_one = false;
    for (py::ssize_t first = 0, count = 32; first < given.size();
         first += count, count *= 2) {
        const auto part = aligned_as<double>(flat[py::slice(first, first + count, 1)]);
        for (py::ssize_t i = 0; i < part.size(); ++i) {
            const double bit = part.data()[i];
            if (bit != 0 && bit != 1 && bit != 2)
                return false;
            (bit == 0 ? has_zero : has_one) = true;
        }
    }
    return has_zero && has_one;
}

//! Bits that cannot say 0 decode to the all-ones word, and can be valid.
void warn_of_hard_bits(const py::array& given, const std::string& name)
{
    const char kind = given.dtype().kind();
    std::string cause;
    if (kind == 'u' || kind == 'b')
        cause = " has the unsigned type " + std::string(py::str(given.dtype()));
    else if (holds_only_hard_bits(given))
        cause = " holds only 0 and 1, or 2 for DTX";
    if (cause.empty() || given.size() == 0)
        return;
    const std::string message =
        name + cause +
        ", but a soft bit must be negative to say 0. For hard bits, give hard=True; "
        "or make them signed, as in 2.0 * bits - 1";
    if (PyErr_WarnEx(PyExc_UserWarning, message.c_str(), 1) != 0)
        throw py::error_already_set();
}

py::array soft_bits(const py::handle& numbers, const std::string& name, bool hard)
{
    py::array given = real_array(numbers, name);
    if (!hard) {
        warn_of_hard_bits(given, name);
        return given;
    }
    constexpr std::int8_t soft_of_bit[] = { -1, 1, 0 }; // 2 is DTX.
    const auto bits = aligned_as<double>(given);
    const std::string entry = "a hard bit";
    py::array_t<std::int8_t> soft(shape(given.shape(), given.shape() + given.ndim()));
    std::transform(bits.data(), bits.data() + bits.size(), soft.mutable_data(),
                   [&](double bit) { return soft_of_bit[whole(bit, entry, 0, 2)]; });
    return std::move(soft);
}

py::tuple decode(const decoder& decoder, const py::array& given)
{
    const bool is_signed = given.dtype().kind() == 'i';
    if (is_signed && given.itemsize() == 1)
        return decode_as<std::int8_t>(decoder, given);
    if (is_signed && given.itemsize() == 2)
        return decode_as<std::int16_t>(decoder, given);
    return given.itemsize() <= 4 ? decode_as<float>(decoder, given)
                                 : decode_as<double>(decoder, given);
}

py::array correlations(const decoder& decoder, const py::handle& word, bool hard)
{
    const auto soft = aligned_as<float>(soft_bits(word, "word", hard));
    const auto metrics = decoder.correlations({ soft.data(), soft.data() + soft.size() });
    return py::array_t<float>(static_cast<py::ssize_t>(metrics.size()), metrics.data());
}

} // namespace

void bind_decoder(py::module_& m)
{
    const py::handle decoded =
        add_named_tuple(m, "decoded", "value confidence valid",
                        "Arrays with one entry a word: int16, float32 and bool.");

    with_decoder_setters(
        py::class_<decoder>(
            m, "decoder",
            "The exact maximum-likelihood decoder. Positive means 1, unless `invert`.\n\n"
            "`allowed` lists the values that may have been sent; empty is all. "
            "`false_alarm` "
            "is how often "
            "noise alone may be called valid: 0.01 by default, and 1 (no test) under 16 "
            "bits."))
        .def(py::init([](const code& code, const py::object& allowed,
                         std::optional<double> false_alarm, bool invert,
                         const std::string& kernel) {
                 return decoder(code, to_indices(allowed, "allowed", 1 << code.k()),
                                false_alarm, invert, kernel);
             }),
             "code"_a, "allowed"_a = py::list(), "false_alarm"_a = py::none(),
             "invert"_a = false, "kernel"_a = "auto")
        .def_property_readonly("code", &decoder::code, "The code.")
        .def_property_readonly("kernel", &decoder::kernel,
                               "The name of the kernel in use.")
        .def_property_readonly("false_alarm", &decoder::false_alarm, "The rate in use.")
        .def(
            "decode",
            [decoded](const decoder& self, const py::handle& soft, bool hard) {
                return decoded(*decode(self, soft_bits(soft, "soft", hard)));
            },
            "soft"_a, "hard"_a = false,
            "Decodes (N, n) or flat soft bits of any signed type, or with `hard`, bits "
            "of 0 and 1. Releases the GIL.")
        .def("correlations", &correlations, "word"_a, "hard"_a = false,
             "The correlation of one word with each of the 2^k values.");

    m.def("kernels", &kernels,
          "The names of the kernels that this CPU can run, best first.");
}

} // namespace gr::tfci::bindings
