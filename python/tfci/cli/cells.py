# SPDX-License-Identifier: GPL-3.0-or-later
"""The cells command."""

import math
from typing import Any, Optional

import click

from .. import tfci_python as tfci
from ..iq.recording import Recording, open_recording
from ..iq.soapy import RadioOptions
from ..radio import FDD, TDD
from ..receiving.reception import Tuning, nothing_found
from . import options
from .air_options import input_options
from .output import table

_STREAM_SECONDS = 2  # For which `cells` listens to a pipe, a socket or a radio.


def _search(finder: tfci.cell_finder, recording: Recording, most_samples: float) -> int:
    """Gives the finder the recording and its gaps, and returns how many samples that was."""
    gaps, next_gap, count = recording.gaps, 0, 0
    for chunk in recording.chunks:
        chunk = chunk[: int(min(len(chunk), most_samples - count))]
        while next_gap < len(gaps) and gaps[next_gap].sample < count + len(chunk):
            sample, lost_samples = gaps[next_gap]
            next_gap += 1
            finder.push(chunk[: sample - count])
            finder.declare_gap(lost_samples / recording.rate)
            chunk, count = chunk[sample - count :], sample
        finder.push(chunk)
        count += len(chunk)
        if count + 1 > most_samples:
            break
    return count


@click.command()
@click.option(
    "--link",
    type=click.Choice(["downlink", "tdd"]),
    default="downlink",
    help="FDD's downlink, or 1.28 Mcps TDD.",
)
@input_options
@click.option(
    "--seconds",
    type=click.FloatRange(0.01, 1e9),
    help=f"Search only this much.  [default: all of a file; {_STREAM_SECONDS} of a stream]",
)
@options.table_options
def cells(
    link: str,
    freq_offset: float,
    ppm: float,
    seconds: Optional[float],
    out: str,
    as_json: bool,
    **source: Any,
) -> None:
    """List the cells in a downlink RECORDING, strongest first."""
    tuning, radio = Tuning(freq_offset, ppm), RadioOptions.take(source, source["path"], False)
    with open_recording(
        **source, radio_options=radio, band=TDD if link == "tdd" else FDD
    ) as recording, table(
        out, "cell,sample,carrier_offset_hz,ec_io_db", as_json, recording.files
    ) as rows:
        finder = tfci.cell_finder(recording.rate, *tuning.arguments(recording), link)
        seconds = seconds or (_STREAM_SECONDS if recording.is_live else math.inf)
        samples = _search(finder, recording, seconds * recording.rate)
        found = finder.finish()
        if not found:
            raise nothing_found(recording, samples, link, None, tuning, finder.measured_rate())
        for number, sample, carrier_hz, ec_io_db in found:
            carrier_hz -= tuning.oscillator_hz(recording)
            rows.row(number, recording.first_sample + sample, round(carrier_hz), round(ec_io_db, 1))
