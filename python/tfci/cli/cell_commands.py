# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels and broadcast commands."""

import contextlib
import json
import math
import os
from typing import IO, Any, Callable, ContextManager, Iterable, Optional

import click

from .. import plots
from ..broadcasts import blocks, pcap, sib5
from ..files.writing import whole_file
from ..functions import channel_arrays
from ..iq.recording import Recording, open_recording
from ..messages import note
from ..receiving import channel_list
from ..receiving.broadcasts import BroadcastPass
from ..receiving.tuning import Tuning
from . import options
from .air_options import input_options, take_radio_options
from .output import Table, table
from .plot_file import plot_file

_STREAM_SECONDS = 2  # For which `channels` listens to a pipe, a socket or a radio.

_code_option = click.option(
    "--scrambling-code",
    type=options.Integer(),
    help="The cell's primary code to 511, or -1 for the strongest.  [default: every cell]",
)


def _seconds_option(usual: str) -> Callable[[options.Command], options.Command]:
    return click.option(
        "--seconds",
        type=click.FloatRange(0.01, 1e9),
        help=f"Read only this much.  [default: {usual}]",
    )


def _opened(source: dict[str, Any]) -> ContextManager[Recording]:
    radio = take_radio_options(source, source["path"], False)
    return open_recording(**source, radio_options=radio)


@click.command()
@_code_option
@input_options
@_seconds_option(f"all of a file; {_STREAM_SECONDS} of a stream")
@click.option(
    "--plot",
    metavar="FILE",
    help="Draw the first cell's code-domain power, paths and symbols as PNG, SVG or PDF.",
)
@options.table_options
def channels(
    scrambling_code: Optional[int],
    freq_offset: float,
    ppm: float,
    seconds: Optional[float],
    plot: Optional[str],
    out: str,
    as_json: bool,
    **source: Any,
) -> None:
    """List the code channels of the cells in an FDD downlink RECORDING."""
    with plot_file(plot) as figure, _opened(source) as recording, table(
        out, channel_list.COLUMNS, as_json, recording.files
    ) as rows:
        seconds = seconds or (_STREAM_SECONDS if recording.is_live else math.inf)
        found = channel_list.list_channels(
            recording, scrambling_code, Tuning(freq_offset, ppm), seconds
        )
        for row in found.rows():
            rows.row(*row)
        if figure is not None:
            figure.set_size_inches(10, 7)
            plots.draw_channels(figure, channel_arrays(found))


def _write_blocks(
    found: Iterable[blocks.Broadcast], rows: Table, packets: Optional[IO[bytes]]
) -> bool:
    """Returns whether Ctrl-C ended it, which is the usual end of a stream."""
    if packets:
        packets.write(pcap.HEADER)
    try:
        for block in found:
            rows.row(*block.row())
            if packets:
                packets.write(pcap.packets_of(block))
    except KeyboardInterrupt:
        if not rows.started:
            raise
        return True
    return False


@click.command()
@_code_option
@input_options
@_seconds_option("all")
@click.option(
    "--pcap", "capture", metavar="FILE", help="Write the blocks and the joined SIBs for Wireshark."
)
@click.option(
    "--formats",
    metavar="FILE",
    help="Write the transport formats in SIB5 as JSON. It needs tshark.",
)
@options.table_options
def broadcast(
    scrambling_code: Optional[int],
    freq_offset: float,
    ppm: float,
    seconds: Optional[float],
    capture: Optional[str],
    formats: Optional[str],
    out: str,
    as_json: bool,
    **source: Any,
) -> None:
    """Decode the broadcast channel of the cells in an FDD downlink RECORDING."""
    paths = [os.path.realpath(path) for path in (out, capture, formats) if path]
    if len(set(paths)) < len(paths):
        raise click.UsageError("--out, --pcap and --formats must each name another file")
    if formats:
        sib5.check_has_tshark()
    with contextlib.ExitStack() as stack:
        recording = stack.enter_context(_opened(source))
        formats_file = (
            stack.enter_context(whole_file(formats, recording.files)) if formats else None
        )
        run = BroadcastPass(recording, scrambling_code, Tuning(freq_offset, ppm))
        # The rows and the packets stay, even if SIB5 is missing.
        with contextlib.ExitStack() as outputs:
            rows = outputs.enter_context(table(out, blocks.COLUMNS, as_json, recording.files))
            packets = (
                outputs.enter_context(whole_file(capture, recording.files)) if capture else None
            )
            is_interrupted = _write_blocks(run.read(seconds or math.inf), rows, packets)
        note(f"{run.blocks} blocks passed their CRC")
        if formats_file:
            cell, (first, *others) = run.common_channels()
            formats_file.write(json.dumps(first.formats).encode() + b"\n")
            note(f"The formats are for --scrambling-code {cell} {first.options}")
            for other in others:
                note(f"For its other S-CCPCH, give --transport auto {other.options}")
    if is_interrupted:
        raise KeyboardInterrupt
