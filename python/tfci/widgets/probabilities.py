# SPDX-License-Identifier: GPL-3.0-or-later
"""How sure a decoder is of its words, as a histogram."""

import numpy as np
from gnuradio import blocks, gr
import pyqtgraph

from . import style

_WORDS, _BINS = 4096, 20


class probability_view(gr.hier_block2):
    """Shows how the probabilities of the latest 4096 words are shared out, from 0 to 1."""

    def __init__(self, title: str = "How sure the decoder is") -> None:
        super().__init__(
            "probability_view", gr.io_signature(1, 1, gr.sizeof_float), gr.io_signature(0, 0, 0)
        )
        self._probe = blocks.probe_signal_vf(_WORDS)
        self.connect(self, blocks.stream_to_vector(gr.sizeof_float, _WORDS), self._probe)
        plot = style.new_plot("Probability of being right", "Share of the words (%)", 180)
        plot.setRange(xRange=(0, 1), yRange=(0, 100), padding=0)
        style.set_ticks(plot, "left", range(0, 101, 25))
        style.set_ticks(plot, "bottom", np.arange(6) / 5)
        self.bars = pyqtgraph.BarGraphItem(
            x0=np.arange(_BINS) / _BINS, width=1 / _BINS, height=0, brush=style.BLUE, pen="white"
        )
        plot.addItem(self.bars)
        self._name, self.title = title, style.label(title, bold=True)
        self.widget = style.titled(self.title, plot)
        style.repeat(self.widget, self.refresh)

    def refresh(self) -> None:
        if style.has_data(self._probe):
            counts, _ = np.histogram(self._probe.level(), _BINS, (0, 1))
            self.bars.setOpts(height=100 * counts / _WORDS)
            fault = "" if counts.sum() == _WORDS else ": some inputs are no probabilities"
            self.title.setText(self._name + fault)
