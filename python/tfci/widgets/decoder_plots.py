# SPDX-License-Identifier: GPL-3.0-or-later
"""The three plots of the decoder view."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PyQt5 import QtCore
import pyqtgraph

from .. import tfci_python as tfci
from . import style

Floats = NDArray[np.float32]
_RUNNER_UP_COLOUR = "#555555"  # Orange would be too near the red of a wrong winner.


def _index_ticks(plot: Any, count: int, most: int = 8) -> None:
    plot.setXRange(-0.5, count - 0.5, padding=0.01)
    style.set_ticks(plot, "bottom", range(0, count, max(1, count // most)))


def _level_ticks(plot: Any, numbers: Floats) -> None:
    limit = style.round_limit(float(np.abs(numbers).max()))
    plot.setYRange(-limit, limit, padding=0)
    style.set_ticks(plot, "left", (-limit, 0, limit))


def _ring(size: int) -> Any:
    return pyqtgraph.ScatterPlotItem(size=size, brush=None)


def _place_ring(ring: Any, x: float, y: float, colour: str) -> None:
    ring.setData([x], [y], pen=pyqtgraph.mkPen(colour, width=4))


def verdict_colour(winner: int, sent: int) -> str:
    return style.GREEN if winner == sent else style.RED


class WordPlot:
    """The soft bits as bars. Those with the wrong sign are red, and have a cross."""

    def __init__(self, code: tfci.code) -> None:
        self._code = code
        self.title = style.label("1. The word", bold=True)
        self._plot = style.new_plot(least_height=100)
        self._bars = pyqtgraph.BarGraphItem(
            x=np.arange(code.n), width=0.8, height=0, pen=pyqtgraph.mkPen(None)
        )
        self.crosses = pyqtgraph.ScatterPlotItem(size=15, symbol="x", pen=None, brush=style.RED)
        self._plot.addItem(self._bars)
        self._plot.addItem(self.crosses)
        _index_ticks(self._plot, code.n)
        self.widget = style.titled(self.title, self._plot)

    def draw(self, word: Floats, sent: int) -> None:
        signs = 2.0 * self._code.encode(sent)[0] - 1
        is_wrong = word * signs < 0
        self._bars.setOpts(height=word, brushes=np.where(is_wrong, style.RED, style.BLUE).tolist())
        _level_ticks(self._plot, word)
        # A wrong bit is often small, so its cross stands on the side where it should be.
        middle = self._plot.viewRange()[1][1] / 2
        self.crosses.setData(np.flatnonzero(is_wrong), middle * signs[is_wrong])
        erased = np.count_nonzero(word == 0)
        title = f"1. The word: {is_wrong.sum()} of {len(word)} bits are wrong"
        if erased:
            title += f", and {erased} erased"
        self.title.setText(title)


class StagePlot:
    """A row of colours for each stage of the transform that holds the winner."""

    def __init__(self, decoder: tfci.decoder) -> None:
        self._decoder = decoder
        self.title = style.label("2. The stages", bold=True)
        self._plot = style.new_plot("Point; blue is positive, and orange negative", "Stage", 160)
        rows, points = decoder.stages(np.zeros(decoder.code.n)).shape
        self._image = pyqtgraph.ImageItem(np.zeros((points, rows)), levels=(-1, 1))
        self._image.setColorMap(
            pyqtgraph.ColorMap([0, 0.5, 1], [style.ORANGE, "white", style.BLUE])
        )
        self._image.setRect(QtCore.QRectF(-0.5, -0.5, points, rows))
        self.ring = _ring(26)
        self._plot.addItem(self._image)
        self._plot.addItem(self.ring)
        self._plot.invertY()
        self._plot.setYRange(-0.5, rows - 0.2, padding=0)
        style.set_ticks(self._plot, "left", range(rows))
        _index_ticks(self._plot, points)
        self.widget = style.titled(self.title, self._plot)

    def draw(self, word: Floats, winner: int, sent: int) -> None:
        mask, point, _ = self._decoder.place(winner)
        stages = self._decoder.stages(word, mask)
        # Each row has its own scale, or the first ones would be too pale to see.
        peaks = np.maximum(np.abs(stages).max(axis=1, keepdims=True), 1e-30)
        self._image.setImage((stages / peaks).T, levels=(-1, 1))
        _place_ring(self.ring, point, len(stages) - 1, verdict_colour(winner, sent))
        self.title.setText(f"2. The stages under mask {mask} gather it in point {point}")


class CorrelationPlot:
    """Every value's correlation, with a ring around each of the best two."""

    def __init__(self, code: tfci.code) -> None:
        self.title = style.label("3. The correlations", bold=True)
        self._plot = style.new_plot(
            "Value, with a dashed line at the one that was sent", "Correlation"
        )
        self._points = pyqtgraph.ScatterPlotItem(size=5, pen=None, brush=style.BLUE)
        self._sent = pyqtgraph.InfiniteLine(pen=pyqtgraph.mkPen("grey", width=2, dash=[4, 4]))
        self.winner, self.runner_up = _ring(30), _ring(20)
        for item in (self._sent, self._points, self.runner_up, self.winner):
            self._plot.addItem(item)
        _index_ticks(self._plot, 1 << code.k, 4)
        self._plot.setXRange(0, (1 << code.k) - 1, padding=0.04)
        self.key = style.label()
        self.key.setTextFormat(QtCore.Qt.TextFormat.RichText)
        self.key.setMinimumWidth(400)  # So that a long text does not widen the window.
        self.widget = style.titled(self.title, self._plot)
        self.widget.layout().insertWidget(1, self.key)

    def draw(self, correlations: Floats, winner: int, sent: int) -> None:
        values = np.arange(len(correlations))
        runner_up = int(np.where(values == winner, -np.inf, correlations).argmax())
        is_tie = correlations[runner_up] == correlations[winner]
        tie = ": a tie, so the lowest wins" if is_tie else ""
        self.title.setText(f"3. The correlations{tie}")
        self._points.setData(values, correlations)
        self._sent.setValue(sent)
        name = "Winner" if winner == sent else "Wrong winner"
        ringed = (
            (self.winner, name, winner, verdict_colour(winner, sent)),
            (self.runner_up, "Runner-up", runner_up, _RUNNER_UP_COLOUR),
        )
        for ring, _, value, colour in ringed:
            _place_ring(ring, value, correlations[value], colour)
        _level_ticks(self._plot, 1.15 * correlations)
        self.key.setText(
            style.WIDE_SPACE.join(
                f"<b style='color: {colour}'>{name} {value}</b> has {correlations[value]:.3g}"
                for _, name, value, colour in ringed
            )
        )
