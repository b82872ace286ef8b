# SPDX-License-Identifier: GPL-3.0-or-later
"""Qt widgets for GNU Radio Companion."""

import html
from typing import Any

import pmt
from gnuradio import gr
from PyQt5 import QtCore, QtWidgets

_REFRESH_MS = 200
_LEAST_PIXELS = (300, 210)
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
    "wer": ("Word error rate", "{:.2g}"),
}


def _table(title: str, status: dict[str, Any]) -> str:
    rows = [f"<tr><th colspan=2 align=left>{html.escape(title)}</th></tr>"]
    for key, (label, form) in _ROWS.items():
        if key in status:
            value = ("no", "yes")[status[key]] if type(status[key]) is bool else status[key]
            text = form.format(value) if isinstance(value, (int, float)) else str(value)
            rows.append(f"<tr><td>{label}&emsp;</td><td>{html.escape(text)}</td></tr>")
    if len(rows) == 1:
        rows.append("<tr><td>Nothing has come yet.</td></tr>")
    return f"<table>{''.join(rows)}</table>"


class status_label(gr.basic_block):
    """Shows the latest message of a `status` port. Its `widget` goes into the window."""

    def __init__(self, title: str = "Status") -> None:
        super().__init__("status_label", None, None)
        self._title, self._message = title, pmt.make_dict()
        self.message_port_register_in(pmt.intern("status"))
        self.set_msg_handler(pmt.intern("status"), self.on_status)
        self.widget = QtWidgets.QLabel()
        self.widget.setAlignment(QtCore.Qt.AlignmentFlag.AlignTop)
        self.widget.setStyleSheet("font-size: 14pt")
        self.widget.setMinimumSize(*_LEAST_PIXELS)  # The window opens before the rows come.
        # Only Qt's own thread may touch the label.
        timer = QtCore.QTimer(self.widget)
        timer.timeout.connect(self.refresh)
        timer.start(_REFRESH_MS)
        self.refresh()

    def on_status(self, message: Any) -> None:
        self._message = message

    def refresh(self) -> None:
        status = pmt.to_python(self._message)
        self.widget.setText(_table(self._title, status if isinstance(status, dict) else {}))
