# SPDX-License-Identifier: GPL-3.0-or-later
"""The proposal of the first interleaver with prune bits."""

import numpy as np

from .. import tfci_python as tfci
from ..plots import draw_interleaver
from .report import MEASURED, Bench, Claim, Section

_POLICIES = ("top", "bottom", "spread", "none")
_EXAMPLE = [5, 2, 5, 5]
_COMPRESSED = [60, 24, 60, 60]
_ABOUT = {
    "top": (
        "The paper's prose and example. It notes that the short frame is not perfectly shuffled."
    ),
    "bottom": "The paper's pseudo-code, which contradicts its prose.",
    "spread": "This project's stand-in for the perfect shuffling that the paper only cites.",
    "none": "The unchanged interleaver, cut into unequal segments.",
}


def _frames(segments: list[int], prune: str) -> list[list[int]]:
    sources = tfci.first_interleaving(segments, prune).sources
    return [frame.tolist() for frame in np.split(sources, np.cumsum(segments)[:-1])]


def _longest_run(frame: list[int], total: int) -> int:
    """Between a frame's bits. The last run ends at its first bit in the next TTI."""
    places = sorted(frame)
    return int(np.diff(places + [places[0] + total]).max())


def unevenness(frame: list[int], total: int) -> float:
    """The longest run between a frame's bits, over that of even spacing. 1 is perfect."""
    return _longest_run(frame, total) * len(frame) / total


def section(_: Bench) -> Section:
    out = Section(
        "The first interleaver with prune bits",
        (
            "The first interleaver shares the bits of a transmission time interval (TTI) among"
            " its radio frames. A compressed frame has room for fewer bits, so the proposal [2]"
            " bars some cells of that frame's column."
        ),
    )
    caption = (
        "The example, segments 5, 2, 5, 5. A cell holds its input's index; its colour is its radio"
        " frame, and dark cells are barred."
    )
    for axes, prune in zip(out.add_picture("interleaver", caption, 1, 4, height=3), _POLICIES):
        draw_interleaver(axes, _EXAMPLE, prune)
    example = " | ".join(" ".join(map(str, frame)) for frame in _frames(_EXAMPLE, "top"))
    out.expect_equal(
        "The 17-bit example",
        "0 3 6 9 13 | 11 15 | 1 4 7 10 14 | 2 5 8 12 16",
        example,
        "The paper misprints the 2 as a second 3.",
    )

    caption = (
        "Where the 24 bits of a compressed frame come from, for segments 60, 24, 60, 60. Unevenness"
        " is the longest run between them over that of even spacing. A run may go on into the next"
        " TTI."
    )
    (axes,) = out.add_picture("interleaver_spread", caption, height=2.4)
    short = {prune: _frames(_COMPRESSED, prune)[1] for prune in _POLICIES}
    axes.eventplot(list(short.values()), linelengths=0.7)
    labels = []
    for prune, frame in short.items():
        measure = f"{unevenness(frame, sum(_COMPRESSED)):.2f}"
        labels.append(f"{prune}: {measure}")
        out.add(
            Claim(
                f"Unevenness of a compressed frame, prune = {prune}",
                "",
                measure,
                MEASURED,
                _ABOUT[prune],
            )
        )
    axes.set(
        yticks=range(4),
        yticklabels=labels,
        xlabel="Input bit",
        xlim=(-2, sum(_COMPRESSED) + 1),
        ylim=(3.6, -0.6),
    )
    total = sum(_COMPRESSED)
    out.finding = (
        "A lost frame does the least harm if its bits come evenly from the whole block of data."
        f" With the proposal's pruning, a compressed frame has none of the first"
        f" {min(short['top'])} of {total} bits. With this project's even pruning, its bits are"
        f" never more than {_longest_run(short['spread'], total)} apart."
    )
    return out
