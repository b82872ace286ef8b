# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmit command."""

import collections
import contextlib
import functools
import itertools
from typing import Any, Iterable, Optional

import click

from .. import tfci_python as tfci
from ..block_traffic import pattern_frames, table_frames
from ..files.block_table import read_block_table
from ..files.read_values import read_word_values
from ..files.source import Source, open_source
from ..files.transport_formats import read_transport_formats
from ..iq.recording import is_stream, open_destination, swapped
from ..iq.soapy import Radio, is_radio
from ..link import Link
from ..messages import note, warn
from ..receiving.link_test import least_pattern_frames
from ..sending import Schedule, baseband, frame_batches, pattern_batches
from ..transport import Transport
from ..word import Word
from . import options
from .air_options import noise_levels, pattern_options, sample_options, take_radio_options
from .code_options import word_options
from .link_options import link_options, sent_word, take_link_options
from .options import is_given, variable_option
from .transport_options import refuse_given, take_transport, transport_options

_SLOTS_A_FRAME = 15
_FRAMES_A_SECOND = 100


def _check_sending(
    link: Link, gap_every: int, pattern: Optional[int], repeat: bool, out: str
) -> None:
    if is_given("gap_every") and not link.gap:
        raise click.UsageError("--gap-every needs --gap")
    gap_end = sum(link.gap)  # Its first slot plus its length, or 0 without a gap.
    if gap_end > _SLOTS_A_FRAME and gap_every == 1:
        raise click.UsageError(
            "this --gap runs into the next frame, so --gap-every must be 2 or more"
        )
    if pattern is not None and (repeat or is_given("file")):
        raise click.UsageError("--pattern takes no FILE and no --repeat")
    if (repeat or pattern == 0) and not is_stream(out):
        endless = "--repeat" if repeat else "--pattern 0"
        raise click.UsageError(
            f"{endless} never ends, so --out must be a pipe, a socket or a radio"
        )


def _block_batches(
    transport: Transport,
    link: Link,
    gap_every: int,
    source: Optional[Source],
    frames: int,
    repeat: bool,
) -> Iterable[Any]:
    """The frames of the table in `source`, or else that many of the pattern."""
    make_sender = functools.partial(tfci.transport_sender, *transport, link.gap, gap_every)
    if source is None:
        return frame_batches(pattern_frames(frames, transport.formats, make_sender))
    blocks = read_block_table(source, transport.formats)
    # A wrong row is refused before anything is sent.
    collections.deque(table_frames(blocks, transport.formats, make_sender), 0)
    return frame_batches(table_frames(blocks, transport.formats, make_sender, repeat))


@click.command()
@click.argument("file", default="-")
@link_options
@transport_options
@click.option(
    "--gap-every",
    metavar="N",
    type=click.IntRange(1, 10**9),
    default=4,
    help="The gap starts in the first frame of every N.",
)
@click.option(
    "--dpdch-sf",
    type=options.Integer(),
    default=0,
    help="Add an uplink DPDCH of random bits; 0 for none.",
)
@click.option(
    "--level",
    type=float,
    default=0,
    help="The channel's power in dB over the P-CPICH's, or over one code of the TDD beacon.",
)
@pattern_options
@click.option(
    "--rate",
    type=float,
    help="Samples a second, from 5e6; in TDD, from 2e6.  [default: 7.68e6; in TDD, 2.56e6; or the"
    " nearest that a radio offers]",
)
@sample_options
@variable_option
@click.option(
    "--repeat", is_flag=True, help="Send the values over and over, to a pipe, a socket or a radio."
)
@click.option(
    "-o",
    "--out",
    metavar="FILE",
    required=True,
    help="SigMF, WAV, raw, -, a ZeroMQ address, or a radio as soapy:driver=NAME.",
)
@word_options
def transmit(
    word: Word,
    file: str,
    gap_every: int,
    dpdch_sf: int,
    level: float,
    pattern: Optional[int],
    ebn0: Optional[list[float]],
    rate: Optional[float],
    repeat: bool,
    variable: Optional[str],
    out: str,
    **given: Any,
) -> None:
    """Turn the values or blocks in a text FILE, or the link test's pattern, into baseband."""
    (name, prune), settings = take_transport(given), take_link_options(given)
    transport, link = None, settings.make(word, 0)
    if name:
        physical = settings._replace(sf=settings.sf or dpdch_sf)
        transport = Transport.on(read_transport_formats(name), physical, prune, gap_every)
        link = transport.air_link(settings, 0)
    if transport or pattern is not None:
        refuse_given(("variable",), "chooses only among files of values")
    if link.is_broadcast:
        refuse_given(("ebn0",), "is that of a TFCI, which the P-CCPCH does not have")
    radio_options = take_radio_options(given, out, True)
    link.transmitter(link.band.usual_rate, dpdch_sf, level)  # It refuses before a radio is opened.
    _check_sending(link, gap_every, pattern, repeat, out)
    word, levels = sent_word(link, word), noise_levels(pattern, ebn0)
    frames = (pattern or 0) * len(levels)
    if transport and len(levels) > 1:
        raise click.UsageError("--transport takes only one level of --ebn0")
    if 0 < frames < (least := least_pattern_frames(word.code.k)) and not transport:
        warn(f"a receiver needs {least} frames to find a pattern of {word.code.k} bits")

    radio = Radio(out, True, rate, radio_options, link.band) if is_radio(out) else None
    if radio:
        rate = radio.settings.rate
    elif rate is None:
        rate = link.band.usual_rate
    block = link.transmitter(rate, dpdch_sf, level)
    block.set_ebn0(levels[0], word.code.k)
    about = f"UMTS {link.title} on scrambling code {link.scrambling_code or 0}, made by gr_tfci"

    count = 0
    with contextlib.ExitStack() as stack:
        source = stack.enter_context(open_source(file)) if pattern is None else None
        batches: Iterable[Any]
        if transport:
            batches = _block_batches(transport, link, gap_every, source, frames, repeat)
        else:
            batches = (
                read_word_values(source, word, variable)
                if source
                else pattern_batches(word.code.k, frames)
            )
            batches = itertools.cycle(batches) if repeat else batches
        write = stack.enter_context(
            radio.sending()
            if radio
            else open_destination(out, given["form"], rate, given["pub_sub"], about, file)
        )
        schedule = Schedule(link.gap, gap_every, levels, pattern)
        with baseband(batches, word, link, block, schedule) as chunks:
            for samples in chunks:
                write(swapped(samples) if given["swap_iq"] else samples)
                count += len(samples)
        if source and not count:
            raise ValueError(f"{source.name} holds no values")
    note(f"{round(count * _FRAMES_A_SECOND / rate)} frames, {count} samples")
