# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a recording through a cell monitor."""

from typing import Iterator, Optional

from .. import tfci_python as tfci
from ..iq.recording import Recording, unbroken_pieces
from ..messages import note
from .advice import nothing_found
from .tuning import Tuning


class Monitor:
    """One pass over the cell with this scrambling code: the strongest for -1, and all for None."""

    def __init__(
        self, recording: Recording, code: Optional[int], tuning: Tuning, lists_channels: bool
    ) -> None:
        self.recording, self._code, self._tuning = recording, code, tuning
        self._monitor = tfci.cell_monitor(
            recording.rate, code, *tuning.arguments(recording), lists_channels
        )
        self._samples = 0

    def frames(self, seconds: float) -> Iterator[tfci.cell_frame]:
        recording, last_heard = self.recording, 0
        for piece, lost_seconds in unbroken_pieces(recording, seconds * recording.rate):
            self._samples += len(piece)
            if frames := self._monitor.push(piece):
                last_heard = self._samples
            yield from frames
            if lost_seconds is not None:
                self._monitor.declare_gap(lost_seconds)
            if 0 < recording.timeout_seconds < (self._samples - last_heard) / recording.rate:
                note(f"No frame for {recording.timeout_seconds:g} s; --timeout 0 would wait on")
                break
        yield from self._monitor.finish()

    def channels(self) -> list[tfci.code_channel]:
        return self._monitor.channels()

    def no_cell(self) -> ValueError:
        """The error to raise if there were no frames."""
        code, rate = None if self._code == -1 else self._code, self._monitor.measured_rate()
        return nothing_found(
            self.recording, self._samples, "downlink", code, self._tuning, rate, False
        )
