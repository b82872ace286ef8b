# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a receiver's frames through the transport channels, and counts the pattern's blocks."""

import collections
from typing import Callable, Iterable, Iterator, Optional

from .. import tfci_python as tfci
from ..block_traffic import PATTERN_FRAMES, pattern_period
from ..messages import note
from .reception import Frame


def received_blocks(
    frames: Iterable[Frame], receiver: tfci.transport_receiver, is_broadcast: bool
) -> Iterator[tuple[int, tfci.transport_block]]:
    """Yields each block with its cell."""
    cell = -1
    for frame in frames:
        if frame.cell != cell or frame.is_miscounted:
            yield from ((cell, block) for block in receiver.finish())
        cell, word, data = frame.cell, frame.soft, frame.data
        if is_broadcast:  # It has no TFCI, so its bits come in the place of one.
            word, data = word[:0], word
        snr_db = min(max(frame.snr_db, -100), 100)
        yield from (
            (cell, block) for block in receiver.push(frame.number, word, data, frame.gap, snr_db)
        )
    yield from ((cell, block) for block in receiver.finish())


class PatternCount:
    """Counts each channel's right blocks, and those that the pattern has in the same frames."""

    def __init__(self, formats: tfci.transport_formats) -> None:
        self._tti_frames = {channel.name: channel.tti_ms // 10 for channel in formats.channels}
        self._period = pattern_period(formats)
        # The frames of the period in which each block is sent.
        self._places: dict[tuple[str, bytes], set[int]] = collections.defaultdict(set)
        for frame, channel, bits in self._period:
            self._places[channel, bits.tobytes()].add(frame or 0)
        self._shift: Optional[int] = None  # What the sender's frame numbers have more.
        self._first = self._end = 0  # The frames to which the shift applies.
        self._after_right = 0  # The frame after the start of the last right block's TTI.
        self._sent_earlier: collections.Counter[str] = collections.Counter()
        self.right: collections.Counter[str] = collections.Counter()

    def watch(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        """Passes the frames on, and notes their span."""
        for frame in frames:
            self._first = self._first if self._end else frame.number
            self._end = max(self._end, frame.number + 1)
            yield frame

    def push(self, block: tfci.transport_block) -> None:
        places = self._places.get((block.channel, block.bits.tobytes()), set())
        if block.crc is False or not places:
            return
        # A short block can be in the pattern by chance, so it is no landmark.
        if len(places) == 1 and (self._shift is None or len(block.bits) >= 32):
            shift = (min(places) - block.frame) % PATTERN_FRAMES
            if self._shift not in (None, shift):
                note(f"The pattern has started again before frame {block.frame}")
                self._sent_earlier += self._starting(self._first, lambda _: self._after_right)
                self._first = self._after_right
            self._shift = shift
        if self._shift is None or (block.frame + self._shift) % PATTERN_FRAMES in places:
            self.right[block.channel] += 1
            self._after_right = block.frame + 1

    def _starting(self, first: int, end_of: Callable[[str], int]) -> collections.Counter[str]:
        """Each channel's blocks whose TTI starts from `first`, and before `end_of(channel)`."""
        counts: collections.Counter[str] = collections.Counter()
        for frame, channel, _ in self._period:
            start = first + ((frame or 0) - (self._shift or 0) - first) % PATTERN_FRAMES
            counts[channel] += len(range(start, end_of(channel), PATTERN_FRAMES))
        return counts

    def sent(self) -> Optional[dict[str, int]]:
        """Each channel's blocks whose TTI lies within the frames, if the pattern was found."""
        if self._shift is None:
            return None
        counts = self._sent_earlier + self._starting(
            self._first, lambda channel: self._end - self._tti_frames[channel] + 1
        )
        return {channel: max(counts[channel], self.right[channel]) for channel in self._tti_frames}
