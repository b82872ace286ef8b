#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the pictures of docs/how_it_works.md.

Usage: tools/pictures/guide.py, with an installed copy on PYTHONPATH. Each picture keeps a digest
of what it shows, and `--check` fails if one is out of date.
"""

import hashlib
import sys
from pathlib import Path
from typing import Any, Callable

import numpy as np
from gnuradio import tfci
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
PALE, BLUE, ORANGE, GREY, WHITE = range(5)
COLOURS = ListedColormap(["#e4ecf2", "#0072b2", "#e69f00", "#a8a8a8", "white"])


def draw_cells(axes: Any, colours: ArrayLike, names: list[str], title: str) -> None:
    """A row of cells for each name."""
    axes.pcolormesh(colours, cmap=COLOURS, vmin=-0.5, vmax=4.5, edgecolors="white", linewidth=0.7)
    rows, columns = np.shape(colours)
    axes.set(ylim=(rows, 0), title=title, frame_on=False)
    axes.set_yticks(np.arange(rows) + 0.5, names)
    axes.set_xticks(np.arange(0, columns, 4) + 0.5, range(0, columns, 4))
    axes.tick_params(length=0)


def frame(figure: Figure) -> None:
    figure.set_size_inches(9, 2.3)
    axes = figure.subplots()
    # TS 25.211's uplink slot format 0 has 6 pilot bits, 2 of the TFCI, and 2 for power control.
    control = ([GREY] * 6 + [ORANGE] * 2 + [PALE] * 2) * 15
    title = "An uplink frame of 10 ms. Grey is the pilot, and orange the 30 bits of the TFCI."
    draw_cells(axes, [[BLUE] * len(control), control], ["Data", "Control"], title)
    axes.vlines(range(10, 150, 10), 0, 2, color="white", linewidth=4)
    axes.set_xticks(range(5, 150, 10), range(15))
    axes.set_xlabel("Slot")


def rows(figure: Figure) -> None:
    figure.set_size_inches(9, 4.2)
    code, value = tfci.code("fdd"), 145
    kinds = [
        *(f"Walsh {1 << i}" for i in range(5)),
        "all ones",
        *(f"mask {1 << i}" for i in range(4)),
    ]
    colours = [row * (ORANGE if value >> i & 1 else BLUE) for i, row in enumerate(code.generator())]
    colours += [[WHITE] * code.n, code.encode(value)[0] * ORANGE]
    names = [f"{1 << i}: {kind}" for i, kind in enumerate(kinds)] + ["", f"{value}: their sum"]
    title = "The ten rows. A coloured cell is a 1, and 145 = 1 + 16 + 128 takes the orange rows."
    draw_cells(figure.subplots(), colours, names, title)


def butterflies(figure: Figure) -> None:
    figure.set_size_inches(7, 4)
    decoder = tfci.decoder(tfci.code("walsh", 3))
    tfci.plots.draw_stages(figure.subplots(), decoder, [-3, 2, 1, 3, 2, -4, -1, -2])


def nested(figure: Figure) -> None:
    figure.set_size_inches(7, 5.6)
    code = tfci.code("split", 3)
    word = 2.0 * code.encode(5)[0] - 1
    tfci.plots.draw_stages(figure.subplots(), tfci.decoder(code), word, within=32)


def puncture_or_repeat(figure: Figure) -> None:
    figure.set_size_inches(9, 2.4)
    names, titles = ("tdd-8psk-repeat", "tdd-8psk"), ("Repeating", "Puncturing")
    for axes, name, title in zip(figure.subplots(2), names, titles):
        code = tfci.code(name, 5)
        times = np.bincount(code.positions, minlength=code.mother().n)
        colours = [[(PALE, BLUE, ORANGE)[count] for count in times]]
        sizes = f"{code.mother().n} bits become {code.n}, with a distance of {code.min_distance}"
        draw_cells(axes, colours, ["Times sent"], f"{title}: {sizes}")
        axes.set_xlim(0, 32)
        for bit, count in enumerate(times):
            axes.text(
                bit + 0.5,
                0.5,
                count,
                color="white" if count == 1 else "black",
                ha="center",
                va="center",
            )


def hard_split(figure: Figure) -> None:
    figure.set_size_inches(9, 3.2)
    shares = range(1, 10)
    colours = [np.where(np.array(tfci.hard_split_map(bits)) < 32, BLUE, ORANGE) for bits in shares]
    title = "The word at each ratio. The DCH is blue, and the DSCH orange."
    draw_cells(figure.subplots(), colours, [f"{bits}:{10 - bits}" for bits in shares], title)


def pruning(figure: Figure) -> None:
    figure.set_size_inches(9, 4.2)
    for axes, prune in zip(figure.subplots(1, 3), ("none", "top", "spread")):
        tfci.plots.draw_interleaver(axes, [12, 4, 12, 12], prune)


PICTURES: tuple[Callable[[Figure], None], ...] = (
    frame,
    rows,
    butterflies,
    nested,
    puncture_or_repeat,
    hard_split,
    pruning,
)


def digest(figure: Figure) -> str:
    """Of the words and numbers that are drawn. The pixels depend on Matplotlib's version."""
    shown = []
    for axes in figure.axes:
        shown += [axes.get_title(), *(text.get_text() for text in axes.texts)]
        arrays = [line.get_xydata() for line in axes.lines]
        arrays += [art.get_array() for art in (*axes.images, *axes.collections)]
        shown += [np.ravel(array).tolist() for array in arrays]
    return hashlib.sha256(repr(shown).encode()).hexdigest()


def main() -> None:
    for draw in PICTURES:
        figure, path = Figure(layout="constrained"), IMAGES / f"guide_{draw.__name__}.png"
        draw(figure)
        if sys.argv[1:] != ["--check"]:
            figure.savefig(path, dpi=100, metadata={"source": digest(figure)})
        elif Image.open(path).info.get("source") != digest(figure):
            sys.exit(f"{path} is out of date; run tools/pictures/guide.py.")


if __name__ == "__main__":
    main()
