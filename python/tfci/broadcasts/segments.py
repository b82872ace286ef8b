# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts a broadcast block into parts, and joins system information blocks (TS 25.331)."""

from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]

_SIBS = "1 2 3 4 5 6 7 8 9 10 11 12 13 13.1 13.2 13.3 13.4 14 15 15.1 15.2 15.3 16 17 15.4 18"
NAMES = [
    "MIB",
    *(f"SIB{n}" for n in _SIBS.split()),
    "SB1",
    "SB2",
    "SIB15.5",
    "SIB5bis",
    "extension",
]
# The parts that each choice has. One with a capital fills the block.
_CHOICES = ["", "First", "Next", "last", "last first", "last list", "last list first"]
_CHOICES += ["list", "list first", "Whole", "Last"]
_SEGMENT_BITS, _WHOLE_BITS = 222, 226


class Part(NamedTuple):
    name: str
    place: int  # Among the segments, from 0.
    segments: Optional[int]  # Only the first part tells how many there are.
    bits: Bits


class _Reader:
    def __init__(self, bits: Bits) -> None:
        self._bits, self._at = bits, 0

    def take(self, count: int) -> Bits:
        self._at += count
        if self._at > len(self._bits):
            raise ValueError("a part is longer than its block")
        return self._bits[self._at - count : self._at]

    def number(self, count: int) -> int:
        return int("".join(map(str, self.take(count))), 2)


def frame_number(block: Bits) -> int:
    """The system frame number (SFN) of the block's first frame."""
    return 2 * _Reader(block).number(11)


def _part(reader: _Reader, kind: str) -> Part:
    name, segments = NAMES[reader.number(5)], None
    if kind.lower() == "whole":
        index, segments = 0, 1
    elif kind.lower() == "first":
        index, segments = 0, reader.number(4) + 1
    else:
        index = reader.number(4) + 1
    if kind.islower():
        return Part(name, index, segments, reader.take(reader.number(8) + 1))
    return Part(
        name, index, segments, reader.take(_WHOLE_BITS if kind == "Whole" else _SEGMENT_BITS)
    )


def parts_of(block: Bits) -> list[Part]:
    """It is empty if the block holds nothing, or is no system information."""
    reader, parts = _Reader(block[11:]), []
    try:
        for kind in _CHOICES[reader.number(4)].split():
            kinds = ["whole"] * (reader.number(4) + 1) if kind == "list" else [kind]
            parts += [_part(reader, own) for own in kinds]
    except (IndexError, ValueError):
        return []
    return parts


def network_of(mib: Bits) -> Optional[tuple[str, str]]:
    """The country code (MCC) and the network code (MNC), as digits. Only GSM-MAP has them first."""
    reader = _Reader(mib[4:])
    try:
        if reader.number(2) != 0:
            return None
        mcc = [reader.number(4) for _ in range(3)]
        mnc = [reader.number(4) for _ in range(2 + reader.number(1))]
    except ValueError:
        return None
    return ("".join(map(str, mcc)), "".join(map(str, mnc))) if max(mcc + mnc) < 10 else None


class Joiner:
    """Joins one cell's segments. They must come in order, so that two versions are hardly mixed."""

    def __init__(self) -> None:
        self._begun: dict[str, list[Part]] = {}

    def add(self, part: Part) -> Optional[Bits]:
        """Returns the whole block, once it has its last part."""
        earlier = self._begun.pop(part.name, [])
        parts = [part] if part.place == 0 else [*earlier, part]
        if part.place != len(parts) - 1:
            return None
        if len(parts) == parts[0].segments:
            return np.concatenate([one.bits for one in parts])
        self._begun[part.name] = parts
        return None

    def progress(self, name: str) -> str:
        """Says how much of a block has come, if it has begun."""
        parts = self._begun.get(name)
        return f"{len(parts)} of its {parts[0].segments} segments came" if parts else ""
