# SPDX-License-Identifier: GPL-3.0-or-later
"""Drawings on Matplotlib axes that the caller owns."""

from typing import Any, Sequence

import numpy as np

from .tfci_python import first_interleaving

_FRAME_COLOURS = np.array(
    [
        (166, 206, 227),
        (253, 191, 111),
        (178, 223, 138),
        (251, 154, 153),
        (202, 178, 214),
        (255, 255, 153),
        (141, 211, 199),
        (252, 205, 229),
        (70, 70, 70),  # A barred cell.
    ],
    np.uint8,
)


def draw_interleaver(axes: Any, segments: Sequence[int], prune: str) -> None:
    """The matrix: each cell holds its input's index, in the colour of its radio frame."""
    columns = len(segments)
    by_frame = first_interleaving(segments, prune, True).sources.reshape(columns, -1)
    order = [int(f"{column:03b}"[::-1], 2) * columns // 8 for column in range(columns)]
    matrix = by_frame[order].T
    frame_of = np.full(sum(segments) + 1, -1)
    frame_of[first_interleaving(segments, prune).sources] = np.repeat(range(columns), segments)
    axes.imshow(_FRAME_COLOURS[frame_of[matrix]], aspect="auto", interpolation="nearest")

    if len(matrix) <= 24:
        for (row, column), item in np.ndenumerate(matrix):
            text, colour = ("\u00d7", "white") if item < 0 else (str(item), "black")
            axes.text(column, row, text, color=colour, ha="center", va="center")
        axes.hlines(np.arange(1, len(matrix)) - 0.5, -0.5, columns - 0.5, colors="white")
    axes.vlines(np.arange(1, columns) - 0.5, -0.5, len(matrix) - 0.5, colors="white")
    axes.set(xticks=range(columns), xticklabels=order, ylabel="Row", title=f"prune = {prune}")
    axes.set_xlabel("Read in this order" if prune == "none" else "Radio frame")
    axes.yaxis.get_major_locator().set_params(integer=True)
