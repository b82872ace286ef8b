# SPDX-License-Identifier: GPL-3.0-or-later
"""Decides whether a file holds hard bits, and turns those into soft ones."""

from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from ..messages import warn
from .read_words import Words

_SOFT_OF_BIT = np.array([-1, 1, 0], np.int8)  # A 2 is DTX: nothing was sent.
_BATCH_BITS = 1 << 20
_BYTES_HINT = "give --format u8 for soft bits centred on 128, or packed for eight bits a byte"


def _is_bit(words: NDArray[Any]) -> NDArray[np.bool_]:
    is_bit: NDArray[np.bool_] = (words == 0) | (words == 1)
    if words.dtype == np.uint8:
        is_bit |= words == 2
    return is_bit


def _zero_words(count: int, n: int, hard: bool) -> Words:
    """Yields the soft bits of `count` words that were stored as all zeros."""
    step = max(1, _BATCH_BITS // n)
    for first in range(0, count, step):
        yield np.full((min(step, count - first), n), -1 if hard else 0, np.int8)


def as_soft_bits(batches: Words, name: str, n: int, hard: Optional[bool]) -> Words:
    """Yields the words as soft bits. `hard` says whether the file holds hard ones.

    If `hard` is None, the first word that is not all zeros decides that for the whole file.
    """
    done, signed = 0, False
    for words in batches:
        if hard is None:
            used = np.flatnonzero((words != 0).any(axis=1))
            if used.size == 0:
                done += len(words)
                continue
            hard = bool(_is_bit(words[used[0]]).all())
            if not hard and words.dtype == np.uint8:
                hard = True  # Unsigned bytes cannot be soft, so these are refused below.
            yield from _zero_words(done, n, hard)
        if hard and not _is_bit(words).all():
            word, bit = np.argwhere(~_is_bit(words))[0]
            hint = _BYTES_HINT if words.dtype == np.uint8 else "give --soft"
            raise ValueError(
                f"{name}: word {done + word} holds {words[word, bit]:g}, but the file is read as "
                f"hard bits, 0 and 1; if it is not, {hint}"
            )
        yield _SOFT_OF_BIT[words.astype(np.uint8)] if hard else words
        done += len(words)
        signed = signed or bool((words < 0).any())
    if hard is False and done and not signed:
        warn(
            f"no soft bit in {name} is negative, so none says 0; soft bits must centre on zero,"
            " or with --format u8 on 128"
        )
    if hard is None and done:
        warn(f"{name} holds only zeros, read as hard bits; give --soft if they are erasures")
        yield from _zero_words(done, n, True)
