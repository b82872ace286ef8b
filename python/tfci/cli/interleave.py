# SPDX-License-Identifier: GPL-3.0-or-later
"""The interleave command."""

from typing import Optional

import click
import numpy as np

from .. import tfci_python as tfci
from ..plots import draw_interleaver
from . import options
from .as_text import whole_numbers
from .output import table
from .plot_file import plot_file

_BATCH_ROWS = 1 << 16


@click.command()
@click.option(
    "--segments",
    type=options.IntegerList(),
    required=True,
    help="The size of each of 1, 2, 4 or 8 radio frames, as in 5,2,5,5.",
)
@click.option(
    "--prune",
    type=click.Choice(["top", "bottom", "spread", "none"]),
    default="top",
    help="Which cells of a short column are barred.",
)
@click.option("--keep-pruned", is_flag=True, help="List barred cells too, with an empty input.")
@click.option("--plot", metavar="FILE", help="Draw the matrix as PNG, SVG or PDF.")
@options.table_options
def interleave(
    segments: list[int], prune: str, keep_pruned: bool, plot: Optional[str], out: str, as_json: bool
) -> None:
    """Print the first interleaver's permutation."""
    mapping = tfci.first_interleaving(segments, prune, keep_pruned)
    sources = mapping.sources
    frames = np.repeat(np.arange(len(segments)), mapping.frames)
    with plot_file(plot) as figure, table(out, "output,input,frame", as_json) as rows:
        if figure is not None:
            figure.set_size_inches(2.5 + 0.6 * len(segments), 5)
            draw_interleaver(figure.subplots(), segments, prune)
        for first in range(0, len(sources), _BATCH_ROWS):
            part = slice(first, first + _BATCH_ROWS)
            inputs = whole_numbers(sources[part].clip(0))
            inputs[sources[part] < 0] = b"null" if as_json else b""
            rows.bulk(
                whole_numbers(first + np.arange(len(inputs))), inputs, whole_numbers(frames[part])
            )
