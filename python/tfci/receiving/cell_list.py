# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists the cells in a recording."""

from typing import NamedTuple

from .. import tfci_python as tfci
from ..iq.recording import Recording
from .advice import nothing_found
from .tuning import Tuning


class Cell(NamedTuple):
    cell: int
    sample: int
    carrier_offset_hz: float
    ec_io_db: float


def _feed(finder: tfci.cell_finder, recording: Recording, most_samples: float) -> int:
    """Gives the finder the recording with its discontinuities. Returns its count of samples."""
    discontinuities, declared, count = recording.discontinuities, 0, 0
    for chunk in recording.chunks:
        chunk = chunk[: int(min(len(chunk), most_samples - count))]
        while declared < len(discontinuities):
            sample, lost_samples = discontinuities[declared]
            if sample >= count + len(chunk):
                break  # It lies in a later chunk.
            declared += 1
            finder.push(chunk[: sample - count])
            finder.declare_gap(lost_samples / recording.rate)
            chunk, count = chunk[sample - count :], sample
        finder.push(chunk)
        count += len(chunk)
        if count + 1 > most_samples:
            break
    return count


def list_cells(recording: Recording, link: str, tuning: Tuning, seconds: float) -> list[Cell]:
    """The cells, strongest first. If there is none, a ValueError says what to check."""
    finder = tfci.cell_finder(recording.rate, *tuning.arguments(recording), link)
    samples = _feed(finder, recording, seconds * recording.rate)
    found = finder.finish()
    if not found:
        raise nothing_found(recording, samples, link, None, tuning, finder.measured_rate())
    error_hz = tuning.oscillator_hz(recording)
    return [
        Cell(number, recording.first_sample + sample, carrier_hz - error_hz, ec_io_db)
        for number, sample, carrier_hz, ec_io_db in found
    ]
