# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates, as numbers and as bars on a logarithmic scale."""

import math

from gnuradio import blocks, gr
from PyQt5 import QtGui
import pyqtgraph

from . import style

_DECADES = 4
_ROW_PIXELS, _AXIS_PIXELS = 30, 40


class rate_meter(gr.hier_block2):
    """Shows the latest rate on each input. `labels` names the inputs, with commas between."""

    def __init__(self, title: str = "Word error rate", labels: str = "Measured") -> None:
        self._labels = [label.strip() for label in labels.split(",")]
        count = len(self._labels)
        super().__init__(
            "rate_meter", gr.io_signature(count, count, gr.sizeof_float), gr.io_signature(0, 0, 0)
        )
        self._probes = [blocks.probe_signal_f() for _ in range(count)]
        for port, probe in enumerate(self._probes):
            self.connect((self, port), probe)

        height = count * _ROW_PIXELS + _AXIS_PIXELS
        self._plot = style.new_plot(least_height=height)
        self._plot.setRange(xRange=(-_DECADES, 0), yRange=(-0.5, count - 0.5), padding=0)
        self._plot.invertY()
        self._plot.getAxis("bottom").setTicks(
            [[(-power, f"{10.0**-power:g}") for power in range(_DECADES + 1)]]
        )
        names, large = self._plot.getAxis("left"), style.font(24)
        names.setTickFont(large)
        width = QtGui.QFontMetrics(large).horizontalAdvance
        names.setWidth(max(width(f"{label}:  0.000000") for label in self._labels) + 10)
        colours = [(style.BLUE, style.ORANGE, style.GREEN)[row % 3] for row in range(count)]
        self._bars = pyqtgraph.BarGraphItem(
            x0=-_DECADES, y=list(range(count)), height=0.7, width=0, brushes=colours
        )
        self._plot.addItem(self._bars)
        self.widget = style.titled(style.label(title, bold=True), self._plot, grows=False)
        style.repeat(self.widget, self.refresh, 400)
        self.refresh()

    def lines(self) -> list[str]:
        """What the meter reads."""
        return [style.reading(*pair) for pair in zip(self._labels, self._probes)]

    def refresh(self) -> None:
        least = 10.0**-_DECADES
        rates = [min(1.0, max(least, probe.level())) for probe in self._probes]
        self._bars.setOpts(width=[math.log10(rate / least) for rate in rates])
        self._plot.getAxis("left").setTicks([list(enumerate(self.lines()))])
