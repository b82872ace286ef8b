# SPDX-License-Identifier: GPL-3.0-or-later
"""One word on its way through the decoder."""

import warnings
from typing import Any, NamedTuple, Optional

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray
from PyQt5 import QtWidgets

from .. import tfci_python as tfci
from . import style
from .decoder_plots import CorrelationPlot, StagePlot, WordPlot, verdict_colour

_WORD_MS = 800  # Long enough to read a word's result.
_MOST_BITS = 256
_LARGEST_SOFT_BIT = 1e30  # So that no sum overflows.


class _Word(NamedTuple):
    sent: int
    soft: NDArray[np.float32]


class _LatestWord(gr.sync_block):
    """Keeps the latest value with its own soft bits. Two probes could hold different words."""

    def __init__(self, length: int) -> None:
        super().__init__("latest_word", [np.int16, (np.float32, length)], None)
        self.word: Optional[_Word] = None

    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        values, words = inputs
        last = min(len(values), len(words)) - 1
        self.word = _Word(int(values[last]), np.array(words[last]).ravel())
        return last + 1


def _drawable(soft: NDArray[np.float32]) -> NDArray[np.float32]:
    """NaN becomes an erasure. A certain bit gets a size that outweighs all the others together."""
    finite = np.clip(np.where(np.isfinite(soft), soft, 0), -_LARGEST_SOFT_BIT, _LARGEST_SOFT_BIT)
    certain = (2 * np.abs(finite).sum()) or 1
    return np.where(np.isinf(soft), np.sign(soft) * certain, finite).astype(np.float32)


def _looks_hard(soft: NDArray[np.float32]) -> bool:
    return bool(np.isin(soft, (0, 1, 2)).all() and (soft == 0).any() and (soft == 1).any())


class decoder_view(gr.hier_block2):
    """Decodes a word about once a second, and shows each step.

    Its inputs are the values that were sent, and their soft bits. They pair up by count.
    """

    def __init__(self, code: tfci.code) -> None:
        if code.n > _MOST_BITS:
            raise ValueError(f"the code has {code.n} bits, but the view can show {_MOST_BITS}")
        inputs = gr.io_signature.makev(2, 2, [gr.sizeof_short, gr.sizeof_float])
        super().__init__("decoder_view", inputs, gr.io_signature(0, 0, 0))
        self._decoder, self._latest = tfci.decoder(code), _LatestWord(code.n)
        self._word: Optional[_Word] = None
        self.connect((self, 0), (self._latest, 0))
        self.connect((self, 1), blocks.stream_to_vector(gr.sizeof_float, code.n), (self._latest, 1))

        self.headline = QtWidgets.QLabel("Nothing has come yet.")
        self.headline.setFont(style.font(24))
        style.make_elastic(self.headline, 700, 34)
        self.bits, self.stages = WordPlot(code), StagePlot(self._decoder)
        self.correlations = CorrelationPlot(code)
        self.widget = QtWidgets.QWidget()
        style.take_spare_height(self.widget)
        grid = QtWidgets.QGridLayout(self.widget)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addLayout(self._top_row(), 0, 0, 1, 2)
        grid.addWidget(self.bits.widget, 1, 0)
        grid.addWidget(self.stages.widget, 2, 0)
        grid.addWidget(self.correlations.widget, 1, 1, 2, 1)
        for stretch, row, column in ((3, 1, 0), (5, 2, 1)):
            grid.setRowStretch(row, stretch)
            grid.setColumnStretch(column, 1)
        style.repeat(self.widget, self.refresh, _WORD_MS)

    def _top_row(self) -> QtWidgets.QHBoxLayout:
        self.hard = QtWidgets.QCheckBox("Draw the hard bits")
        self.pause, self.step = QtWidgets.QPushButton("Pause"), QtWidgets.QPushButton("Step")
        self.pause.setCheckable(True)
        self.hard.toggled.connect(self._draw)
        self.step.clicked.connect(self._take_one_word)
        row = QtWidgets.QHBoxLayout()
        row.addWidget(self.headline, 1)
        for control in (self.hard, self.pause, self.step):
            control.setFont(style.font())
            row.addWidget(control)
        return row

    def refresh(self) -> None:
        if not self.pause.isChecked():
            self._word = self._latest.word
            self._draw()

    def _take_one_word(self) -> None:
        self.pause.setChecked(True)
        self._word = self._latest.word
        self._draw()

    def _draw(self) -> None:
        if self._word is None:
            return
        sent, soft = self._word
        code = self._decoder.code
        if not 0 <= sent < 1 << code.k:
            self.headline.setText(f"Sent {sent}, which is no value of {code.k} bits.")
            return
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # The signs look like hard bits.
            self._draw_decoding(sent, soft)
        if _looks_hard(soft):
            self.headline.setText("These look like bits of 0 and 1. Send a 0 as -1.")

    def _draw_decoding(self, sent: int, soft: NDArray[np.float32]) -> None:
        drawn = _drawable(soft)
        signs = np.sign(drawn)
        soft_value, hard_value = self._decoder.decode([soft, signs]).value.tolist()
        results = [
            f"{name}: <b>{value}</b>, <b style='color: {verdict_colour(value, sent)}'>"
            f"{'right' if value == sent else 'wrong'}</b>"
            for name, value in (("Soft decisions", soft_value), ("Hard", hard_value))
        ]
        self.headline.setText(style.WIDE_SPACE.join([f"Sent: <b>{sent}</b>", *results]))
        word = signs if self.hard.isChecked() else drawn
        winner = hard_value if self.hard.isChecked() else soft_value
        self.bits.draw(word, sent)
        self.stages.draw(word, winner, sent)
        self.correlations.draw(self._decoder.correlations(word), winner, sent)
