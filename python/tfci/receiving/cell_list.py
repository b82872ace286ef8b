# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists the cells in a recording."""

from typing import NamedTuple

from .. import tfci_python as tfci
from ..iq.recording import Recording, unbroken_pieces
from .advice import nothing_found
from .tuning import Tuning


class Cell(NamedTuple):
    cell: int
    sample: int
    carrier_offset_hz: float
    ec_io_db: float


def list_cells(recording: Recording, link: str, tuning: Tuning, seconds: float) -> list[Cell]:
    """The cells, strongest first. If there is none, a ValueError says what to check."""
    finder = tfci.cell_finder(recording.rate, *tuning.arguments(recording), link)
    samples = 0
    for piece, lost_seconds in unbroken_pieces(recording, seconds * recording.rate):
        finder.push(piece)
        samples += len(piece)
        if lost_seconds is not None:
            finder.declare_gap(lost_seconds)
    found = finder.finish()
    if not found:
        raise nothing_found(recording, samples, link, None, tuning, finder.measured_rate())
    error_hz = tuning.oscillator_hz(recording)
    return [
        Cell(number, recording.first_sample + sample, carrier_hz - error_hz, ec_io_db)
        for number, sample, carrier_hz, ec_io_db in found
    ]
