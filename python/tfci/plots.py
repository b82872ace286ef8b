# SPDX-License-Identifier: GPL-3.0-or-later
"""Drawings on Matplotlib axes that the caller owns."""

from typing import Any, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from .butterflies import draw_stages as draw_stages  # noqa: F401
from .cell_plots import (  # noqa: F401
    draw_broadcast as draw_broadcast,
    draw_channels as draw_channels,
    draw_code_power as draw_code_power,
    draw_constellation as draw_constellation,
    draw_delay_profile as draw_delay_profile,
    draw_frames as draw_frames,
)
from .simulation import Code, union_bound
from .tfci_python import code, first_interleaving, simulation_point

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


class Matrix(NamedTuple):
    """The first interleaver's matrix, which is written by rows and read by columns."""

    items: NDArray[np.int32]  # The input's index in each cell, or -1 where it is barred.
    frames: NDArray[np.int64]  # The radio frame that sends each cell, or -1.
    turns: list[int]  # When each column is read.


def interleaver_matrix(segments: Sequence[int], prune: str) -> Matrix:
    """Lays one TTI into the matrix."""
    by_turn = first_interleaving(segments, prune, True).sources.reshape(len(segments), -1)
    # TS 25.212 4.2.5 reads the columns in bit-reversed order.
    turns = [int(f"{column:03b}"[::-1], 2) * len(segments) // 8 for column in range(len(segments))]
    items = by_turn[turns].T
    # The extra entry at the end stays -1, and is the one that a barred cell's index of -1 finds.
    frame_of = np.full(sum(segments) + 1, -1)
    frame_of[first_interleaving(segments, prune).sources] = np.repeat(range(len(turns)), segments)
    return Matrix(items, frame_of[items], turns)


def draw_interleaver(axes: Any, segments: Sequence[int], prune: str) -> None:
    """Draws the matrix: each cell holds its input's index, in the colour of its radio frame."""
    columns = len(segments)
    matrix, frames, order = interleaver_matrix(segments, prune)
    axes.imshow(_FRAME_COLOURS[frames], aspect="auto", interpolation="nearest")

    if len(matrix) <= 24:
        for (row, column), item in np.ndenumerate(matrix):
            text, colour = ("\u00d7", "white") if item < 0 else (str(item), "black")
            axes.text(column, row, text, color=colour, ha="center", va="center")
        axes.hlines(np.arange(1, len(matrix)) - 0.5, -0.5, columns - 0.5, colors="white")
    axes.vlines(np.arange(1, columns) - 0.5, -0.5, len(matrix) - 0.5, colors="white")
    axes.set(xticks=range(columns), xticklabels=order, ylabel="Row", title=f"prune = {prune}")
    axes.set_xlabel("Read in this order" if prune == "none" else "Radio frame")
    axes.yaxis.get_major_locator().set_params(integer=True)


def code_label(code: Code) -> str:
    """Names a code and its sizes, as in "fdd (32,10)"."""
    name = f"{code.name} subcode" if ":rows=" in str(code) else code.name
    return f"{name} ({code.n},{code.k})"


def draw_curve(axes: Any, points: Sequence[simulation_point], label: str) -> Any:
    """Draws rates with their intervals, and a triangle at the limit of a point with no errors.

    Returns the curve's colour.
    """
    ebn0, _, errors, wer, low, high = np.reshape(sorted(points), (-1, 6)).T
    seen = errors > 0
    spread = [(wer - low)[seen], (high - wer)[seen]]
    line = axes.errorbar(ebn0[seen], wer[seen], spread, fmt=".-", elinewidth=0.8, label=label)
    colour = line[0].get_color()
    axes.plot(ebn0[~seen], high[~seen], "v", color=colour, fillstyle="none", gid="upper-limit")
    axes.set_yscale("log")
    return colour


def draw_wer_axes(axes: Any, title: str) -> None:
    """Adds the labels and the legend. Call it after the curves."""
    if any(len(line.get_xdata()) for line in axes.lines if line.get_gid() == "upper-limit"):
        axes.plot([], [], "v", color="grey", fillstyle="none", label="no errors: upper limit")
    axes.set(xlabel="$E_b/N_0$ (dB)", ylabel="Word error rate", title=title)
    axes.grid(True, which="both", alpha=0.25)
    axes.legend(fontsize="small")


def draw_weights(axes: Any, codes: dict[str, code]) -> None:
    """Draws how many non-zero words have each of the lowest weights. `codes` is keyed by label."""
    width = 0.8 / len(codes)
    for index, (label, one) in enumerate(codes.items()):
        weights, counts = np.array(list(one.weights().items())).T
        places = weights + (index + 0.5) * width - 0.4
        counts[weights == 0] -= 1  # The word of value 0 is not drawn.
        axes.bar(places, counts, width, label=label, log=True)
    distances = [one.min_distance for one in codes.values()]
    axes.set(xlabel="Weight", ylabel="Words", title="The lightest words", ylim=0.5)
    axes.set_ylim(top=5 * axes.get_ylim()[1])  # Room for the legend.
    shown_weights = max(8, max(one.n for one in codes.values()) // 4)
    axes.set_xlim(min(distances) - 1, max(min(distances) + shown_weights, *distances) + 0.5)
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.legend(fontsize="small")


def draw_union_bounds(axes: Any, codes: dict[str, code]) -> None:
    """Draws each code's union bound in AWGN. `codes` is keyed by label."""
    ebn0_db = np.linspace(2, 9)
    for label, one in codes.items():
        axes.semilogy(ebn0_db, np.minimum(1, union_bound(one, ebn0_db)), label=label)
    draw_wer_axes(axes, "Union bound in AWGN")
