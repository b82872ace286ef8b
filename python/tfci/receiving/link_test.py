# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts the right, wrong and lost frames of a link test.

The transmitter sends a known pattern of values, with a number of frames at each level of noise. A
frame's "place" is its index in that pattern.
"""

import collections
import itertools
import math
from dataclasses import dataclass
from typing import Callable, Iterable, Optional

import numpy as np

from .. import tfci_python as tfci
from ..messages import note, warn
from .frame_decoder import FrameDecoder
from .reception import Frame, Reception

_MOST_OPEN_FRAMES = 5000  # More than a pattern_counter holds.
_PATIENT_FRAMES = 500  # After so many without the pattern, the user is warned.
_MOST_LEVEL_ERROR_DB = 2
_LEAST_MEASURED_BITS = 600
_MOST_MEASURED_DB = 20  # Above this, a signal's own imperfections hide the noise.


def least_pattern_frames(bits: int) -> int:
    """How many right frames a pattern_counter needs to find the pattern."""
    counter = tfci.pattern_counter(bits)
    values = enumerate(tfci.pattern_values(bits, 200), 1)
    return next(count for count, value in values if counter.push(value))


@dataclass
class Level:
    """The counts at one level of noise. `ebn0_db` is None if no noise is added."""

    ebn0_db: Optional[float]
    right: int = 0
    wrong: int = 0
    # The count, sum and sum of squares of FrameDecoder.agreement() with what was sent.
    bits: int = 0
    total: float = 0
    squares: float = 0

    def point(self) -> tfci.simulation_point:
        return tfci.measured_point(self.ebn0_db or 0, self.right + self.wrong, self.wrong)

    def measured_db(self, information_bits: int) -> float:
        """The Eb/N0 that the mean and the variance of the soft bits show."""
        word_bits = self.bits / (self.right + self.wrong)
        mean = self.total / self.bits
        variance = max(1e-12, self.squares / self.bits - mean**2)
        return 10 * math.log10(max(1e-9, mean**2 / (2 * variance) * word_bits / information_bits))


class LinkTest:
    """Writes each level's row as soon as that level is over.

    A row is the Eb/N0, the frames, those right, wrong and lost, and the rate with its limits.
    """

    def __init__(
        self,
        decoder: FrameDecoder,
        frames: int,
        levels: list[Optional[float]],
        write_row: Callable[..., None],
    ) -> None:
        self.decoder, self._code, self._write_row = decoder, decoder.word.code, write_row
        self._counter = tfci.pattern_counter(self._code.k)
        self._frames, self.levels = frames, [Level(level) for level in levels]
        # The frames that the counter has not judged yet.
        self._open: collections.deque[Frame] = collections.deque(maxlen=_MOST_OPEN_FRAMES)
        self._start: Optional[int] = None  # The place at which the first level starts.
        self._last_place = self._last_number = -1  # Of the frame that was last counted.
        self._passed = 0  # Frames since the start, lost ones too.
        self._rows_done = 0
        self._is_over = False
        self.received = 0

    @property
    def has_found_pattern(self) -> bool:
        return self._start is not None

    def run(self, reception: Reception, most_frames: Optional[int]) -> Optional[BaseException]:
        """Runs the test, and returns the Ctrl-C or SIGTERM that ended it, if one did.

        That is the usual end of an endless test, so the caller reports first and then raises it.
        """
        # After a strong level, the first errors of a weak one would be taken for accidents.
        if self.levels[0].ebn0_db is not None:
            reception.block.set_withholding(False)
        reception.commentary.tells_of_lock = False  # The rows count the lost frames.
        try:
            with reception.frames() as frames:
                self._take(itertools.islice(frames, most_frames), reception.recording.is_live)
        except (KeyboardInterrupt, SystemExit) as interruption:
            self._finish(is_cut_short=True)
            if not self.has_found_pattern:
                raise
            return interruption
        self._finish(is_cut_short=self.received == most_frames)
        return None

    def _take(self, frames: Iterable[Frame], is_live: bool) -> None:
        """Counts frames until they end, or the last level is over."""
        for frame in frames:
            self.received += 1
            self._open.append(frame)
            value = self.decoder.word.joined_value(self.decoder.read(frame).values)
            self._count(self._counter.push(value, frame.number))
            if self._start is None and self.received == _PATIENT_FRAMES:
                warn("the frames do not follow the pattern; check --code and --bits at both ends")
            passed = self._passed + frame.number - self._last_number
            is_due = self._start is not None and 0 < self._total <= passed
            if self._is_over or (is_live and is_due and self._counter.in_step()):
                return

    @property
    def _total(self) -> int:
        """The frames of all the levels, or 0 in an endless test."""
        return self._frames * len(self.levels)

    def _begin(self, place: int) -> int:
        """Returns the place to count from, given the `place` of the first frame that was found.

        That is 0, unless `place` is past the test's end. Then the pattern is taken to be endless,
        and is counted from `place`.
        """
        is_endless = place >= self._total
        if is_endless and self._frames and len(self.levels) > 1:
            raise ValueError(
                f"the pattern is at frame {place}, past the {self._total} that --pattern and --ebn0"
                " ask for; give both ends the same, and start the receiver first"
            )
        if place and not is_endless:
            note(
                f"The first {place} frames had passed before the first one came, and count as lost"
            )
        start = place if is_endless else 0
        self._last_place = start - 1
        return start

    def _count(self, verdicts: list[tuple[int, bool]]) -> None:
        if verdicts and self._start is None:
            self._start = self._begin(verdicts[0][0])
            while len(self._open) > len(verdicts) + self._counter.open_frames():
                self._open.popleft()  # It came before the pattern did.
        for place, is_right in verdicts:
            frame = self._open.popleft()
            if not self._is_over:
                self._count_frame(frame, place, is_right)

    def _count_frame(self, frame: Frame, place: int, is_right: bool) -> None:
        if place <= self._last_place and self._frames:
            warn("the pattern has started again, so the test ends here")
            self._is_over = True
            return
        passed = self._passed + max(1, place - self._last_place)
        self._last_place, self._last_number = place, frame.number
        if 0 < self._total < passed:
            if is_right and len(self.levels) > 1:
                warn(
                    "the pattern goes on past its end; give both ends the same --pattern and --ebn0"
                )
            self._passed, self._is_over = self._total, True
            return
        self._passed = passed
        index = (passed - 1) // self._frames if self._frames else 0
        self._write_rows(index)
        level = self.levels[index]
        if is_right:
            level.right += 1
        else:
            level.wrong += 1
        if level.ebn0_db is not None:
            soft = self.decoder.agreement(frame, tfci.pattern_values(self._code.k, 1, place)[0])
            level.bits += len(soft)
            level.total += float(soft.sum())
            level.squares += float(np.square(soft).sum())

    def _write_rows(self, count: int, last_frames: Optional[int] = None) -> None:
        """Writes the rows still due of the first `count` levels.

        `last_frames` is how many frames the last of those had, if not the usual number.
        """
        for index in range(self._rows_done, count):
            level = self.levels[index]
            frames = last_frames if last_frames and index == count - 1 else self._frames
            received = level.right + level.wrong
            rates: list[Optional[float]] = [None, None, None]
            if received:
                point = level.point()
                rates = [float(f"{rate:.5g}") for rate in (point.wer, point.low, point.high)]
            self._write_row(
                level.ebn0_db,
                frames,
                level.right,
                level.wrong,
                frames - received,
                *rates,
            )
            self._check_level(level)
            self._rows_done = index + 1

    def _check_level(self, level: Level) -> None:
        """Warns if the noise in a level's frames is far from the Eb/N0 that the user gave."""
        if level.ebn0_db is None or level.bits < _LEAST_MEASURED_BITS:
            return
        given_db, measured_db = level.ebn0_db, level.measured_db(self._code.k)
        is_measurable = min(given_db, measured_db) < _MOST_MEASURED_DB
        if is_measurable and abs(given_db - measured_db) > _MOST_LEVEL_ERROR_DB:
            warn(
                f"the frames of {given_db:g} dB seem to have {measured_db:.1f} dB. Give both ends"
                " the same options, and check that the link adds no noise of its own"
            )

    def _finish(self, is_cut_short: bool) -> None:
        """Writes the last rows. Frames still to come are lost, unless the user has cut it short."""
        self._count(self._counter.finish())
        if self._start is None:
            return
        if not self._frames:
            self._write_rows(1, self._passed)
        elif is_cut_short or self._start > 0 or self._is_over:
            index, frames = divmod(self._passed - 1, self._frames)
            self._write_rows(index + 1, frames + 1)
        else:
            if self._passed < self._total:
                note(f"The last {self._total - self._passed} frames never came, and count as lost")
            self._write_rows(len(self.levels))
