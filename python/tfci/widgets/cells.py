# SPDX-License-Identifier: GPL-3.0-or-later
"""A grid of coloured cells, each with a short text."""

from typing import Any, NamedTuple

from PyQt5 import QtCore, QtGui, QtWidgets

from . import style


class Cell(NamedTuple):
    text: str
    colour: str


class Cells(QtWidgets.QWidget):
    """Fills its room with `rows`, and leaves out a text that does not fit its cell."""

    def __init__(self, least_height: int) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        style.make_elastic(self, 200, least_height)

    def set_rows(self, rows: list[list[Cell]]) -> None:
        if rows != self.rows:
            self.rows = rows
            self.update()

    def paintEvent(self, event: Any) -> None:
        painter = QtGui.QPainter(self)
        painter.setFont(style.font(style.SMALL_PIXELS))
        for down, row in enumerate(self.rows):
            width, height = self.width() / len(row), self.height() / len(self.rows)
            for across, cell in enumerate(row):
                _paint(painter, QtCore.QRectF(across * width, down * height, width, height), cell)
        painter.end()


def _paint(painter: QtGui.QPainter, room: QtCore.QRectF, cell: Cell) -> None:
    seam = 1 if min(room.width(), room.height()) > 6 else 0
    colour = QtGui.QColor(cell.colour)
    painter.fillRect(room.adjusted(seam, seam, -seam, -seam), colour)
    text = painter.fontMetrics().tightBoundingRect(cell.text)
    if text.width() < room.width() and text.height() < room.height():
        painter.setPen(QtGui.QColor("black" if QtGui.qGray(colour.rgb()) > 140 else "white"))
        painter.drawText(room, QtCore.Qt.AlignmentFlag.AlignCenter, cell.text)
