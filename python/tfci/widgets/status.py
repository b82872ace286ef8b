# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver's or a pattern checker's status, as a table."""

import html
import time
from typing import Any

import pmt
from gnuradio import gr
from PyQt5 import QtCore, QtWidgets

from .style import SMALL_PIXELS, WIDE_SPACE, font, repeat, two_digits

_LEAST_PIXELS = (290, 200)
_COUNTS = ("right", "wrong", "lost", "withheld", "breaks")
_OF_A_FRAME = ("snr_db", "carrier_offset_hz")
# A checker reports whenever frames come, and a link has 50 in this time.
_MOST_SILENT_SECONDS = 0.5
# The keys of a receiver's and a pattern checker's status, with their labels and formats.
_ROWS = {
    "state": ("State", "{}"),
    "cell": ("Cell", "{}"),
    "snr_db": ("Pilot SNR", "{:.1f} dB"),
    "carrier_offset_hz": ("Carrier offset", "{:+.0f} Hz"),
    "withheld": ("Withheld", "{}"),
    "breaks": ("Overflows", "{}"),
    "measured_rate": ("True sample rate", "{:.0f}"),
    "in_step": ("In step", "{}"),
    "value": ("Last value", "{}"),
    "right": ("Right", "{}"),
    "wrong": ("Wrong", "{}"),
    "lost": ("Lost", "{}"),
    "wer": ("Word error rate", "{}"),
}


def _table(title: str, status: dict[str, Any]) -> str:
    rows = [f"<tr><th colspan=2 align=left>{html.escape(title)}</th></tr>"]
    for key, (label, form) in _ROWS.items():
        if key in status:
            value = status[key]
            if isinstance(value, bool):
                value = "yes" if value else "no"
            elif key == "wer" and isinstance(value, float):
                value = two_digits(value)
            text = form.format(value) if isinstance(value, (int, float)) else str(value)
            text = text.replace("-0 Hz", "0 Hz")
            rows.append(f"<tr><td>{label}{WIDE_SPACE}</td><td>{html.escape(text)}</td></tr>")
    if len(rows) == 1:
        rows.append("<tr><td>Nothing has come yet.</td></tr>")
    return f"<table cellspacing=0>{''.join(rows)}</table>"


def _have_frames_stopped(status: dict[str, Any], age_seconds: float) -> bool:
    return "in_step" in status and age_seconds > _MOST_SILENT_SECONDS


def _still_true(status: dict[str, Any], age_seconds: float) -> dict[str, Any]:
    """The status without what was measured on frames that have stopped coming."""
    unknown = {"lost": "not known yet"}  # The next frame's number will tell.
    if status.get("state", "locked") != "locked":
        unknown |= dict.fromkeys(_OF_A_FRAME, "not locked")
    elif _have_frames_stopped(status, age_seconds):
        unknown["in_step"] = f"no frames for {age_seconds:.0f} s"
    else:
        return status
    return {key: unknown.get(key, value) for key, value in status.items()}


def _counted_from(start: dict[str, int], status: dict[str, Any]) -> dict[str, Any]:
    since = {key: status[key] - start[key] for key in start if key in status}
    if any(count < 0 for count in since.values()):  # The block has started again itself.
        start.clear()
        return status
    status = status | since
    if "right" in since and "wrong" in since:
        frames = since["right"] + since["wrong"]
        status["wer"] = since["wrong"] / frames if frames else "no frames yet"
    return status


class _StatusTable(QtWidgets.QLabel):
    """The table, with a button beside a checker's title that resets every table in the window."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title
        self._status: dict[str, Any] = {}
        self._start: dict[str, int] = {}
        self.setAlignment(QtCore.Qt.AlignmentFlag.AlignTop)
        self.setFont(font())
        self.setMinimumSize(*_LEAST_PIXELS)  # The window opens before the rows come.
        self.button = QtWidgets.QPushButton("Reset", self)
        self.button.setFont(font(SMALL_PIXELS))
        self.button.setToolTip("Counts from now on")
        self.button.setFixedHeight(self.fontMetrics().height())
        self.button.move(self.fontMetrics().horizontalAdvance(title) * 5 // 4 + 12, 0)
        self.button.clicked.connect(self._reset_all)

    def _reset_all(self) -> None:
        tables: list[Any] = [self, *self.window().findChildren(_StatusTable)]
        for table in tables:
            table._start = {key: table._status[key] for key in _COUNTS if key in table._status}

    def draw(self, status: dict[str, Any], age_seconds: float) -> None:
        self._status = status
        self.button.setVisible("right" in status)
        # The frames that are being lost would be counted after the reset.
        self.button.setEnabled(not _have_frames_stopped(status, age_seconds))
        shown = _still_true(_counted_from(self._start, status), age_seconds)
        self.setText(_table(self._title, shown))


class status_label(gr.basic_block):
    """Shows the latest message of a `status` port. Its `widget` goes into the window."""

    def __init__(self, title: str = "Status") -> None:
        super().__init__("status_label", None, None)
        self.on_status(pmt.make_dict())
        self.message_port_register_in(pmt.intern("status"))
        self.set_msg_handler(pmt.intern("status"), self.on_status)
        self.widget = _StatusTable(title)
        repeat(self.widget, self.refresh)
        self.refresh()

    def on_status(self, message: Any) -> None:
        self._latest = (message, time.monotonic())

    def refresh(self) -> None:
        message, came_at = self._latest
        status = pmt.to_python(message)
        self.widget.draw(status if isinstance(status, dict) else {}, time.monotonic() - came_at)
