# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes cells' broadcast blocks, and reads what they hold."""

from typing import Any, Iterable, Iterator, NamedTuple, Optional

from .. import tfci_python as tfci
from .segments import Bits, Joiner, frame_number, network_of, parts_of

COLUMNS = "cell,frame,sfn,mcc,mnc,holds"
_SFNS, _TTI_FRAMES = 4096, 2
_MOST_FAILURES = 16  # Of so many wrong blocks, one passes its CRC of 16 bits once in 4000.


class Broadcast(NamedTuple):
    cell: int
    frame: int
    sfn: int
    mcc: Optional[str]
    mnc: Optional[str]
    holds: str
    bits: Bits
    joined: dict[str, Bits]  # The system information blocks that this one completes.

    def row(self) -> tuple[Any, ...]:
        return self[:6]


class _Witness:
    """Holds a block that has passed until another bears it out.

    A weak cell gives 50 wrong blocks a second, so one would pass its CRC every 20 minutes.
    """

    def __init__(self) -> None:
        self._lead: Optional[int] = None  # Of the SFN over the frame count.
        self._held: Optional[tfci.transport_block] = None
        self._failures = 0

    @staticmethod
    def _lead_of(block: tfci.transport_block) -> int:
        return (frame_number(block.bits) - block.frame) % _SFNS

    def add(self, block: tfci.transport_block) -> list[tfci.transport_block]:
        if not block.crc:
            self._failures += 1
            return []
        held, self._held, lead = self._held, None, self._lead_of(block)
        if lead == self._lead:
            believed = [block]
        elif held and (self._lead_of(held) == lead or held.frame + _TTI_FRAMES == block.frame):
            believed = [held, block]
        else:
            self._held = block
            return []
        self._lead, self._failures = lead, 0
        return believed

    def finish(self) -> list[tfci.transport_block]:
        return [self._held] if self._held and self._failures < _MOST_FAILURES else []


class _CellReader:
    def __init__(self, cell: int) -> None:
        self._cell, self._witness, self.joiner = cell, _Witness(), Joiner()
        self._receiver = tfci.transport_receiver(tfci.transport_formats("bch"))

    def push(self, frame: tfci.cell_frame) -> Iterator[Broadcast]:
        blocks = self._receiver.push(frame.frame, (), frame.broadcast, (), max(frame.snr_db, -100))
        return (self._read(one) for block in blocks for one in self._witness.add(block))

    def finish(self) -> Iterator[Broadcast]:
        yield from (
            self._read(one) for block in self._receiver.finish() for one in self._witness.add(block)
        )
        yield from map(self._read, self._witness.finish())

    def _read(self, block: tfci.transport_block) -> Broadcast:
        parts = parts_of(block.bits)
        joined = {part.name: bits for part in parts if (bits := self.joiner.add(part)) is not None}
        starts = [part.bits for part in parts if part.name == "MIB" and part.place == 0]
        mcc, mnc = (network_of(starts[0]) if starts else None) or (None, None)
        holds = " ".join(part.name for part in parts)
        return Broadcast(
            self._cell, block.frame, frame_number(block.bits), mcc, mnc, holds, block.bits, joined
        )


class BroadcastReader:
    def __init__(self) -> None:
        self._cells: dict[int, _CellReader] = {}

    @property
    def cells(self) -> list[int]:
        """Those that have given a frame."""
        return list(self._cells)

    def read(self, frames: Iterable[tfci.cell_frame]) -> Iterator[Broadcast]:
        """Each cell's blocks come in order."""
        for frame in frames:
            if frame.cell not in self._cells:
                self._cells[frame.cell] = _CellReader(frame.cell)
            yield from self._cells[frame.cell].push(frame)
        for cell in self._cells.values():
            yield from cell.finish()

    def progress(self, name: str) -> str:
        """Says how much of a system information block has come in some cell, if any has."""
        said = ((cell, own.joiner.progress(name)) for cell, own in self._cells.items())
        return next((f"in cell {cell}, {text}" for cell, text in said if text), "")
