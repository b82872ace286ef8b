# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmit, cells and receive commands."""

import itertools
import math
from typing import Any, Iterable, Iterator, Optional

import click
import numpy as np
from click.core import ParameterSource

from .. import tfci_python as tfci
from . import options
from .code_options import code_options, head_and_steps
from .flowgraph import through
from .iq.recording import Recording, is_stream, open_destination, open_recording, swapped
from .output import Table, note, table
from .read_values import read_values
from .reception import Commentary, Frame, Reception, Tuning, nothing_found
from .source import open_source

_STREAM_SECONDS = 2  # For which `cells` listens to a pipe or a socket.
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
        help="0 or 2 on the uplink.  [default: 0; on the downlink, the first that suits]",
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
    options.variable_option,
    click.option(
        "--timeout",
        type=click.FloatRange(0, 1e6),
        default=10,
        help="Seconds of silence that end a ZeroMQ stream; 0 is never.",
    ),
    click.option(
        "--freq-offset",
        metavar="HZ",
        type=float,
        default=0,
        help="How far the carrier is above the recording's centre, as in -2.5e6.",
    ),
    click.option(
        "--ppm",
        type=click.FloatRange(-1e4, 1e4),
        default=0,
        help="How fast the receiving radio's clock runs, in parts per million.",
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
    head, steps = head_and_steps(context.params["parts"])
    if steps and steps[-1].isdecimal():
        whole_bits = tfci.code(":".join(head + steps[:-1])).n
        if int(steps[-1]) not in (0, whole_bits, frame_bits):
            raise click.UsageError(
                f"--code has length {steps[-1]}, but this frame has {frame_bits} TFCI bits"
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
@code_options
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
            for samples, *_ in outputs:
                write(swapped(samples) if swap_iq else samples)
                count += len(samples)
        if not count:
            raise ValueError(f"{source.name} holds no values")
    note(f"{round(count * 100 / rate)} frames, {count} samples")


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
@_input_options
@click.option(
    "--seconds",
    type=click.FloatRange(0.01, 1e9),
    help=f"Search only this much.  [default: all of a file; {_STREAM_SECONDS} of a stream]",
)
@options.table_options
def cells(
    freq_offset: float, ppm: float, seconds: Optional[float], out: str, as_json: bool, **source: Any
) -> None:
    """List the cells in a downlink RECORDING, strongest first."""
    tuning = Tuning(freq_offset, ppm)
    with open_recording(**source) as recording, table(
        out, "cell,sample,carrier_offset_hz,ec_io_db", as_json, recording.files
    ) as rows:
        finder = tfci.cell_finder(recording.rate, *tuning.arguments(recording))
        seconds = seconds or (_STREAM_SECONDS if recording.is_live else math.inf)
        samples = _search(finder, recording, seconds * recording.rate)
        found = finder.finish()
        if not found:
            raise nothing_found(
                recording, samples, "downlink", None, tuning, finder.measured_rate()
            )
        for number, sample, carrier_hz, ec_io_db in found:
            carrier_hz -= tuning.oscillator_hz(recording)
            rows.row(number, recording.first_sample + sample, round(carrier_hz), round(ec_io_db, 1))


def _write_rows(
    rows: Table, frames: Iterable[Frame], decoder: tfci.decoder, details: bool, error_hz: float
) -> tuple[int, int]:
    """Returns how many there were, and how many were valid. `error_hz` is the radio's own."""
    count = valid = 0
    for frame in frames:
        (value,), (confidence,), (is_valid,) = decoder.decode(frame.soft)
        row: list[float] = [frame.cell, frame.number, frame.sample]
        row += [int(value), round(float(confidence), 4), int(is_valid)]
        if details:
            row += [round(frame.snr_db, 1), round(frame.carrier_offset_hz - error_hz)]
        rows.row(*row)
        count, valid = count + 1, valid + int(is_valid)
    return count, valid


@click.command()
@_link_options
@_input_options
@click.option("--frames", type=click.IntRange(1, 2**62), help="Stop after this many.")
@click.option("--details", is_flag=True, help="Add the columns snr_db and carrier_offset_hz.")
@options.allowed_option
@options.false_alarm_option
@options.table_options
@code_options
def receive(
    code: tfci.code,
    link: str,
    scrambling_code: Optional[int],
    slot_format: Optional[int],
    offset: Optional[int],
    frames: Optional[int],
    details: bool,
    allowed: Optional[list[int]],
    false_alarm: Optional[float],
    out: str,
    as_json: bool,
    **source: Any,
) -> None:
    """Read each frame's TFCI from a RECORDING: a file, - or a ZeroMQ address."""
    tuning = Tuning(source.pop("freq_offset"), source.pop("ppm"))
    offset = None if offset == -1 else offset
    channel = _channel(
        source.pop("channel"),
        source.pop("sf"),
        source.pop("ovsf"),
        -1 if offset is None else offset,
    )
    if link == "uplink" and scrambling_code is None:
        raise click.UsageError("--link uplink needs --scrambling-code")
    code = _check_link(link, code, 30 if link == "uplink" else channel.frame_bits())
    decoder = tfci.decoder(code, allowed, false_alarm)
    columns = "cell,frame,sample,tfci,confidence,valid" + ",snr_db,carrier_offset_hz" * details
    checks = "--slot-format" if link == "uplink" else "--channel, --sf, --ovsf, --offset"
    checks += ", --code and --bits"

    with open_recording(**source) as recording, table(
        out, columns, as_json, recording.files, open_ended=True
    ) as rows:
        number = -1 if scrambling_code is None else scrambling_code
        ending = (recording.is_live, *tuning.arguments(recording))
        block: Any
        if link == "uplink":
            block = tfci.uplink_receiver_cf(recording.rate, number, slot_format or 0, *ending)
        else:
            block = tfci.downlink_receiver_cf(recording.rate, number, channel, *ending)
        block.set_tfci_code(code)
        commentary = Commentary(recording, number == -1, offset)
        reception = Reception(recording, block, commentary)
        with reception.frames() as received:
            error_hz = tuning.oscillator_hz(recording)
            wanted = itertools.islice(received, frames)
            count, valid = _write_rows(rows, wanted, decoder, details, error_hz)

        withheld, rate = commentary.status.get("withheld"), commentary.status.get("measured_rate")
        if not count and withheld and not rate:
            raise ValueError(
                f"{recording.name}: the pilot was found, but none of its {withheld} frames had a"
                f" TFCI that is beyond doubt. Check {checks}."
            )
        if not count:
            raise nothing_found(
                recording, reception.samples_read, link, scrambling_code, tuning, rate
            )
    note(f"{count} frames, {valid} valid" + f", {withheld} more withheld" * bool(withheld))
    if not valid:
        note(f"The pilot was found, but no TFCI. The channel may be silent; check {checks}.")
