// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

PYBIND11_MODULE(tfci_python, m)
{
    using namespace gr::tfci::bindings;

    // These register the base classes.
    for (const char* name : { "gnuradio.gr", "gnuradio.digital", "gnuradio.fec" })
        py::module_::import(name);

    m.attr("version") = TFCI_VERSION;
    m.attr("examples_from_package") = TFCI_EXAMPLES;
    bind_codes(m);
    bind_decoder(m);
    bind_design(m);
    bind_blocks(m);
    bind_stages(m);
    bind_channel(m);
    bind_packets(m);
    bind_simulation(m);
    bind_air(m);
    bind_cell_monitor(m);
    bind_link_tester(m);
    bind_transport(m);
    polish_help(m);
}
