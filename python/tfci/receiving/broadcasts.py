# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the broadcast in a recording, and finds a cell's formats in it."""

import math
from typing import Iterator, Optional

from ..broadcasts import sib5
from ..broadcasts.blocks import Broadcast, BroadcastReader
from ..iq.recording import Recording
from .monitor import Monitor
from .tuning import Tuning

_STREAM_SECONDS = 45  # A cell may take 4096 frames to repeat a block.


class BroadcastPass:
    """One pass over a recording's broadcast. `code` is as for a Monitor."""

    def __init__(self, recording: Recording, code: Optional[int], tuning: Tuning) -> None:
        self._monitor, self._reader = Monitor(recording, code, tuning, False), BroadcastReader()
        self._name = recording.name
        self._sib5: Optional[Broadcast] = None
        self.blocks = 0

    @property
    def cells(self) -> list[int]:
        return self._reader.cells

    def read(self, seconds: float) -> Iterator[Broadcast]:
        """Ends with a ValueError that says what to check, if no block passes."""
        for block in self._reader.read(self._monitor.frames(seconds)):
            self.blocks += 1
            if not self._sib5 and any(name in block.joined for name in sib5.NAMES):
                self._sib5 = block
            yield block
        if not self.cells:
            raise self._monitor.no_cell()
        if not self.blocks:
            raise ValueError(
                f"{self._name}: cell {self.cells[0]} was found, but no broadcast block passed"
                " its CRC. The signal may be too weak or too short, or have no P-CCPCH."
            )

    def read_to_sib5(self) -> None:
        for _ in self.read(_STREAM_SECONDS if self._monitor.recording.is_live else math.inf):
            if self._sib5:
                return

    def common_channels(self) -> tuple[int, list[sib5.CommonChannel]]:
        """The first cell that has given a whole SIB5, and the S-CCPCHs in that."""
        if not self._sib5:
            progress = "; ".join(filter(None, map(self._reader.progress, sib5.NAMES)))
            raise ValueError(
                f"{self._name}: no whole SIB5 is in its {self.blocks} broadcast blocks"
                + (f" ({progress})" if progress else "")
                + ". A cell mostly repeats it within 3 s, so record for longer."
            )
        name = next(name for name in sib5.NAMES if name in self._sib5.joined)
        return self._sib5.cell, sib5.common_channels(name, self._sib5.joined[name])
