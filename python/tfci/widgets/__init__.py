# SPDX-License-Identifier: GPL-3.0-or-later
"""Qt displays for GNU Radio Companion, in type that a hall can read.

Each has a `widget`, which goes into the window.
"""

from .code_power import code_power_view
from .curves import rate_curves
from .decoder import decoder_view
from .layouts import matrix_view, split_view, tti_view
from .meter import rate_meter
from .note import lecture_note
from .probabilities import probability_view
from .signals import constellation_view, spectrum_view
from .status import status_label

__all__ = [
    "code_power_view",
    "constellation_view",
    "decoder_view",
    "lecture_note",
    "matrix_view",
    "probability_view",
    "rate_curves",
    "rate_meter",
    "spectrum_view",
    "split_view",
    "status_label",
    "tti_view",
]
