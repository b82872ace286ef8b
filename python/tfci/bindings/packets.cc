// SPDX-License-Identifier: GPL-3.0-or-later
#include "decoder_setters.h"

#include <gnuradio/tfci/fec.h>
#include <gnuradio/tfci/pdu.h>

namespace gr::tfci::bindings {

void bind_packets(py::module_& m)
{
    block_class<pdu_encoder>(m, "pdu_encoder", "PDUs of s16 values to PDUs of u8 bits.")
        .def(py::init(&pdu_encoder::make), "code"_a);

    block_class<pdu_decoder> block(
        m, "pdu_decoder", "PDUs of f32 soft bits to PDUs of s16 values. See `decoder`.");
    block.def(py::init([](const code& code, const py::object& allowed,
                          std::optional<double> false_alarm, bool invert,
                          const std::string& kernel) {
                  return pdu_decoder::make(code,
                                           to_indices(allowed, "allowed", 1 << code.k()),
                                           false_alarm, invert, kernel);
              }),
              "code"_a, "allowed"_a = py::list(), "false_alarm"_a = py::none(),
              "invert"_a = false, "kernel"_a = "auto");
    with_decoder_setters(block);

    py::class_<fec_encoder>(m, "fec_encoder", "A code as a FECAPI encoder.")
        .def_static("make", &fec_encoder::make, "code"_a,
                    "An encoder that takes k unpacked bits a word, a_0 first.");
    py::class_<fec_decoder>(m, "fec_decoder", "A code as a FECAPI decoder.")
        .def_static(
            "make",
            [](const code& code, const py::object& allowed, bool invert) {
                return fec_decoder::make(
                    code, to_indices(allowed, "allowed", 1 << code.k()), invert);
            },
            "code"_a, "allowed"_a = py::list(), "invert"_a = false,
            "A decoder that gives k unpacked bits a word, a_0 first.");
}

} // namespace gr::tfci::bindings
