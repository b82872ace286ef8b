# SPDX-License-Identifier: GPL-3.0-or-later
"""The type, colours and plots that all the displays share."""

from typing import Any, Callable, Iterable

import numpy as np
from PyQt5 import QtCore, QtGui, QtWidgets  # Before pyqtgraph, which then takes this Qt.
import pyqtgraph

TEXT_PIXELS, SMALL_PIXELS = 20, 17
WIDE_SPACE = "&nbsp;" * 4  # In rich text.
# Okabe and Ito's colours, which colour-blind people can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"


def font(pixels: int = TEXT_PIXELS, bold: bool = False) -> QtGui.QFont:
    made = QtGui.QFont()
    made.setPixelSize(pixels)
    made.setBold(bold)
    return made


def label(text: str = "", bold: bool = False) -> QtWidgets.QLabel:
    """A label whose text is never read as HTML."""
    made = QtWidgets.QLabel(text)
    made.setTextFormat(QtCore.Qt.TextFormat.PlainText)
    made.setFont(font(bold=bold))
    return made


def make_elastic(widget: QtWidgets.QWidget, least_width: int, least_height: int) -> None:
    """Lets a widget take what room there is. Asking for more would give the window a scroll bar."""
    ignored = QtWidgets.QSizePolicy.Policy.Ignored
    widget.setSizePolicy(ignored, ignored)
    widget.setMinimumSize(least_width, least_height)


def take_spare_height(widget: QtWidgets.QWidget, shares: int = 1) -> None:
    """Lets a widget grow in height. In a window with a lecture note, no other widget does."""
    policy = widget.sizePolicy()
    policy.setVerticalStretch(shares)
    widget.setSizePolicy(policy)


def titled(title: QtWidgets.QLabel, body: QtWidgets.QWidget, grows: bool = True) -> Any:
    both = QtWidgets.QWidget()
    column = QtWidgets.QVBoxLayout(both)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(2)
    column.addWidget(title)
    column.addWidget(body, 1)
    if grows:
        take_spare_height(both)
    else:
        both.setFixedHeight(both.minimumSizeHint().height())
    return both


def new_plot(x_label: str = "", y_label: str = "", least_height: int = 120) -> Any:
    """A white plot that the mouse cannot move."""
    plot = pyqtgraph.PlotWidget(background="white", enableMenu=False)
    plot.setAntialiasing(True)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.getPlotItem().setContentsMargins(0, 10, 24, 0)  # For the last tick's text.
    for side, text in (("bottom", x_label), ("left", y_label)):
        axis = plot.getAxis(side)
        axis.setPen("black")
        axis.setTextPen("black")
        axis.setTickFont(font(SMALL_PIXELS))
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTextLevel=0, hideOverlappingLabels=False)
        if text:
            axis.setLabel(text, **{"font-size": f"{SMALL_PIXELS}px", "color": "black"})
    plot.getAxis("left").setWidth(68 if y_label else 50)
    plot.getAxis("bottom").setHeight(48 if x_label else 26)
    make_elastic(plot, 240, least_height)
    return plot


def round_limit(reach: float) -> float:
    """The next round number above `reach`, such as 1.5, 2 or 30, for the end of an axis."""
    decade = 10.0 ** np.floor(np.log10(max(reach, 1e-30)))
    return float(
        next(step * decade for step in (1.5, 2, 3, 4, 6, 8, 10, 15) if step * decade > reach)
    )


def set_ticks(plot: Any, side: str, places: Iterable[float]) -> None:
    plot.getAxis(side).setTicks([[(place, f"{place:.10g}") for place in places]])


def repeat(widget: QtWidgets.QWidget, refresh: Callable[[], None], period_ms: int = 200) -> None:
    """Calls `refresh` from a timer, since only Qt's own thread may touch a widget."""
    timer = QtCore.QTimer(widget)
    timer.timeout.connect(refresh)
    timer.start(period_ms)


def has_data(probe: Any) -> bool:
    """Whether a probe has read an item yet. Until then it holds zeros."""
    try:
        return bool(probe.nitems_read(0))
    except RuntimeError:  # The flowgraph has not started.
        return False


def two_digits(rate: float) -> str:
    """A rate to two significant digits. Only a tiny one gets an exponent."""
    rounded = float(f"{rate:.2g}")
    if rounded == 0 or not np.isfinite(rounded):
        return f"{rounded:g}"
    if abs(rounded) < 1e-5:
        return f"{rounded:.1e}"
    exponent = int(np.floor(np.log10(abs(rounded))))
    decimals = max(0, 1 - exponent)
    return f"{rounded:.{decimals}f}"


def reading(name: str, probe: Any) -> str:
    """A probe's error rate, behind its name."""
    return f"{name}:  {two_digits(probe.level()) if has_data(probe) else 'waiting'}"
