# SPDX-License-Identifier: GPL-3.0-or-later
"""A square constellation, and a spectrum. The axes of both follow the signal.

Their streams end in GNU Radio's own probes, so a busy Python thread cannot hold up a radio.
"""

import math
from typing import Any, Iterable

import numpy as np
from gnuradio import blocks, fft, gr
from PyQt5 import QtCore, QtWidgets
import pyqtgraph

from . import style

_FFT_BINS = 256
_SPECTRA_A_SECOND = 370  # No multiple of a frame rate, so that every slot is seen.
_AVERAGED_SPECTRA = 100


def _one_complex_input() -> tuple[Any, Any]:
    return gr.io_signature(1, 1, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)


class _SquareHolder(QtWidgets.QWidget):
    """Gives a plot the largest size at which the area inside its axes is square."""

    # The axes and margins of style.new_plot, across and down.
    _FRAME_PIXELS = (74, 36)

    def __init__(self, plot: Any) -> None:
        super().__init__()
        self._plot = plot
        plot.setParent(self)
        plot.setMinimumSize(0, 0)
        style.make_elastic(self, 220, 180)

    def resizeEvent(self, event: Any) -> None:
        across, down = self._FRAME_PIXELS
        side = min(self.width() - across, self.height() - down)
        self._plot.setGeometry((self.width() - side - across) // 2, 0, side + across, side + down)


class constellation_view(gr.hier_block2):
    """Shows the latest `points` symbols, and a cross at each of `marks`."""

    def __init__(
        self, title: str = "Symbols", points: int = 500, marks: Iterable[complex] = ()
    ) -> None:
        if not 1 <= points <= 8192:
            raise ValueError(f"points is {points}, but it must be from 1 to 8192")
        super().__init__("constellation_view", *_one_complex_input())
        self._points = points
        # The next power of two, since GNU Radio warns of large vectors of any other size.
        size = 1 << (points - 1).bit_length()
        self._probe = blocks.probe_signal_vc(size)
        self.connect(self, blocks.stream_to_vector(gr.sizeof_gr_complex, size), self._probe)
        self.plot = style.new_plot()
        self._symbols = pyqtgraph.ScatterPlotItem(size=6, pen=None, brush=style.BLUE + "70")
        self._crosses = pyqtgraph.ScatterPlotItem(size=20, symbol="+", pen="white", brush=style.RED)
        self.plot.addItem(self._symbols)
        self.plot.addItem(self._crosses)
        self._limit = 0.0
        self.set_marks(marks)
        heading = style.label(title, bold=True)
        heading.setAlignment(QtCore.Qt.AlignmentFlag.AlignHCenter)
        self.widget = style.titled(heading, _SquareHolder(self.plot))
        style.repeat(self.widget, self.refresh)
        self.refresh()

    def set_marks(self, marks: Iterable[complex]) -> None:
        self._marks = np.array(list(marks), complex)

    def refresh(self) -> None:
        symbols = np.array(self._probe.level() if style.has_data(self._probe) else [], complex)
        symbols = symbols[np.isfinite(symbols)][-self._points :]
        self._symbols.setData(symbols.real, symbols.imag)
        self._crosses.setData(self._marks.real, self._marks.imag)
        # A few outliers must not shrink the rest.
        bulk = np.percentile(np.abs(symbols), 95) if len(symbols) else 0
        reach = float(np.abs(self._marks).max(initial=bulk)) or 1.0
        if not self._limit / 2 < reach < self._limit / 1.05:
            self._limit = style.round_limit(1.15 * reach)
            span = (-self._limit, self._limit)
            self.plot.setRange(xRange=span, yRange=span, padding=0)
            for side in ("bottom", "left"):
                style.set_ticks(self.plot, side, (-self._limit, 0, self._limit))


class spectrum_view(gr.hier_block2):
    """Shows the mean power spectrum, in 256 bins whose powers add up to that of the signal."""

    def __init__(
        self, title: str = "Spectrum", sample_rate: float = 7.68e6, frequency: float = 0
    ) -> None:
        if not 0 < sample_rate < math.inf:
            raise ValueError(f"sample_rate is {sample_rate}, but it must be above 0")
        super().__init__("spectrum_view", *_one_complex_input())
        self._probe = blocks.probe_signal_vf(_FFT_BINS)
        window = np.array(fft.window.blackmanharris(_FFT_BINS))
        scale = 1 / (_AVERAGED_SPECTRA * _FFT_BINS * (window**2).sum())
        self.connect(
            self,
            blocks.stream_to_vector_decimator(
                gr.sizeof_gr_complex, sample_rate, _SPECTRA_A_SECOND, _FFT_BINS
            ),
            fft.fft_vcc(_FFT_BINS, True, window),
            blocks.complex_to_mag_squared(_FFT_BINS),
            # An exponential mean would go on showing the shape of a signal that has gone.
            blocks.moving_average_ff(_AVERAGED_SPECTRA, scale, _AVERAGED_SPECTRA, _FFT_BINS),
            self._probe,
        )
        self._offsets_hz = np.fft.fftshift(np.fft.fftfreq(_FFT_BINS, 1 / sample_rate))
        self.set_frequency(frequency)
        self.plot = style.new_plot("Frequency (MHz)", "Power (dB)", 180)
        self.trace = self.plot.plot(pen=pyqtgraph.mkPen(style.BLUE, width=2))
        self._range_db = (0, 0)
        self.widget = style.titled(style.label(title, bold=True), self.plot)
        style.repeat(self.widget, self.refresh)

    def set_frequency(self, frequency: float) -> None:
        self._megahertz = (frequency + self._offsets_hz) / 1e6

    def refresh(self) -> None:
        if not style.has_data(self._probe):
            return
        power = np.nan_to_num(np.fft.fftshift(self._probe.level()))
        power_db = 10 * np.log10(np.clip(power, 1e-20, 1e20))
        self.trace.setData(self._megahertz, power_db)
        first, last = self._megahertz[[0, -1]]
        self.plot.setXRange(first, last, padding=0)
        step = float(f"{(last - first) / 5:.1g}")
        style.set_ticks(self.plot, "bottom", step * np.arange(math.ceil(first / step), last / step))
        low, high = self._range_db
        # The axis moves only if the trace leaves it, or has far too much room.
        if power_db.min() < low or power_db.max() > high or high - low > np.ptp(power_db) + 40:
            low = 10 * math.floor((power_db.min() - 5) / 10)
            high = 10 * math.ceil((power_db.max() + 5) / 10)
            self._range_db = (low, high)
            self.plot.setYRange(low, high, padding=0)
            step_db = 10 * ((high - low) // 70 + 1)  # At most seven ticks.
            style.set_ticks(self.plot, "left", range(low, high + 1, step_db))
