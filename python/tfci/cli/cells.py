# SPDX-License-Identifier: GPL-3.0-or-later
"""The cells command."""

import math
from typing import Any, Optional

import click

from ..iq.recording import open_recording
from ..radio import FDD, TDD
from ..receiving.cell_list import list_cells
from ..receiving.tuning import Tuning
from . import options
from .air_options import input_options, take_radio_options
from .output import table

_STREAM_SECONDS = 2  # For which `cells` listens to a pipe, a socket or a radio.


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
    tuning, radio = Tuning(freq_offset, ppm), take_radio_options(source, source["path"], False)
    with open_recording(
        **source, radio_options=radio, band=TDD if link == "tdd" else FDD
    ) as recording, table(
        out, "cell,sample,carrier_offset_hz,ec_io_db", as_json, recording.files
    ) as rows:
        seconds = seconds or (_STREAM_SECONDS if recording.is_live else math.inf)
        for number, sample, carrier_hz, ec_io_db in list_cells(recording, link, tuning, seconds):
            rows.row(number, sample, round(carrier_hz), round(ec_io_db, 1))
