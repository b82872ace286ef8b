# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole columns of numbers as text, for Table.bulk. Zero bytes pad a cell, wherever they are."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.bytes_]

_GROUP = 10_000


@functools.cache
def _groups() -> NDArray[np.uint32]:
    """Four digits each: without zeros in front, then with them, and then none at all."""
    digits = np.arange(_GROUP)[:, None] // [1000, 100, 10, 1] % 10 + ord("0")
    bare = digits * (np.arange(_GROUP)[:, None] >= [1000, 100, 10, 0])
    return np.vstack([bare, digits, [0] * 4]).astype(np.uint8).view(np.uint32).ravel()


def whole_numbers(numbers: NDArray[Any]) -> Cells:
    """From 0 up."""
    count = (len(str(int(numbers.max(initial=0)))) + 3) // 4
    text = np.empty((len(numbers), count), np.uint32)
    left = numbers
    for place in reversed(range(count)):
        group = left
        if place > 0:
            left = group // _GROUP
            group = np.where(left > 0, group - (left - 1) * _GROUP, group)
        if place < count - 1:
            group = np.where(group > 0, group, 2 * _GROUP)
        text[:, place] = _groups().take(group)
    return text.view(f"S{4 * count}").ravel()


@functools.cache
def _fractions() -> NDArray[np.uint64]:
    text = np.zeros((_GROUP + 1, 8), np.uint8)
    text[:, :2] = list(b"0.")
    text[:, 2:6] = _groups()[_GROUP + np.arange(_GROUP + 1) % _GROUP, None].view(np.uint8)
    text[_GROUP, 0] = ord("1")
    return text.view(np.uint64).ravel()


def fractions(numbers: NDArray[np.float32]) -> Cells:
    """From 0 to 1, as %.4f writes them: the product is exact in a double."""
    cells: Cells = _fractions().take(np.rint(numbers.astype(float) * _GROUP).astype(np.intp))
    return cells.view("S8")


def bits(words: NDArray[Any]) -> Cells:
    """Each row as one run of digits."""
    digits: NDArray[np.uint8] = np.add(words, ord("0"), dtype=np.uint8)
    return digits.view(f"S{words.shape[1]}").ravel()
