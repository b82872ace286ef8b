# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes values through a transmitter."""

import collections
import contextlib
import itertools
from typing import Any, Iterable, Iterator, NamedTuple, Optional

import numpy as np
import pmt
from numpy.typing import NDArray

from . import tfci_python as tfci
from .files.sample_type import Samples
from .flowgraph import Tag, through
from .link import Link
from .word import Word

_BATCH_FRAMES, _BATCH_DATA_FRAMES = 256, 16
_ENDLESS_FRAMES = 2**63


def pattern_batches(bits: int, frames: int) -> Iterator[NDArray[np.int16]]:
    """Yields the link test's values in batches. If `frames` is 0, they never end."""
    end = frames or _ENDLESS_FRAMES
    for first in range(0, end, _BATCH_FRAMES):
        yield tfci.pattern_values(bits, min(_BATCH_FRAMES, end - first), first)


class Schedule(NamedTuple):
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
    batches: Iterable[NDArray[Any]], word: Word, schedule: Schedule, tags: collections.deque[Tag]
) -> Iterator[NDArray[np.uint8]]:
    first = 0
    for values in batches:
        for frame in range(first, first + len(values)):
            tags.extend((frame * word.code.n, *tag) for tag in schedule.tags_of(frame))
        first += len(values)
        yield word.code.encode(values).ravel()


def frame_batches(
    frames: Iterable[tfci.transport_frame],
) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
    """Yields the TFCIs and the data bits of a few frames at a time."""
    rest = iter(frames)
    while batch := list(itertools.islice(rest, _BATCH_DATA_FRAMES)):
        yield np.array([frame.tfci for frame in batch]), np.concatenate(
            [frame.bits for frame in batch]
        )


@contextlib.contextmanager
def baseband(
    batches: Iterable[Any], word: Word, link: Link, transmitter: Any, schedule: Schedule
) -> Iterator[Iterator[Samples]]:
    """Yields the samples of one frame for each value. `word` is Link.sent_word().

    If the link has data or is a P-CCPCH, the batches are those of frame_batches().
    """
    tags: collections.deque[Tag] = collections.deque()
    blocks = [tfci.frame_mapper_bb(link.frame_bits, link.name)] if link.gap else []
    chunks: Iterable[Any]
    has_data = link.data_bits(()) > 0
    if link.is_broadcast:
        chunks = (data for _, data in batches)
    elif has_data:
        for_values, for_data = itertools.tee(batches)
        bits = _tagged_bits((values for values, _ in for_values), word, schedule, tags)
        chunks = zip(bits, (data for _, data in for_data))
    else:
        chunks = _tagged_bits(batches, word, schedule, tags)
    types, side_type = (np.uint8, np.complex64), np.uint8 if has_data else None
    with through(chunks, [*blocks, transmitter], types, tags, side_type=side_type) as outputs:
        yield (output.items for output in outputs)
