# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a recording's transport blocks, in formats that are given or that the cell broadcasts."""

import contextlib
import itertools
import json
from typing import Any, Callable, ContextManager, Generator, Iterable, Iterator, Optional, Union

from .. import tfci_python as tfci
from ..broadcasts.sib5 import check_has_tshark
from ..files.block_table import as_hexadecimal
from ..files.transport_formats import read_transport_formats
from ..iq.recording import Recording
from ..iq.replay import Replay
from ..link import LinkOptions
from ..messages import note, warn
from ..transport import Transport
from .blocks import PatternCount, received_blocks
from .broadcasts import BroadcastPass
from .reception import Frame, Reception
from .tuning import Tuning

COLUMNS = "cell,frame,tfci,channel,block,bits,crc,data"

Opener = Callable[[], ContextManager[Recording]]


def _announced(
    recording: Recording, options: LinkOptions, tuning: Tuning
) -> tuple[Transport, LinkOptions]:
    """The first S-CCPCH in the cell's SIB5 that suits the options."""
    broadcast = BroadcastPass(
        recording, -1 if options.scrambling_code is None else options.scrambling_code, tuning
    )
    broadcast.read_to_sib5()
    cell, channels = broadcast.common_channels()
    names = ("sf", "ovsf", "offset", "slot_format")
    for channel in channels:
        if all(getattr(options, name) in (None, getattr(channel, name)) for name in names):
            note(f"The SIB5 of cell {cell} gives the formats of an S-CCPCH ({channel.options})")
            options = LinkOptions("downlink", cell, "s-ccpch", *channel[:4])
            return (
                Transport.on(tfci.transport_formats(json.dumps(channel.formats)), options),
                options,
            )
    listed = "; ".join(channel.options for channel in channels)
    raise ValueError(f"the SIB5 of cell {cell} has no such S-CCPCH, but only {listed}")


@contextlib.contextmanager
def with_formats(
    opener: Opener,
    formats: Union[str, tfci.transport_formats],
    options: LinkOptions,
    tuning: Tuning,
    prune: str,
) -> Iterator[tuple[Recording, Transport, LinkOptions]]:
    """Opens a recording, with its formats and the link's options.

    For "auto", a file is then read from its start, and a stream from a second before its SIB5.
    """
    if not (isinstance(formats, str) and formats.lower() == "auto"):
        transport = Transport.on(
            read_transport_formats(formats) if isinstance(formats, str) else formats, options, prune
        )
        transport.air_link(options, -1)  # It refuses before a radio is opened.
        with opener() as recording:
            yield recording, transport, options
        return
    if options.link != "downlink" or options.gap or options.channel not in (None, "s-ccpch"):
        raise ValueError("--transport auto reads only a downlink's S-CCPCH")
    check_has_tshark()
    with opener() as recording:
        if recording.is_live:
            replay = Replay(recording)
            found = _announced(replay.recording(), options, tuning)
            rest = replay.recording()
            replay.stop_keeping()
            yield (rest, *found)
            return
        found = _announced(recording, options, tuning)
    with opener() as recording:
        yield (recording, *found)


class BlockReception:
    """Gives a row for each block, and keeps the counts for the summary."""

    def __init__(
        self,
        recording: Recording,
        transport: Transport,
        options: LinkOptions,
        tuning: Tuning,
        keeps_doubtful: bool,
        has_pattern: bool = False,
    ) -> None:
        self._link = transport.air_link(options, -1)
        words = tfci.code("fdd", 10, self._link.frame_bits)
        self.reception = Reception(recording, self._link, tuning, words, keeps_doubtful)
        self._receiver = tfci.transport_receiver(*transport)
        self._pattern = PatternCount(transport.formats) if has_pattern else None
        self.frames = self._blocks = self._checked = self._passed = 0

    def _counted(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        for frame in frames:
            self.frames += 1
            yield frame

    def rows(self, most_frames: Optional[int]) -> Generator[list[Any], None, None]:
        """Close it, so that its flowgraph stops."""
        is_broadcast = self._link.is_broadcast
        with self.reception.frames() as received:
            frames = self._counted(itertools.islice(received, most_frames))
            watched = self._pattern.watch(frames) if self._pattern else frames
            for cell, block in received_blocks(watched, self._receiver, is_broadcast):
                crc = None if block.crc is None else int(block.crc)
                self._blocks += 1
                self._checked += crc is not None
                self._passed += crc or 0
                if self._pattern:
                    self._pattern.push(block)
                value = None if is_broadcast else block.tfci
                size, data = len(block.bits), as_hexadecimal(block.bits)
                yield [cell, block.frame, value, block.channel, block.block, size, crc, data]
        if not self.frames:
            raise self.reception.no_frames()

    @property
    def summary(self) -> str:
        unchecked = self._blocks - self._checked
        rest = f", {unchecked} have none" if unchecked else ""
        return f"{self._blocks} blocks, {self._passed} passed their CRC{rest}"

    def conclude(self) -> None:
        """Says what may be wrong, and gives the pattern's error rates."""
        own = "" if self._link.name == "uplink" else ", --channel, --sf, --ovsf, --offset"
        settings_to_check = f"--transport{own} and --slot-format" + (
            ", and --prune" if self._link.gap else ""
        )
        if self._link.gap and 0 < self._passed < self._checked:
            note("If the blocks fail only where there is a gap, check --prune.")
        if not self._passed and (self._checked or not self._blocks):
            idle = "" if self._blocks else " The channel may also be idle."
            note(
                f"No block passed its CRC, so the formats may be wrong;"
                f" check {settings_to_check}.{idle}"
            )
        if guessed := self._receiver.guessed_blocks():
            warn(
                f"{guessed} blocks do not show where TTIs start, so their frames are a guess, and"
                " so are their data if they have no CRC"
            )
        if not self._pattern:
            return
        if (sent := self._pattern.sent()) is None:
            raise ValueError(f"the pattern of these formats is not in the {self.frames} frames")
        for name, blocks in sent.items():
            if blocks:
                point = tfci.measured_point(0, blocks, blocks - self._pattern.right[name])
                note(
                    f"{name}: {point.errors} of {blocks} blocks wrong or lost, a block error rate"
                    f" of {point.wer:.3g} ({point.low:.2g} to {point.high:.2g})"
                )
