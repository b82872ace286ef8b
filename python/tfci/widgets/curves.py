# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates against Eb/N0: the simulator's curves, with the flowgraph's own rates on them."""

import html
import math
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Mapping, Optional

import numpy as np
from gnuradio import blocks, gr
from PyQt5 import QtCore
import pyqtgraph

from .. import tfci_python as tfci
from ..figures.report import Points, ebn0_at, gain
from ..simulation import read_code
from . import style

_DECADES = 4
_GAIN_RATE = 1e-3
_STEPS = 12
_POINT_ERRORS, _POINT_WORDS = 1000, 1_000_000
_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.RED)

Curves = Mapping[str, Mapping[str, Any]]


class _Curve:
    """One scheme's points, which grow from left to right until they leave the plot."""

    def __init__(self, label: str, arguments: Mapping[str, Any]) -> None:
        try:
            settings = {**arguments}
            self._simulator = tfci.simulator(read_code(settings.pop("code")), **settings)
        except (KeyError, TypeError):
            raise ValueError(
                f"the curve {label!r} is {arguments!r}, but it must hold a code and settings of"
                " tfci.simulate, as in {'code': 'fdd:5', 'hard': True}"
            ) from None
        self.label = label
        self.points: Points = []

    def is_whole(self) -> bool:
        return len(self.points) > _STEPS or any(one.wer < 10**-_DECADES for one in self.points)

    def extend(self, lowest_db: float, highest_db: float) -> None:
        ebn0_db = lowest_db + (highest_db - lowest_db) * len(self.points) / _STEPS
        point = self._simulator.run(ebn0_db, _POINT_ERRORS, _POINT_WORDS, threads=1)
        self.points = [*self.points, point]  # A new list, as Qt's thread may be reading.


class rate_curves(gr.hier_block2):
    """Draws a simulated curve for each input, and the input's latest rate as a point at `ebn0_db`.

    `curves` maps each label to the arguments of `tfci.simulate`, as in
    {"Soft": {"code": "fdd"}, "Hard": {"code": "fdd", "hard": True}}.
    """

    def __init__(
        self,
        title: str,
        curves: Curves,
        ebn0_db: float,
        lowest_db: float = 0,
        highest_db: float = 8,
    ) -> None:
        count = len(curves)
        if not 1 <= count <= len(_COLOURS):
            raise ValueError(f"there are {count} curves, but there must be 1 to {len(_COLOURS)}")
        if not -100 <= lowest_db < highest_db <= 100:
            raise ValueError(
                f"the axis is from {lowest_db} to {highest_db} dB, but it must rise, within 100 dB"
            )
        super().__init__(
            "rate_curves", gr.io_signature(count, count, gr.sizeof_float), gr.io_signature(0, 0, 0)
        )
        self._probes = [blocks.probe_signal_f() for _ in range(count)]
        for port, probe in enumerate(self._probes):
            self.connect((self, port), probe)
        self._span_db = (lowest_db, highest_db)
        self._known: dict[str, _Curve] = {}
        # One short job at a time, so that a closed window does not wait for whole curves.
        self._worker = ThreadPoolExecutor(1)
        self._job: Optional[Future[None]] = None
        self.set_curves(curves)
        self.set_ebn0_db(ebn0_db)
        self._make_widget(title)
        style.repeat(self.widget, self.refresh, 100)
        self.refresh()

    def _make_widget(self, title: str) -> None:
        plot = style.new_plot("Eb/N0 (dB)", least_height=200)
        plot.setRange(xRange=self._span_db, yRange=(-_DECADES - 0.2, 0.2), padding=0)
        plot.showGrid(True, True, 0.15)
        plot.getAxis("left").setWidth(72)
        plot.getAxis("left").setTicks(
            [[(-power, f"{10.0**-power:g}") for power in range(_DECADES + 1)]]
        )
        lowest_db, highest_db = self._span_db
        step_db = next(one for one in (0.5, 1, 2, 5, 10, 25) if highest_db - lowest_db <= 8 * one)
        steps = np.arange(math.ceil(lowest_db / step_db), math.floor(highest_db / step_db) + 1)
        style.set_ticks(plot, "bottom", step_db * steps)
        colours = _COLOURS[: len(self._probes)]
        self.traces = [plot.plot(pen=pyqtgraph.mkPen(colour, width=3)) for colour in colours]
        self._gain_line = plot.plot(pen=pyqtgraph.mkPen("black", width=2, dash=[3, 2]))
        self.markers = pyqtgraph.ScatterPlotItem(size=18, pen="black")
        plot.addItem(self.markers)
        self._key, self.gain = style.label(), style.label()
        self._key.setTextFormat(QtCore.Qt.TextFormat.RichText)
        self.widget = style.titled(style.label(title, bold=True), plot)
        style.take_spare_height(self.widget, shares=4)
        for row, line in enumerate((self._key, self.gain), 1):
            line.setMinimumWidth(400)  # So that a long text does not widen the window.
            self.widget.layout().insertWidget(row, line)

    def set_ebn0_db(self, ebn0_db: float) -> None:
        self._ebn0_db = float(ebn0_db)

    def set_curves(self, curves: Curves) -> None:
        if len(curves) != len(self._probes):
            raise ValueError(f"there are {len(curves)} curves, but {len(self._probes)} inputs")
        self._curves = [
            self._known.setdefault(repr(entry), _Curve(*entry)) for entry in curves.items()
        ]

    def is_whole(self) -> bool:
        """Whether all the curves have been computed."""
        return all(curve.is_whole() for curve in self._curves)

    def lines(self) -> list[str]:
        """What the key reads."""
        return [style.reading(*pair) for pair in zip((c.label for c in self._curves), self._probes)]

    def refresh(self) -> None:
        self._compute()
        for trace, curve in zip(self.traces, self._curves):
            seen = [point for point in curve.points if point.errors]
            seen = seen if len(seen) > 1 else []  # PyQtGraph 0.13.1 fails on a line of one point.
            trace.setData([one.ebn0_db for one in seen], [math.log10(one.wer) for one in seen])
        self.markers.setData(
            [
                {"pos": (self._ebn0_db, math.log10(probe.level())), "brush": colour}
                for probe, colour in zip(self._probes, _COLOURS)
                if probe.level() > 0
            ]
        )
        self._key.setText(
            style.WIDE_SPACE.join(
                f"<b style='color: {colour}'>{html.escape(line)}</b>"
                for line, colour in zip(self.lines(), _COLOURS)
            )
        )
        self._draw_gain()

    def _compute(self) -> None:
        unfinished = [curve for curve in self._curves if not curve.is_whole()]
        if unfinished and (self._job is None or self._job.done()):
            shortest = min(unfinished, key=lambda curve: len(curve.points))
            self._job = self._worker.submit(shortest.extend, *self._span_db)

    def _draw_gain(self) -> None:
        """Between the first two curves, if both cross its rate."""
        pair = self._curves[:2]
        crossings = [_crossing_db(curve.points) for curve in pair]
        if len(pair) < 2 or any(map(math.isnan, crossings)):
            self._gain_line.setData([], [])
            self.gain.setText("" if self.is_whole() else "Computing the curves.")
            return
        better, worse = pair if crossings[0] <= crossings[1] else pair[::-1]
        saved = gain(worse.points, better.points, _GAIN_RATE)
        self._gain_line.setData(crossings, [math.log10(_GAIN_RATE)] * 2)
        self.gain.setText(
            f"{better.label} needs {saved.db:.1f} \u00b1 {max(0.1, saved.margin_db):.1f} dB less"
            f" at {_GAIN_RATE:g}"
        )


def _crossing_db(points: Points) -> float:
    return ebn0_at(points, _GAIN_RATE) if any(point.errors for point in points) else math.nan
