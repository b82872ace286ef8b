# SPDX-License-Identifier: GPL-3.0-or-later
"""Where bits lie: in a hard-split word, in the interleaver's matrix, and in a TTI."""

from typing import Sequence

import numpy as np
from gnuradio import blocks, gr

from .. import tfci_python as tfci
from ..plots import interleaver_matrix
from . import style
from .cells import Cell, Cells

_PLAIN, _BARRED, _HEADING = "#dde8f0", "#464646", "#ffffff"
_MOTHER_BITS = 32


class split_view:
    """Shows the hard split's word as cells, in the colour of the field that has each."""

    def __init__(self, dch_bits: int = 5, draft: bool = False) -> None:
        self._draft = draft
        self._title, self.cells = style.label(bold=True), Cells(60)
        self._fields = [style.label(), style.label()]
        self.widget = style.titled(self._title, self.cells)
        for line in self._fields:
            self.widget.layout().addWidget(line)
        self.set_dch_bits(dch_bits)
        style.repeat(self.widget, self.refresh, 100)
        self.refresh()

    def set_dch_bits(self, dch_bits: int) -> None:
        self._sources = tfci.hard_split_map(dch_bits, self._draft)
        self._dch_bits = int(dch_bits)

    def refresh(self) -> None:
        shares = (self._dch_bits, 10 - self._dch_bits)
        colours = [style.BLUE if bit < _MOTHER_BITS else style.ORANGE for bit in self._sources]
        self.cells.set_rows([[Cell(str(place), colour) for place, colour in enumerate(colours)]])
        self._title.setText(f"The {len(colours)} bits of the word, at {shares[0]}:{shares[1]}")
        for line, name, bits in zip(self._fields, ("DCH, blue", "DSCH, orange"), shares):
            code = tfci.code("split-draft" if self._draft else "split", bits)
            line.setText(
                f"{name}: {1 << bits} values in {code.n} bits, with a distance of"
                f" {code.min_distance}"
            )


class matrix_view:
    """Shows the first interleaver's matrix, with the cells of one radio frame in red."""

    def __init__(self, segments: Sequence[int], prune: str = "top", frame: int = 0) -> None:
        self._matrix = interleaver_matrix(segments, prune)
        self._frames = len(segments)
        self.cells = Cells(220)
        self.widget = style.titled(style.label(f"prune = {prune}", bold=True), self.cells)
        self.set_frame(frame)
        style.repeat(self.widget, self.refresh, 100)
        self.refresh()

    def set_frame(self, frame: int) -> None:
        if frame not in range(self._frames):
            raise ValueError(f"frame is {frame}, but it must be from 0 to {self._frames - 1}")
        self._frame = int(frame)

    def _cell(self, item: int, frame: int) -> Cell:
        if item < 0:
            return Cell("\u00d7", _BARRED)
        return Cell(str(item), style.RED if frame == self._frame else _PLAIN)

    def refresh(self) -> None:
        items, frames, turns = self._matrix
        heading = [Cell(f"read {turn}", _HEADING) for turn in turns]
        self.cells.set_rows([heading] + [list(map(self._cell, *row)) for row in zip(items, frames)])


class tti_view(gr.hier_block2):
    """Shows the latest TTI of `items` soft bits as a row of cells. A lost bit, 0 or NaN, is red."""

    def __init__(self, title: str = "TTI", items: int = 17) -> None:
        if not 1 <= items <= 1024:
            raise ValueError(f"items is {items}, but it must be from 1 to 1024")
        super().__init__(
            "tti_view", gr.io_signature(1, 1, gr.sizeof_float), gr.io_signature(0, 0, 0)
        )
        self._probe = blocks.probe_signal_vf(items)
        self.connect(self, blocks.stream_to_vector(gr.sizeof_float, items), self._probe)
        self._name, self._title, self.cells = title, style.label(title, bold=True), Cells(30)
        self.widget = style.titled(self._title, self.cells, grows=False)
        style.repeat(self.widget, self.refresh, 100)

    def refresh(self) -> None:
        if not style.has_data(self._probe):
            return
        is_lost = np.nan_to_num(self._probe.level()) == 0
        colours = np.where(is_lost, style.RED, _PLAIN).tolist()
        self.cells.set_rows([[Cell(str(bit), colour) for bit, colour in enumerate(colours)]])
        self._title.setText(f"{self._name}: {is_lost.sum()} of {len(is_lost)} bits lost")
