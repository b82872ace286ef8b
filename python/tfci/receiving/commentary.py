# SPDX-License-Identifier: GPL-3.0-or-later
"""Says what happens to a receiver as it runs."""

from typing import Any, Optional

from ..iq.recording import Recording
from ..messages import note, warn
from .advice import wrong_rate

_OFFSETS_A_SLOT = 10  # A frame offset counts 256 chips, and a slot has 2560.
_MOST_LISTED_OFFSETS = 15


class Commentary:
    """Turns a receiver's status messages into lines on standard error."""

    def __init__(self, recording: Recording, any_cell: bool, given_offset: Optional[int]) -> None:
        self._recording, self._any_cell, self._given_offset = recording, any_cell, given_offset
        self._lost_at: Optional[int] = None
        self._said_offsets: Optional[list[int]] = None
        self._said_rate = False
        self.status: dict[str, Any] = {}
        self.tells_of_lock = True

    def on_status(self, status: dict[str, Any]) -> None:
        before, self.status = self.status, status
        sample = self._recording.first_sample + status.get("sample", 0)
        was_locked = before.get("state") == "locked"
        if self.tells_of_lock and was_locked and status["state"] != "locked":
            self._lost_at = sample
            note(f"Lock lost at sample {sample}")
        elif self._lost_at is not None and status["state"] == "locked":
            # Another cell's first frame may begin inside the last one's.
            note(f"Lock regained at sample {max(self._lost_at, sample)}")
            self._lost_at, self._said_rate = None, False
        if status.get("cell") != before.get("cell"):
            self._said_offsets = None
            if self._any_cell:
                note(f"Receiving cell {status['cell']}, the strongest")
        if "fitting_offsets" in status:
            self._on_offsets(list(map(int, status["fitting_offsets"])), status["offset"])
        # Without any frame, the rate is named in the error at the end. A stream has no end.
        is_news = "cell" in status or self._recording.is_live
        if "measured_rate" in status and is_news and not self._said_rate:
            self._said_rate = True
            warn(wrong_rate(self._recording, status["measured_rate"]))

    def _on_offsets(self, offsets: list[int], used: int) -> None:
        """Says which frame offsets fit, unless they are unchanged, or were and still are many."""
        said, self._said_offsets = self._said_offsets, offsets
        if said is not None and (offsets == said or min(len(offsets), len(said)) > 1):
            return
        if self._given_offset is not None:
            if offsets != [self._given_offset]:
                warn(
                    f"the signal fits frame offset {offsets[0]}, not {self._given_offset}, so the"
                    " values may be wrong. Check --offset, or leave it out"
                )
        elif len(offsets) == 1:
            note(f"The frame offset is {offsets[0]}")
        elif offsets:
            # Those that are whole slots away from the offset in use are listed first.
            offsets = sorted(
                offsets, key=lambda offset: ((offset - used) % _OFFSETS_A_SLOT != 0, offset)
            )
            listed = ", ".join(map(str, offsets[:_MOST_LISTED_OFFSETS]))
            if len(offsets) > _MOST_LISTED_OFFSETS:
                listed += " and more"
            choice = (
                f"Using {used} for the frames on which they agree"
                if used in offsets
                else "None has lasted, so the frames are withheld"
            )
            warn(
                f"the signal cannot settle the frame offset: {listed} fit alike. The TFCI hardly "
                f"changes, or this is a pilot and no TFCI. {choice}; give --offset if you"
                " know it, and check --channel and --gap"
            )
        else:
            warn(
                "the signal cannot settle the frame offset, as none gives a valid TFCI."
                f" Using {used}"
            )
