// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tfci/design.h>

namespace gr::tfci::bindings {
namespace {

py::object as_result(const py::handle& type, const designed& found)
{
    return type(found.code, found.min_distance, found.nearest, found.part_distances,
                found.exhaustive);
}

py::object run_design(const py::handle& type,
                      const code& given,
                      const design_settings& settings,
                      const py::object& progress)
{
    std::optional<designed> best;
    {
        const py::gil_scoped_release unlocked;
        best = design(given, settings, [&](double done, const designed& so_far) {
            const py::gil_scoped_acquire locked;
            if (!progress.is_none())
                progress(done, as_result(type, so_far));
            if (PyErr_CheckSignals() != 0) // Ctrl-C
                throw py::error_already_set();
        });
    }
    return as_result(type, best.value());
}

} // namespace

void bind_design(py::module_& m)
{
    const py::handle result = add_named_tuple(
        m, "designed", "code min_distance nearest part_distances exhaustive",
        "A code that `design` found.");
    const design_settings usual;
    m.def(
        "design",
        [result](const code& given, int length, bool subcode, int parts,
                 std::uint64_t steps, std::uint64_t seed, int threads,
                 const py::object& progress) {
            return run_design(result, given,
                              { length, subcode, parts, steps, seed, threads }, progress);
        },
        "code"_a, "length"_a = usual.length, "subcode"_a = usual.subcode,
        "parts"_a = usual.parts, "steps"_a = usual.steps, "seed"_a = usual.seed,
        "threads"_a = usual.threads, "progress"_a = py::none(),
        "Chooses which bits of a code's mother word to send, and with `subcode` its "
        "rows. The result's `.code` is the new code, and its `.min_distance` that "
        "code's. `progress` gets the share that is done, and the best so far.");

    const py::handle limit = add_named_tuple(
        m, "bound", "distance source",
        "An upper bound, and whether it is a 'proposal', 'Griesmer' or 'Hamming'.");
    m.def(
        "distance_bound",
        [limit](int n, int k) {
            const bound found = distance_bound(n, k);
            return limit(found.distance, found.source);
        },
        "n"_a, "k"_a,
        "No binary linear code of length n with k bits has a larger distance.");
}

} // namespace gr::tfci::bindings
