# SPDX-License-Identifier: GPL-3.0-or-later
"""The two hard-split proposals: distances beside their bounds, and error rates."""

from .. import tfci_python as tfci
from ..plots import draw_curve, draw_wer_axes
from .report import MEASURED, Bench, Claim, Section, ebn0_at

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


def _add_rates(out: Section, bench: Bench) -> None:
    caption = (
        "The error rate of a field of each size in AWGN. Eb is a tenth of the whole word's energy,"
        " so at the ratio k:10-k the curves of k and of 10-k bits belong to the same word."
    )
    panels = out.add_picture("split_rates", caption, 1, 2)
    for axes, is_draft, title in zip(panels, (False, True), ("Revised", "First version")):
        needed_db = []
        for bits in range(1, 10):
            points = bench.down_to(1e-3, tfci.split_field(bits, "dch", is_draft), 0, 1)
            draw_curve(axes, points, f"k = {bits}")
            needed_db.append(f"{ebn0_at(points, 1e-3):.1f}")
        draw_wer_axes(axes, title)
        claim = f"Eb/N0 in dB for a rate of 0.001, from 1 bit up: {title}"
        out.add(Claim(claim, "", " ".join(needed_db), MEASURED))


def section(bench: Bench) -> Section:
    out = Section(
        "The flexible hard split",
        (
            "One word carries two fields, which share its 10 information bits: one for the"
            " dedicated channel (DCH) and one for the downlink shared channel (DSCH). The"
            " proposal has a first and a revised version [4]."
        ),
    )
    caption = "Each field's minimum distance, beside the best that any linear code of its size has."
    panels = out.add_picture("split_distances", caption, 1, 3, height=3.2)
    equal: list[bool] = []
    short: list[bool] = []
    for axes, (title, (name, unsent, published)) in zip(panels, _TABLES.items()):
        sizes = range(1, len(published) + 1)
        codes = [_code(name, bits, unsent) for bits in sizes]
        measured = [code.min_distance for code in codes]
        bounds = [tfci.distance_bound(code.n, code.k).distance for code in codes]
        theirs, ours, best = (" ".join(map(str, row)) for row in (published, measured, bounds))
        out.expect_equal(f"Distances: {title}", theirs, ours, f"Optimal bounds: {best}")
        equal += [one == other for one, other in zip(published, measured)]
        short += [distance < bound for distance, bound in zip(measured, bounds)]
        axes.bar_label(
            axes.bar(sizes, measured, color="#a6cee3", label="computed"), label_type="center"
        )
        axes.plot(sizes, bounds, "k_", markersize=16, label="optimal bound")
        axes.set(
            title=title, xlabel="Information bits", ylabel="Distance", xticks=sizes, ylim=(0, 13)
        )
        axes.legend(fontsize="small")

    out.finding = (
        f"Of the {len(equal)} published distances, {sum(equal)} hold, and {sum(short)} lie below"
        " the optimal bound."
    )
    _add_rates(out, bench)
    return out
