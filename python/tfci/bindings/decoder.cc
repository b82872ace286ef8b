// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoder_setters.h"
#include "float_words.h"

#include <gnuradio/tfci/decoder.h>

#include <pybind11/complex.h>

#include <chrono>
#include <utility>

namespace gr::tfci::bindings {
namespace {

//! The shape of the results: all but the last axis, or one axis for a flat stream.
shape words_of(const py::array& soft, py::ssize_t n, const char* name, const char* items)
{
    if (soft.ndim() == 1 && soft.size() % n == 0)
        return { soft.size() / n };
    if (soft.ndim() > 1 && soft.shape(soft.ndim() - 1) == n)
        return { soft.shape(), soft.shape() + soft.ndim() - 1 };
    throw py::value_error(
        py::str("{} has shape {}, but it must hold whole words of {} {}")
            .format(name, soft.attr("shape"), n, items));
}

//! Calls work(first, count) without the GIL, and looks for Ctrl-C about 20 times a
//! second.
template <typename Work>
void in_steps(std::size_t words, Work work)
{
    using clock = std::chrono::steady_clock;
    constexpr std::chrono::milliseconds pause(50);
    constexpr std::size_t step_words = 1024; // Enough to fill the decoder's batches.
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

//! NumPy would drop a masked array's mask, and keep what lies under it.
py::object erased_where_masked(const py::handle& numbers, int erasure)
{
    if (!py::hasattr(numbers, "filled") || !py::hasattr(numbers, "mask"))
        return py::reinterpret_borrow<py::object>(numbers);
    const py::module_ numpy = py::module_::import("numpy");
    return numpy.attr("where")(numbers.attr("mask"), erasure, numbers.attr("data"));
}

//! Makes the three results, and calls decode(first, count, value, confidence, valid).
template <typename Decode>
py::tuple results_of(const shape& size, Decode decode)
{
    py::array_t<short> value(size);
    py::array_t<float> confidence(size);
    py::array_t<bool> valid(size);
    short* values = value.mutable_data();
    float* confidences = confidence.mutable_data();
    auto* flags = reinterpret_cast<std::uint8_t*>(valid.mutable_data());
    in_steps(value.size(), [&](std::size_t first, std::size_t count) {
        decode(first, count, values + first, confidences + first, flags + first);
    });
    return py::make_tuple(value, confidence, valid);
}

template <typename T>
py::tuple decode_as(const decoder& decoder, const py::array& given)
{
    const int n = decoder.code().n();
    const shape size = words_of(given, n, "soft", "soft bits");
    const bool ready = py::isinstance<dense<T>>(given) &&
                       reinterpret_cast<std::uintptr_t>(given.data()) % alignof(T) == 0;
    const dense<T> soft =
        ready ? py::reinterpret_borrow<dense<T>>(given) : aligned_as<T>(given);
    return results_of(size, [&](std::size_t first, std::size_t count, auto... out) {
        decoder.decode(soft.data() + first * n, count, out...);
    });
}

py::tuple decode_symbols(const decoder& decoder,
                         const py::handle& symbols,
                         const py::handle& gains,
                         const std::string& modulation)
{
    using symbol = std::complex<float>;
    const py::module_ numpy = py::module_::import("numpy");
    const py::array given = numpy.attr("asarray")(erased_where_masked(symbols, 0));
    if (given.dtype().kind() != 'c' && given.size() > 0)
        throw py::value_error("symbols must be complex; soft bits go to decode()");
    const int n = decoder.word_symbols(modulation);
    const shape size = words_of(given, n, "symbols", "symbols");
    const float_words<symbol> x(given, n);
    std::optional<float_words<symbol>> channel;
    if (!gains.is_none()) {
        py::array own = numpy.attr("asarray")(gains);
        if (own.dtype().kind() != 'c')
            own = numpy.attr("asarray")(own, "complex128");
        // NumPy would lay one gain a word along the words' symbols, if the counts happen
        // to fit.
        if (own.ndim() != 0 && own.ndim() != given.ndim())
            throw py::value_error(
                "gains must be one number, or have as many axes as symbols");
        channel.emplace(numpy.attr("broadcast_to")(own, given.attr("shape")), n);
    }
    return results_of(size, [&](std::size_t first, std::size_t count, auto... out) {
        decoder.decode_symbols(x.data() + first * n,
                               channel ? channel->data() + first * n : nullptr, count,
                               out..., modulation);
    });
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

//! The calls that give metrics cannot scale a word to fit.
dense<float> as_floats(const py::array& given, const std::string& name)
{
    if (given.itemsize() > 4 && given.dtype().kind() == 'f') {
        const auto numbers = aligned_as<double>(given);
        double peak = 0;
        for (const double* x = numbers.data(); x < numbers.data() + numbers.size(); ++x)
            peak = std::isfinite(*x) ? std::max(peak, std::abs(*x)) : peak;
        if (peak > 1e38 || (peak > 0 && peak < 1e-37))
            throw py::value_error(name + " lies outside the range of float32; scale it");
    }
    return aligned_as<float>(given);
}

py::array soft_bits(const py::handle& numbers, const std::string& name, bool hard)
{
    py::array given = real_array(erased_where_masked(numbers, hard ? 2 : 0), name);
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
    return soft;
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

shape with_axis(shape size, py::ssize_t items)
{
    size.push_back(items);
    return size;
}

py::array correlations(const decoder& decoder, const py::handle& words, bool hard)
{
    const auto soft = as_floats(soft_bits(words, "word", hard), "word");
    const int n = decoder.code().n(), k = decoder.code().k();
    // One word gives a flat array, whatever its own shape.
    const shape size =
        soft.size() == n ? shape() : words_of(soft, n, "word", "soft bits");
    py::array_t<float> metrics(with_axis(size, 1 << k));
    float* const out = metrics.mutable_data();
    in_steps(soft.size() / n, [&](std::size_t first, std::size_t count) {
        decoder.correlations(soft.data() + first * n, count, out + (first << k));
    });
    return metrics;
}

py::tuple posterior(const decoder& decoder, const py::array& given, double scale)
{
    const int n = decoder.code().n(), k = decoder.code().k();
    const shape size = words_of(given, n, "llrs", "soft bits");
    const float_words<float> llrs(given, n);
    py::array_t<short> value(size), runner_up(size);
    py::array_t<float> probability(size), bit_llrs(with_axis(size, k));
    short *const values = value.mutable_data(), *const seconds = runner_up.mutable_data();
    float *const chances = probability.mutable_data(), *const bits =
                                                           bit_llrs.mutable_data();
    const auto weigh = [&](std::size_t first, std::size_t count, double factor) {
        decoder.posterior(llrs.data() + first * n, count, values + first, chances + first,
                          seconds + first, bits + first * k, factor);
    };
    in_steps(value.size(), [&](std::size_t first, std::size_t count) {
        weigh(first, count, scale);
        // Beyond the limits of a scale, every probability of a scaled word is settled.
        for (std::size_t word = first; llrs.any_is_scaled() && word < first + count;
             ++word)
            if (const int exponent = llrs.exponent(word); exponent != 0)
                weigh(word, 1, std::clamp(std::ldexp(scale, exponent), 1e-30, 1e30));
    });
    return py::make_tuple(value, probability, runner_up, bit_llrs);
}

py::array stages(const decoder& decoder, const py::handle& word, int mask, bool hard)
{
    const auto soft = as_floats(soft_bits(word, "word", hard), "word");
    const auto rows = decoder.stages({ soft.data(), soft.data() + soft.size() }, mask);
    return py::module_::import("numpy").attr("array")(rows, "float32");
}

//! The call that makes an equal decoder, without the arguments that have their defaults.
std::string repr_of(const decoder& self)
{
    std::string text = "tfci.decoder(" + std::string(py::repr(py::cast(self.code())));
    const auto add = [&](const char* name, const py::handle& value) {
        text += std::string(py::str(", {}={!r}").format(name, value));
    };
    const std::vector<int> allowed = self.allowed();
    const int count = static_cast<int>(allowed.size());
    if (count < 1 << self.code().k()) {
        const py::object range = py::module_::import("builtins").attr("range");
        const bool is_range = count > 2 && allowed.back() - allowed.front() + 1 == count;
        add("allowed",
            is_range ? range(allowed.front(), allowed.back() + 1) : py::cast(allowed));
    }
    add("false_alarm", py::cast(self.false_alarm()));
    if (self.invert())
        add("invert", py::bool_(true));
    add("kernel", py::cast(self.kernel()));
    return text + ")";
}

//! The best kernel is saved as "auto", since another CPU may lack it.
py::tuple reduced(const decoder& self)
{
    const std::string kernel =
        self.kernel() == kernels().front() ? "auto" : self.kernel();
    return py::make_tuple(py::type::of<decoder>(),
                          py::make_tuple(self.code(), self.allowed(), self.false_alarm(),
                                         self.invert(), kernel));
}

} // namespace

void bind_decoder(py::module_& m)
{
    const py::handle decoded =
        add_named_tuple(m, "decoded", "value confidence valid",
                        "Arrays with one entry a word: int16, float32 and bool.");

    const py::handle posteriors =
        add_named_tuple(m, "posteriors", "value probability runner_up bit_llrs",
                        "Arrays with one entry a word; in `bit_llrs`, one for each "
                        "information bit, lowest first.");

    const py::handle place =
        add_named_tuple(m, "transform_place", "mask point sign",
                        "A value's correlation is `sign` times this `point` of the last "
                        "stage under this `mask`.");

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
        .def_property_readonly("allowed", &decoder::allowed,
                               "The values that may win, in rising order.")
        .def_property_readonly("invert", &decoder::invert, "Whether positive means 0.")
        .def_property_readonly("masks", &decoder::masks,
                               "How many sums of masks there are, with that of none.")
        .def("stages", &stages, "word"_a, "mask"_a = 0, "hard"_a = false,
             "Gives the points of one word's Hadamard transform, as an (m + 1, 2^m) "
             "array.\n\n"
             "Row 0 has the soft bits with repeats summed, zeros inserted and the mask "
             "applied; there, positive means 0. "
             "Row s is after stage s. The last row holds correlations, and `place` says "
             "whose.")
        .def(
            "place",
            [place](const decoder& self, int value) {
                const transform_place found = self.place(value);
                return place(found.mask, found.point, found.sign);
            },
            "value"_a, "Says where `stages` gives the correlation of a value.")
        .def("__repr__", &repr_of)
        .def("__reduce__", &reduced)
        .def(
            "decode",
            [decoded](const decoder& self, const py::handle& soft, bool hard) {
                return decoded(*decode(self, soft_bits(soft, "soft", hard)));
            },
            "soft"_a, "hard"_a = false,
            "Decodes (N, n) or flat soft bits of any signed type, or with `hard`, bits "
            "of 0 and 1. Releases the GIL.")
        .def(
            "decode_symbols",
            [decoded](const decoder& self, const py::handle& symbols,
                      const py::handle& gains, const std::string& modulation) {
                return decoded(*decode_symbols(self, symbols, gains, modulation));
            },
            "symbols"_a, "gains"_a = py::none(), "modulation"_a = "8psk",
            "Decodes (N, symbols) or flat '8psk' or 'qpsk' symbols, each its gain times "
            "what was sent, plus noise. Releases the GIL.")
        .def("word_symbols", &decoder::word_symbols, "modulation"_a = "8psk",
             "How many symbols a word takes.")
        .def(
            "posterior",
            [posteriors](const decoder& self, const py::handle& llrs, double scale,
                         bool hard) {
                return posteriors(*posterior(self, soft_bits(llrs, "llrs", hard), scale));
            },
            "llrs"_a, "scale"_a = 1.0, "hard"_a = false,
            "Decodes, and says how sure each value is. The soft bits times `scale` must "
            "be true log-likelihood ratios. Releases the GIL.")
        .def("correlations", &correlations, "word"_a, "hard"_a = false,
             "The correlation of each word with each of the 2^k values. One word alone "
             "gives a flat array.");

    m.def("kernels", &kernels,
          "The names of the kernels that this CPU can run, best first.");
}

} // namespace gr::tfci::bindings
