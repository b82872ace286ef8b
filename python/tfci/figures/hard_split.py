# SPDX-License-Identifier: GPL-3.0-or-later
"""The two hard-split proposals: distances beside their bounds, and error rates."""

from .. import tfci_python as tfci
from ..plots import draw_curve, draw_wer_axes
from .report import Bench, Section

# The published distances, from 1 bit up. A tenth entry is the whole word.
_TABLES = {
    "Revised, 3k+1 bits": (
        "split",
        0,
        [4, 4, 5, 6, 8, 7, 8, 8, 10, 12],
    ),
    "Revised, as sent in 3k bits": (
        "split",
        1,
        [3, 4, 4, 6, 7, 7, 8, 8, 9, 10],
    ),
    "First version, 3k bits": (
        "split-draft",
        0,
        [3, 4, 4, 6, 7, 7, 8, 8, 9],
    ),
}


def _code(name: str, bits: int, unsent: int) -> tfci.code:
    if bits == 10:
        return tfci.code("fdd", 10, 32 - 2 * unsent)
    code = tfci.code(name, bits)
    return code.resized(code.n - unsent)


def section(bench: Bench) -> Section:
    out = Section("The flexible hard split")
    caption = "Each field's minimum distance, beside the best that any linear code of its size has."
    panels = out.add_picture("split_distances", caption, 1, 3, height=3.2)
    for axes, (title, (name, unsent, published)) in zip(panels, _TABLES.items()):
        sizes = range(1, len(published) + 1)
        codes = [_code(name, bits, unsent) for bits in sizes]
        measured = [code.min_distance for code in codes]
        bounds = [tfci.distance_bound(code.n, code.k).distance for code in codes]
        out.expect_equal(
            f"Distances: {title}", *(" ".join(map(str, row)) for row in (published, measured))
        )
        out.claims[-1] = out.claims[-1]._replace(
            note="Optimal bounds: " + " ".join(map(str, bounds))
        )
        axes.bar_label(
            axes.bar(sizes, measured, color="#a6cee3", label="computed"), label_type="center"
        )
        axes.plot(sizes, bounds, "k_", markersize=16, label="optimal bound")
        axes.set(
            title=title, xlabel="Information bits", ylabel="Distance", xticks=sizes, ylim=(0, 13)
        )
        axes.legend(fontsize="small")

    caption = (
        "The error rate of each field in AWGN. At the ratio k:10-k the DCH has the curve of k bits,"
        " and the DSCH that of 10-k."
    )
    panels = out.add_picture("split_rates", caption, 1, 2)
    for axes, name, title in zip(panels, ("split", "split-draft"), ("Revised", "First version")):
        for bits in range(1, 10):
            points = bench.down_to(1e-3, tfci.code(name, bits), 0, 1)
            draw_curve(axes, points, f"{bits} of {bits}:{10 - bits}")
        draw_wer_axes(axes, title)
    return out
