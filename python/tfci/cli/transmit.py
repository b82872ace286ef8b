# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmit command."""

import collections
import contextlib
import itertools
from typing import Any, Iterable, Iterator, NamedTuple, Optional

import click
import numpy as np
import pmt
from numpy.typing import NDArray

from .. import tfci_python as tfci
from ..files.read_values import read_word_values
from ..files.source import open_source
from ..flowgraph import Tag, through
from ..iq.recording import is_stream, open_destination, swapped
from ..iq.soapy import Radio, RadioOptions, is_radio
from ..link import Link, take_link
from ..receiving.link_test import least_pattern_frames
from ..word import Word
from . import options
from .air_options import link_options, noise_levels, pattern_options, sample_options
from .code_options import word_options
from .options import is_given
from .output import note, warn

_BATCH_FRAMES = 256


def _pattern(bits: int, frames: int) -> Iterator[NDArray[np.int16]]:
    """Endless for 0 frames."""
    for first in range(0, frames or 2**63, _BATCH_FRAMES):
        yield tfci.pattern_values(bits, min(_BATCH_FRAMES, (frames or 2**63) - first), first)


class _Schedule(NamedTuple):
    """Which frames are compressed, and where the noise changes."""

    gap: tuple[int, ...]
    gap_every: int
    levels: list[Optional[float]]
    level_frames: Optional[int]

    def tags_of(self, frame: int) -> Iterator[tuple[str, Any]]:
        if self.gap and frame % self.gap_every == 0:
            yield "tfci_gap", pmt.to_pmt(self.gap)
        if self.level_frames and frame % self.level_frames == 0:
            yield "tfci_ebn0", pmt.to_pmt(self.levels[frame // self.level_frames])


def _tagged_bits(
    batches: Iterable[NDArray[Any]], word: Word, schedule: _Schedule, tags: collections.deque[Tag]
) -> Iterator[NDArray[np.uint8]]:
    first = 0
    for values in batches:
        for frame in range(first, first + len(values)):
            tags.extend((frame * word.code.n, *tag) for tag in schedule.tags_of(frame))
        first += len(values)
        yield word.code.encode(values).ravel()


def _check_sending(
    link: Link, gap_every: int, pattern: Optional[int], repeat: bool, out: str
) -> None:
    if is_given("gap_every") and not link.gap:
        raise click.UsageError("--gap-every needs --gap")
    if sum(link.gap) > 15 and gap_every == 1:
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


@click.command()
@click.argument("file", default="-")
@link_options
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
    out: str,
    **given: Any,
) -> None:
    """Turn the values in a text FILE, or the link test's pattern, into baseband, one a frame."""
    link, radio_options = take_link(given, word, 0), RadioOptions.take(given, out, True)
    link.transmitter(link.band.usual_rate, dpdch_sf, level)  # It refuses before a radio is opened.
    _check_sending(link, gap_every, pattern, repeat, out)
    word, levels = link.sent_word(word), noise_levels(pattern, ebn0)
    frames = (pattern or 0) * len(levels)
    if 0 < frames < (least := least_pattern_frames(word.code.k)):
        warn(f"a receiver needs {least} frames to find a pattern of {word.code.k} bits")

    radio = Radio(out, True, rate, radio_options, link.band) if is_radio(out) else None
    rate = radio.settings.rate if radio else link.band.usual_rate if rate is None else rate
    block = link.transmitter(rate, dpdch_sf, level)
    block.set_ebn0(levels[0], word.code.k)
    mapper = [tfci.frame_mapper_bb(link.frame_bits, link.name)] if link.gap else []
    about = f"UMTS {link.title} on scrambling code {link.scrambling_code or 0}, made by gr_tfci"

    count = 0
    tags: collections.deque[Tag] = collections.deque()
    with contextlib.ExitStack() as stack:
        if pattern is None:
            source = stack.enter_context(open_source(file))
            batches = read_word_values(source, word)
        else:
            batches = _pattern(word.code.k, frames)
        write = stack.enter_context(
            radio.sending()
            if radio
            else open_destination(out, given["form"], rate, given["pub_sub"], about, file)
        )
        schedule = _Schedule(link.gap, gap_every, levels, pattern)
        bits = _tagged_bits(itertools.cycle(batches) if repeat else batches, word, schedule, tags)
        with through(bits, [*mapper, block], (np.uint8, np.complex64), tags) as outputs:
            for samples, *_ in outputs:
                write(swapped(samples) if given["swap_iq"] else samples)
                count += len(samples)
        if not count:
            raise ValueError(f"{source.name} holds no values")
    note(f"{round(count * 100 / rate)} frames, {count} samples")
