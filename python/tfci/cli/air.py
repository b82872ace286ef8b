# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmit, cells and receive commands."""

import itertools
from typing import Any, Iterator, Optional

import click
import numpy as np
from click.core import ParameterSource

from .. import tfci_python as tfci
from . import options
from .flowgraph import through
from .iq.recording import is_stream, open_destination, open_recording, swapped
from .output import note, table
from .read_values import read_values
from .reception import Reception, nothing_found
from .source import open_source

_SEARCH_PIECES = 20  # Of 0.1 s.
_ONE_LINK_ONLY = {
    "uplink": ("dpdch_sf",),
    "downlink": ("channel", "sf", "ovsf", "offset", "level"),
}

_link_options = options.together(
    click.option("--link", type=click.Choice(["uplink", "downlink"]), default="downlink"),
    click.option(
        "--scrambling-code",
        type=options.Integer(),
        help="The uplink's long code, or the downlink's primary code from 0 to 511.",
    ),
    click.option(
        "--channel",
        type=click.Choice(["s-ccpch", "dpch"], case_sensitive=False),
        help="The downlink channel.  [default: s-ccpch; dpch at --sf 512]",
    ),
    click.option("--sf", type=options.Integer(), default=64, help="Its spreading factor."),
    click.option("--ovsf", type=options.Integer(), default=1, help="Its channelisation code."),
    click.option(
        "--offset",
        type=options.Integer(),
        help="Its frame offset, in 256 chips.  [default: 0 to transmit; a search to receive]",
    ),
    click.option(
        "--slot-format",
        type=options.Integer(),
        help="0 or 2 on the uplink.  [default: the first that suits]",
    ),
)
_sample_options = options.together(
    click.option(
        "--format",
        "form",
        metavar="TYPE",
        help="cf32, ci16, ci8 or cu8; add _be for big-endian.  [default: by the file]",
    ),
    click.option("--swap-iq", is_flag=True, help="Exchange I and Q."),
    click.option("--pub-sub", is_flag=True, help="Use ZeroMQ's PUB and SUB, not PUSH and PULL."),
)
_input_options = options.together(
    click.argument("path", metavar="RECORDING"),
    click.option(
        "--rate", type=float, help="Samples a second, as in 7.68e6.  [default: by the file]"
    ),
    _sample_options,
    click.option(
        "--timeout",
        type=click.FloatRange(0, 1e6),
        default=10,
        help="Seconds of silence that end a ZeroMQ stream; 0 is never.",
    ),
)


def _check_link(link: str, code: tfci.code, frame_bits: int) -> tfci.code:
    """Refuses the other link's options, and returns the code at the frame's length."""
    context = click.get_current_context()
    other = "uplink" if link == "downlink" else "downlink"
    for name in _ONE_LINK_ONLY[other]:
        if context.get_parameter_source(name) == ParameterSource.COMMANDLINE:
            raise click.UsageError(f"--{name.replace('_', '-')} needs --link {other}")
    if context.params["length"] not in (0, frame_bits):
        raise click.UsageError(
            f"--length is {context.params['length']}, but this frame has {frame_bits} TFCI bits"
        )
    return code.resized(frame_bits)


def _channel(
    channel: Optional[str], sf: int, ovsf: int, offset: Optional[int]
) -> tfci.downlink_channel:
    return tfci.downlink_channel(
        channel or ("dpch" if sf == 512 else "s-ccpch"), sf, ovsf, offset or 0
    )


@click.command()
@click.argument("file", default="-")
@_link_options
@click.option(
    "--dpdch-sf",
    type=options.Integer(),
    default=0,
    help="Add an uplink DPDCH of random bits; 0 for none.",
)
@click.option(
    "--level", type=float, default=0, help="The downlink channel's power over the P-CPICH's, in dB."
)
@click.option("--rate", type=float, default="7.68e6", help="Samples a second, from 5e6.")
@_sample_options
@click.option(
    "--repeat", is_flag=True, help="Send the values over and over, to a pipe or a socket."
)
@click.option(
    "-o", "--out", metavar="FILE", required=True, help="SigMF, WAV, raw, - or a ZeroMQ address."
)
@options.code_options
def transmit(
    code: tfci.code,
    file: str,
    link: str,
    scrambling_code: Optional[int],
    slot_format: Optional[int],
    dpdch_sf: int,
    level: float,
    rate: float,
    form: Optional[str],
    swap_iq: bool,
    pub_sub: bool,
    repeat: bool,
    out: str,
    **channel: Any,
) -> None:
    """Turn the values in a text FILE into baseband, one a frame."""
    number = scrambling_code or 0
    block: Any
    if link == "uplink":
        block = tfci.uplink_transmitter_bc(rate, number, slot_format or 0, dpdch_sf)
    else:
        block = tfci.downlink_transmitter_bc(
            rate, number, _channel(**channel), -1 if slot_format is None else slot_format, level
        )
    code = _check_link(link, code, block.frame_bits())
    if repeat and not is_stream(out):
        raise click.UsageError("--repeat never ends, so --out must be a pipe or a socket")

    count = 0
    about = f"UMTS FDD {link} on scrambling code {number}, made by gr_tfci"
    with open_source(file) as source, open_destination(
        out, form, rate, pub_sub, about, file
    ) as write:
        bits: Iterator[Any] = (
            code.encode(values).ravel() for values in read_values(source, code.k)
        )
        with through(
            itertools.cycle(bits) if repeat else bits, block, (np.uint8, np.complex64)
        ) as outputs:
            for samples, _ in outputs:
                write(swapped(samples) if swap_iq else samples)
                count += len(samples)
        if not count:
            raise ValueError(f"{source.name} holds no values")
    note(f"{round(count * 100 / rate)} frames, {count} samples")


@click.command()
@_input_options
@options.table_options
def cells(out: str, as_json: bool, **source: Any) -> None:
    """List the cells in a downlink RECORDING, strongest first."""
    with open_recording(**source) as recording:
        with table(
            out, "cell,sample,carrier_offset_hz,ec_io_db", as_json, recording.file or "-"
        ) as rows:
            first = 0
            for piece in itertools.islice(
                recording.pieces(int(recording.rate / 10)), _SEARCH_PIECES
            ):
                found = tfci.find_cells(piece, recording.rate)
                for number, sample, carrier_hz, ec_io_db in found:
                    rows.row(number, first + sample, round(carrier_hz), round(ec_io_db, 1))
                if found:
                    return
                first += len(piece)
            raise nothing_found(recording, first, "downlink", None)


@click.command()
@_link_options
@_input_options
@click.option("--frames", type=click.IntRange(1, 2**62), help="Stop after this many.")
@options.allowed_option
@options.false_alarm_option
@options.table_options
@options.code_options
def receive(
    code: tfci.code,
    link: str,
    scrambling_code: Optional[int],
    slot_format: Optional[int],
    frames: Optional[int],
    allowed: Optional[list[int]],
    false_alarm: Optional[float],
    out: str,
    as_json: bool,
    **source: Any,
) -> None:
    """Read each frame's TFCI from a RECORDING: SigMF, WAV, raw, - or a ZeroMQ address."""
    search_offset = link == "downlink" and source["offset"] is None
    channel = _channel(*(source.pop(key) for key in ("channel", "sf", "ovsf", "offset")))
    if link == "uplink" and scrambling_code is None:
        raise click.UsageError("--link uplink needs --scrambling-code")
    code = _check_link(link, code, 30 if link == "uplink" else channel.frame_bits())
    decoder = tfci.decoder(code, allowed, false_alarm)

    count = valid = 0
    with Reception(source, link, scrambling_code, slot_format or 0) as reception:
        with table(
            out,
            "cell,frame,sample,tfci,confidence,valid",
            as_json,
            reception.recording.file or "-",
            open_ended=True,
        ) as rows:
            if search_offset:
                channel = reception.find_offset(channel, code)
            with reception.frames(channel) as received:
                for frame in itertools.islice(received, frames):
                    (value,), (confidence,), (is_valid,) = decoder.decode(frame.soft)
                    rows.row(
                        frame.cell,
                        frame.number,
                        frame.sample,
                        int(value),
                        round(float(confidence), 4),
                        int(is_valid),
                    )
                    count, valid = count + 1, valid + int(is_valid)
    note(f"{count} frames, {valid} valid")
    if not valid:
        channel_options = (
            "--slot-format" if link == "uplink" else "--channel, --sf, --ovsf and --offset"
        )
        note(
            f"The pilot was found, but no TFCI. The channel may be silent; check {channel_options}."
        )
