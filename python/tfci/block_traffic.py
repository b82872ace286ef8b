# SPDX-License-Identifier: GPL-3.0-or-later
"""Which blocks go into which frames: those of a table, or of the known pattern."""

import collections
import hashlib
import itertools
from typing import Any, Callable, Iterable, Iterator

import numpy as np

from . import tfci_python as tfci
from .files.block_table import Block

PATTERN_FRAMES = 256  # The pattern then repeats.

SenderMaker = Callable[[int], tfci.transport_sender]  # It takes the tti_offset.


def _tti_frames(formats: tfci.transport_formats) -> dict[str, int]:
    return {channel.name: channel.tti_ms // 10 for channel in formats.channels}


def _random_bytes(count: int, *key: Any) -> bytes:
    """NumPy's generators may change between versions, and both ends must agree."""
    return hashlib.shake_128(repr(key).encode()).digest(count)


def pattern_period(formats: tfci.transport_formats) -> list[Block]:
    """The blocks of the pattern's first period. Each frame draws from its possible TFCIs."""
    channels, blocks = formats.channels, []
    combinations = [formats.combination(value) for value in range(len(formats.ctfcs))]
    chosen = combinations[0]
    for frame in range(PATTERN_FRAMES):
        held = [i for i, channel in enumerate(channels) if frame % (channel.tti_ms // 10)]
        possible = [one for one in combinations if all(one[i] == chosen[i] for i in held)]
        chosen = possible[int.from_bytes(_random_bytes(4, frame), "big") % len(possible)]
        for i, channel in enumerate(channels):
            count, size = (0, 0) if i in held else channel.formats[chosen[i]]
            for block in range(count):
                data = np.frombuffer(_random_bytes(size // 8 + 1, frame, i, block), np.uint8)
                blocks.append(Block(frame, channel.name, np.unpackbits(data)[:size]))
    return blocks


def _tti_offset(blocks: Iterable[Block], formats: tfci.transport_formats) -> int:
    """The first frame at which all channels may start a TTI. A recording may begin elsewhere."""
    frames = _tti_frames(formats)
    offsets = set(range(max(frames.values())))
    for frame, channel, _ in blocks:
        offsets = {at for at in offsets if ((frame or 0) - at) % frames[channel] == 0}
        if not offsets:
            raise ValueError(
                f"frame {frame} cannot start a TTI of {channel}, which has {frames[channel]}"
                " frames, if the earlier rows start theirs"
            )
    return min(offsets)


def _next_frame(sender: tfci.transport_sender) -> tfci.transport_frame:
    made = sender.next()
    if sender.unchecked_stand_ins():
        raise ValueError(
            "a channel without a CRC lacks a block in some TTI, and a stand-in would look like"
            " data; add the block, or give the channel an empty format"
        )
    return made


def _frames_of(
    sender: tfci.transport_sender, blocks: Iterable[Block]
) -> Iterator[tfci.transport_frame]:
    """Sends each block in exactly its frame. The blocks must be in the order of those."""
    groups = itertools.groupby(blocks, lambda block: block.frame)
    due_frame, due = next(groups, (None, iter(())))
    for frame in itertools.count():
        if due_frame is None and not sender.has_more():
            return
        counts: collections.Counter[str] = collections.Counter()
        if frame == due_frame:
            for block in due:
                sender.add(block.channel, block.bits)
                counts[f"{len(block.bits)} bits of {block.channel}"] += 1
            due_frame, due = next(groups, (None, iter(())))
        made = _next_frame(sender)
        if sender.waiting():
            wanted = " and ".join(f"{count} x {kind}" for kind, count in counts.items())
            raise ValueError(
                f"frame {frame} has {wanted}, but no TFCI that it may have holds those"
            )
        yield made


def _repeated(blocks: list[Block], period_frames: int) -> Iterator[Block]:
    for first in itertools.count(0, period_frames):
        yield from (block._replace(frame=first + (block.frame or 0)) for block in blocks)


def table_frames(
    blocks: list[Block],
    formats: tfci.transport_formats,
    make_sender: SenderMaker,
    repeat: bool = False,
) -> Iterator[tfci.transport_frame]:
    """The frames of a table's blocks, up to the end of the longest TTI."""
    if (last := blocks[-1].frame) is not None:
        longest, offset = max(_tti_frames(formats).values()), _tti_offset(blocks, formats)
        period_frames = (last // longest + 1) * longest
        yield from _frames_of(
            make_sender(offset), _repeated(blocks, period_frames) if repeat else blocks
        )
        return
    sender = make_sender(0)
    for _ in itertools.count() if repeat else range(1):
        for block in blocks:
            sender.add(block.channel, block.bits)
        while sender.has_more():
            yield _next_frame(sender)
    if sender.waiting():
        raise ValueError(f"no TFCI takes the last {sender.waiting()} blocks, which have no CRC")


def pattern_frames(
    frames: int, formats: tfci.transport_formats, make_sender: SenderMaker
) -> Iterator[tfci.transport_frame]:
    """That many of the pattern's frames, up to the end of the longest TTI. 0 never ends."""
    period, longest = pattern_period(formats), max(_tti_frames(formats).values())
    if not period:
        raise ValueError("no TFCI of the formats has a block")
    made = _frames_of(make_sender(0), _repeated(period, PATTERN_FRAMES))
    return itertools.islice(made, -(-frames // longest) * longest or None)
