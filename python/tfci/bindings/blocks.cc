// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoder_setters.h"

#include <gnuradio/tfci/correlator_ff.h>
#include <gnuradio/tfci/encoder_sb.h>
#include <gnuradio/tfci/error_rate_sf.h>
#include <gnuradio/tfci/ifht_decoder_fs.h>
#include <gnuradio/tfci/posterior_decoder_fs.h>
#include <gnuradio/tfci/psk8.h>

namespace gr::tfci::bindings {

void bind_blocks(py::module_& m)
{
    bind_word_block<encoder_sb>(m, "encoder_sb", "Values to words of unpacked bits.",
                                &encoder_sb::make, "code"_a);

    with_decoder_setters(
        bind_word_block<ifht_decoder_fs>(
            m, "ifht_decoder_fs",
            "Soft bits to values; then confidence; then valid. See `decoder`.",
            [](const code& code, const py::object& allowed,
               std::optional<double> false_alarm, bool invert, const std::string& kernel,
               const std::string& start_tag, const std::string& length_tag) {
                return ifht_decoder_fs::make(
                    code, to_indices(allowed, "allowed", 1 << code.k()), false_alarm,
                    invert, kernel, start_tag, length_tag);
            },
            "code"_a, "allowed"_a = py::list(), "false_alarm"_a = py::none(),
            "invert"_a = false, "kernel"_a = "auto"))
        .def("kernel", &ifht_decoder_fs::kernel, "The name of the kernel in use.");

    with_decision_setters(bind_word_block<psk8_decoder_cs>(
        m, "psk8_decoder_cs",
        "Symbols, and optionally their gains, to values; then confidence; then valid.",
        [](const code& code, const py::object& allowed, std::optional<double> false_alarm,
           const std::string& modulation, const std::string& start_tag,
           const std::string& length_tag) {
            return psk8_decoder_cs::make(code,
                                         to_indices(allowed, "allowed", 1 << code.k()),
                                         false_alarm, modulation, start_tag, length_tag);
        },
        "code"_a, "allowed"_a = py::list(), "false_alarm"_a = py::none(),
        "modulation"_a = "8psk"));

    bind_word_block<posterior_decoder_fs>(
        m, "posterior_decoder_fs",
        "Log-likelihood ratios to values; then probability; runner-up; and the bits' "
        "ratios.",
        [](const code& code, const py::object& allowed, double scale, bool invert,
           const std::string& start_tag, const std::string& length_tag) {
            return posterior_decoder_fs::make(
                code, to_indices(allowed, "allowed", 1 << code.k()), scale, invert,
                start_tag, length_tag);
        },
        "code"_a, "allowed"_a = py::list(), "scale"_a = 1.0, "invert"_a = false)
        .def(
            "set_allowed",
            [](posterior_decoder_fs& self, const py::object& allowed) {
                self.set_allowed(to_indices(allowed, "allowed"));
            },
            "allowed"_a, "Replaces the allowed set.")
        .def("set_scale", &posterior_decoder_fs::set_scale, "scale"_a,
             "Sets what makes the soft bits log-likelihood ratios.")
        .def("set_invert", &posterior_decoder_fs::set_invert, "invert"_a,
             "Sets whether positive means 0.");

    bind_word_block<correlator_ff>(m, "correlator_ff",
                                   "Soft bits to the 2^k correlations of each word.",
                                   &correlator_ff::make, "code"_a);

    block_class<error_rate_sf>(
        m, "error_rate_sf",
        "Sent and decoded values to the error rate of the last `window` words; 0 is all. "
        "Across a link that can lose frames, use `pattern_checker_s`.")
        .def(py::init(&error_rate_sf::make), "window"_a = 0)
        .def("reset", &error_rate_sf::reset, "Forgets every word so far.")
        .def("words", &error_rate_sf::words, "The words in the rate.")
        .def("errors", &error_rate_sf::errors, "The errors among them.");
}

} // namespace gr::tfci::bindings
