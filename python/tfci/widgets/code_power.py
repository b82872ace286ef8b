# SPDX-License-Identifier: GPL-3.0-or-later
"""The power on each of a cell's channelisation codes."""

from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from . import style

import pyqtgraph  # isort: skip  (style has chosen its Qt)

_CODES = 256
_LEAST_DB, _MOST_DB = -40, 10


class code_power_view(gr.basic_block):
    """Shows the latest message of a downlink receiver's `code_power` port as bars."""

    def __init__(self, title: str = "Code-domain power") -> None:
        super().__init__("code_power_view", None, None)
        self._message = pmt.PMT_NIL
        self.message_port_register_in(pmt.intern("code_power"))
        self.set_msg_handler(pmt.intern("code_power"), self.on_powers)
        self.plot = style.new_plot("Channelisation code at SF 256", "Over the pilot (dB)", 200)
        self.bars = pyqtgraph.BarGraphItem(
            x=np.arange(_CODES),
            y0=_LEAST_DB,
            height=np.zeros(_CODES),
            width=1,
            brush=style.BLUE,
            pen=pyqtgraph.mkPen(None),
        )
        self.plot.addItem(self.bars)
        self.plot.setRange(xRange=(-2, _CODES), yRange=(_LEAST_DB, _MOST_DB), padding=0)
        style.set_ticks(self.plot, "bottom", range(0, _CODES + 1, 32))
        style.set_ticks(self.plot, "left", range(_LEAST_DB, _MOST_DB + 1, 10))
        self.widget = style.titled(style.label(title, bold=True), self.plot)
        style.repeat(self.widget, self.refresh)

    def on_powers(self, message: Any) -> None:
        self._message = message

    def refresh(self) -> None:
        message = self._message
        if pmt.is_pair(message) and pmt.is_f32vector(pmt.cdr(message)):
            powers_db = np.nan_to_num(pmt.f32vector_elements(pmt.cdr(message)), nan=_LEAST_DB)
            if len(powers_db) == _CODES:
                self.bars.setOpts(height=np.clip(powers_db, _LEAST_DB, _MOST_DB) - _LEAST_DB)
