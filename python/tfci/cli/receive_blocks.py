# SPDX-License-Identifier: GPL-3.0-or-later
"""The part of the receive command that prints transport blocks."""

import itertools
from typing import Iterable, Iterator, Optional

from .. import tfci_python as tfci
from ..files.block_table import as_cell, as_hexadecimal
from ..messages import note, warn
from ..receiving.blocks import PatternCount, received_blocks
from ..receiving.reception import Frame, Reception
from .output import Table
from .transport_options import Transport

COLUMNS = "cell,frame,tfci,channel,block,bits,crc,data"


class BlockWriter:
    """Writes a row for each block, and keeps the counts for the summary."""

    def __init__(self, transport: Transport, has_pattern: bool, as_json: bool) -> None:
        self._transport, self._as_json = transport, as_json
        self._receiver = tfci.transport_receiver(*transport)
        self._pattern = PatternCount(transport.formats) if has_pattern else None
        self.frames = self._blocks = self._checked = self._passed = 0

    def _counted(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        for frame in frames:
            self.frames += 1
            yield frame

    def write(self, rows: Table, reception: Reception, most_frames: Optional[int]) -> None:
        is_broadcast = self._transport.link.channel == "p-ccpch"
        with reception.frames() as received:
            frames = self._counted(itertools.islice(received, most_frames))
            watched = self._pattern.watch(frames) if self._pattern else frames
            for cell, block in received_blocks(watched, self._receiver, is_broadcast):
                name = block.channel if self._as_json else as_cell(block.channel)
                crc = None if block.crc is None else int(block.crc)
                value = None if is_broadcast else block.tfci
                size, data = len(block.bits), as_hexadecimal(block.bits)
                rows.row(cell, block.frame, value, name, block.block, size, crc, data)
                self._blocks += 1
                self._checked += crc is not None
                self._passed += crc or 0
                if self._pattern:
                    self._pattern.push(block)

    @property
    def summary(self) -> str:
        unchecked = self._blocks - self._checked
        rest = f", {unchecked} have none" if unchecked else ""
        return f"{self._blocks} blocks, {self._passed} passed their CRC{rest}"

    @property
    def has_some_failures(self) -> bool:
        return 0 < self._passed < self._checked

    def conclude(self, settings_to_check: str) -> None:
        """Says what may be wrong, and gives the pattern's error rates."""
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
