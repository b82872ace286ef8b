# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the latest of a recording, so that it can be read again though it is a stream."""

import collections
import dataclasses
import math
import threading
from typing import Iterator, Optional

from ..files.sample_type import Samples
from ..files.stored import Discontinuity
from .recording import Recording

_KEPT_SECONDS = 1  # As much as a receiver goes back.
_CHUNKS_AHEAD = 8  # A flowgraph's queues hold fewer.


class Replay:
    def __init__(self, recording: Recording) -> None:
        self._source = recording
        self._kept: collections.deque[
            tuple[int, Samples]
        ] = collections.deque()  # With their starts.
        self._end = 0
        self._most_samples = _KEPT_SECONDS * recording.rate
        # A reader that was left behind may still be waiting for a chunk.
        self._reading, self._keeping = threading.Lock(), threading.Lock()

    def stop_keeping(self) -> None:
        """Only the present reader will go on."""
        self._most_samples = 0

    def recording(self, first: int = 0, end: Optional[int] = None) -> Recording:
        """From sample `first`, or the earliest kept. With an `end`, it reads nothing new."""
        with self._keeping:
            kept = list(self._kept)
        first = max(first, kept[0][0] if kept else 0)
        discontinuities: list[Discontinuity] = []

        def chunks() -> Iterator[Samples]:
            seen = 0
            for start, chunk in self._chunks(kept, end is None):
                for sample, lost in self._source.discontinuities[seen:]:
                    seen += 1
                    if sample > first:
                        discontinuities.append(Discontinuity(sample - first, lost))
                if start >= (math.inf if end is None else end):
                    return
                yield chunk[max(0, first - start) : None if end is None else end - start]

        return dataclasses.replace(
            self._source,
            chunks=chunks(),
            discontinuities=discontinuities,
            first_sample=self._source.first_sample + first,
        )

    def _chunks(
        self, kept: list[tuple[int, Samples]], reads_on: bool
    ) -> Iterator[tuple[int, Samples]]:
        at = kept[-1][0] + len(kept[-1][1]) if kept else 0
        while kept:
            yield kept.pop(0)
        while reads_on and (found := self._chunk_from(at)):
            yield found
            at += len(found[1])

    def _chunk_from(self, at: int) -> Optional[tuple[int, Samples]]:
        with self._reading:
            if at < self._end:
                return next(one for one in list(self._kept) if one[0] == at)
            chunk = next((chunk for chunk in self._source.chunks if len(chunk)), None)
            if chunk is None:
                return None
            with self._keeping:
                self._kept.append((at, chunk))
                self._end += len(chunk)
                kept = self._kept
                while (
                    len(kept) > _CHUNKS_AHEAD
                    and kept[-_CHUNKS_AHEAD][0] - kept[1][0] > self._most_samples
                ):
                    kept.popleft()
            return at, chunk
