# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver's or a pattern checker's status, as a table."""

import html
from typing import Any

import pmt
from gnuradio import gr
from PyQt5 import QtCore, QtWidgets

from .style import WIDE_SPACE, font, repeat, two_digits

_LEAST_PIXELS = (290, 200)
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


class status_label(gr.basic_block):
    """Shows the latest message of a `status` port. Its `widget` goes into the window."""

    def __init__(self, title: str = "Status") -> None:
        super().__init__("status_label", None, None)
        self._title, self._message = title, pmt.make_dict()
        self.message_port_register_in(pmt.intern("status"))
        self.set_msg_handler(pmt.intern("status"), self.on_status)
        self.widget = QtWidgets.QLabel()
        self.widget.setAlignment(QtCore.Qt.AlignmentFlag.AlignTop)
        self.widget.setFont(font())
        self.widget.setMinimumSize(*_LEAST_PIXELS)  # The window opens before the rows come.
        repeat(self.widget, self.refresh)
        self.refresh()

    def on_status(self, message: Any) -> None:
        self._message = message

    def refresh(self) -> None:
        status = pmt.to_python(self._message)
        self.widget.setText(_table(self._title, status if isinstance(status, dict) else {}))
