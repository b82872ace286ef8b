# SPDX-License-Identifier: GPL-3.0-or-later
"""The sentence at the top of a demo, which also fits its window for a projector."""

from typing import Any

from PyQt5 import QtCore, QtGui, QtWidgets

from .style import font

_WINDOW = QtCore.QSize(1280, 720)
_TITLE_BAR_PIXELS = 40


def _drop_needless_decimals(box: QtWidgets.QDoubleSpinBox) -> None:
    """Hides decimals that are always 0, since GNU Radio's sliders show an index as 7.0."""
    numbers = (box.singleStep(), box.minimum(), box.maximum(), box.value())
    while box.decimals() > 0 and all(round(one, box.decimals() - 1) == one for one in numbers):
        box.setDecimals(box.decimals() - 1)


def _fit_for_a_projector(window: Any) -> None:
    window.setFont(font())
    for box in window.findChildren(QtWidgets.QDoubleSpinBox):
        _drop_needless_decimals(box)
    window.setPalette(QtGui.QPalette(QtGui.QColor("#e8e8e8"), QtGui.QColor("white")))
    screen = window.screen().availableGeometry().size()
    window.resize(window.size().expandedTo(_WINDOW).boundedTo(screen))
    if screen.height() < _WINDOW.height() + _TITLE_BAR_PIXELS:
        window.setWindowState(QtCore.Qt.WindowState.WindowMaximized)


class _Note(QtWidgets.QLabel):
    _has_been_shown = False

    def showEvent(self, event: Any) -> None:
        """Fits the window on the first showing, as the note may not be in it before that."""
        if not self._has_been_shown:
            self._has_been_shown = True
            _fit_for_a_projector(self.window())
            self._leave_the_height_to_the_plots(self.window())

    def _leave_the_height_to_the_plots(self, window: Any) -> None:
        """Undoes GRC's equal share of the height for every row, even a row of sliders."""
        for grid in window.findChildren(QtWidgets.QGridLayout):
            if grid.indexOf(self) >= 0:
                for row in range(grid.rowCount()):
                    grid.setRowStretch(row, 0)

    def resizeEvent(self, event: Any) -> None:
        """Keeps the note no higher than its lines of text."""
        self.setMaximumHeight(self.heightForWidth(self.width()))


class lecture_note:
    """Says what to look for, and opens its window at 1280 x 720, in large type on white."""

    def __init__(self, text: str) -> None:
        self.widget = _Note(text)
        self.widget.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        self.widget.setWordWrap(True)
        self.widget.setFont(font())
        self.widget.setStyleSheet("background: #fff6d6; color: black; padding: 6px")
