# SPDX-License-Identifier: GPL-3.0-or-later
"""Words whose bits are packed into bytes, first bit highest."""

import itertools
import math
from typing import Any, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ..messages import note, warn
from .source import records

_SAMPLE_BYTES = 1 << 12


def _padded_words(
    pieces: Iterable[bytes], n: int, is_spare_first: bool, name: str
) -> Iterator[NDArray[Any]]:
    """Yields words that each fill whole bytes, with spare bits before or after them."""
    done = 0
    for rows in records(pieces, np.uint8, math.ceil(n / 8), name, "word"):
        bits = np.unpackbits(rows, axis=1)
        if is_spare_first:
            spare, words = bits[:, :-n], bits[:, -n:]
        else:
            words, spare = bits[:, :n], bits[:, n:]
        if spare.any():
            word = done + int(spare.any(axis=1).argmax())
            raise ValueError(f"{name}: word {word} has a spare bit set, unlike the words before it")
        done += len(words)
        yield words


def _running_words(pieces: Iterable[bytes], n: int, name: str) -> Iterator[NDArray[Any]]:
    """Yields words that follow each other without spare bits."""
    rest = np.zeros(0, np.uint8)
    for piece in pieces:
        bits = np.append(rest, np.unpackbits(np.frombuffer(piece, np.uint8)))
        rest = bits[len(bits) // n * n :]
        yield bits[: len(bits) - len(rest)].reshape(-1, n)
    if len(rest) >= 8:
        warn(f"{name}: the last word is cut off after {len(rest)} of {n} bits")


def packed_words(pieces: Iterable[bytes], n: int, name: str) -> Iterator[NDArray[Any]]:
    """Yields (N, n) arrays of bits.

    If n is no multiple of 8, each word may be padded to whole bytes. It is taken to be so if the
    bits that would be spare are all 0 at the start of the file.
    """
    pieces = iter(pieces)
    if n % 8 == 0:
        yield from _running_words(pieces, n, name)
        return
    start = b""
    while len(start) < _SAMPLE_BYTES and (piece := next(pieces, b"")):
        start += piece
    pieces, size = itertools.chain([start], pieces), math.ceil(n / 8)
    bits = np.unpackbits(
        np.frombuffer(start, np.uint8)[: len(start) // size * size].reshape(-1, size), axis=1
    )
    has_whole_words = len(start) >= _SAMPLE_BYTES or len(start) % size == 0
    for place, spare in (("end", bits[:, n:]), ("start", bits[:, :-n])):
        if has_whole_words and not spare.any():
            note(f"Each word is taken to fill {size} bytes, with its spare bits at the {place}")
            yield from _padded_words(pieces, n, place == "start", name)
            return
    note("The words are taken to follow each other without spare bits")
    yield from _running_words(pieces, n, name)
