# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole columns of numbers as text, for Table.bulk. Zero bytes pad a cell, wherever they are."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.bytes_]

_GROUP = 10_000  # Numbers are looked up four digits at a time.
_BLANK = 2 * _GROUP  # The entry of _groups() that has no digits.


@functools.cache
def _groups() -> NDArray[np.uint32]:
    """The text of every group of four digits, with its four bytes as one uint32.

    Entry n is n without leading zeros, entry _GROUP + n is n with them, and the last is _BLANK.
    """
    numbers = np.arange(_GROUP)[:, None]
    digits = numbers // [1000, 100, 10, 1] % 10 + ord("0")
    bare = np.where(numbers >= [1000, 100, 10, 0], digits, 0)
    return np.vstack([bare, digits, [0] * 4]).astype(np.uint8).view(np.uint32).ravel()


def whole_numbers(numbers: NDArray[Any]) -> Cells:
    """Whole numbers, none of them negative, in decimal."""
    most_digits = len(str(int(numbers.max(initial=0))))
    count = math.ceil(most_digits / 4)
    text = np.empty((len(numbers), count), np.uint32)
    left = numbers
    for place in reversed(range(count)):
        group = left
        if place > 0:
            left = group // _GROUP
            # With digits to its left, a group keeps its zeros: this is _GROUP + group % _GROUP.
            group = np.where(left > 0, group - (left - 1) * _GROUP, group)
        if place < count - 1:
            group = np.where(group > 0, group, _BLANK)
        text[:, place] = _groups().take(group)
    return text.view(f"S{4 * count}").ravel()


@functools.cache
def _fractions() -> NDArray[np.uint64]:
    """The texts from 0.0000 to 1.0000, with the bytes of each as one uint64."""
    text = np.zeros((_GROUP + 1, 8), np.uint8)
    text[:, :2] = list(b"0.")
    text[:, 2:6] = _groups()[_GROUP + np.arange(_GROUP + 1) % _GROUP, None].view(np.uint8)
    text[_GROUP, 0] = ord("1")
    return text.view(np.uint64).ravel()


def fractions(numbers: NDArray[np.float32]) -> Cells:
    """Numbers from 0 to 1, just as %.4f writes them: a float32 times 10000 is exact in a double."""
    cells: Cells = _fractions().take(np.rint(numbers.astype(float) * _GROUP).astype(np.intp))
    return cells.view("S8")


def bits(words: NDArray[Any]) -> Cells:
    """Each row as one run of digits."""
    digits: NDArray[np.uint8] = np.add(words, ord("0"), dtype=np.uint8)
    return digits.view(f"S{words.shape[1]}").ravel()
