# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells titles and headers from data, and finds the data's columns in a header."""

import re
from typing import NamedTuple, Sequence

from .dialect import are_numbers, split_loosely, to_number

_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d(:\d\d)?")


class Wanted(NamedTuple):
    width: int  # The numbers in a value, a sample or a word.
    names: Sequence[Sequence[str]]  # The headings of the columns that hold one, best first.


def is_nearly_number(cell: str) -> bool:
    """True of a number with a typing slip in it, which must not be skipped as a title."""
    slip = re.fullmatch(r"[-+]?\.?\d[-+.,\deE]*.?[\d.]*|0[xb]\w+|.\.\d+|\([\d.]+\)", cell[:100])
    return to_number(cell) is not None or bool(slip and not _DATE.fullmatch(cell))


def is_heading(cells: list[str], width: int) -> bool:
    filled = [cell for cell in cells[:8200] if cell]
    numbers = [cell for cell in filled if is_nearly_number(cell)]
    counting = [[str(i + first) for i in range(len(numbers))] for first in (0, 1)]
    if width > 1 and len(numbers) > 3 and numbers in counting or cells == ["", "0"]:
        return True  # Numbered columns; or one column and its index, from pandas.
    if all(are_numbers(split_loosely(cell)[:9]) for cell in filled):
        return False
    if len(filled) == 1:
        return not (numbers or re.fullmatch("[0-9A-F]{2,3}", filled[0]))
    starts_as_data = is_nearly_number(filled[0]) or len(filled) >= max(width, 4)
    return not (starts_as_data and 2 * len(numbers) > len(filled))


def named_columns(cells: list[str], wanted: Wanted) -> list[int]:
    """Those with the wanted names; or b0 to b31 and the like, in the order of their numbers."""
    header = [cell.lower().lstrip("#%/ " * (i == 0)) for i, cell in enumerate(cells[:9000])]
    choices = list(wanted.names)
    if len(header) >= wanted.width > 1 and is_heading(cells, wanted.width):
        stems = [name.rstrip("0123456789") for name in header if name[-1:].isdecimal()]
        for stem in [stem for stem in dict.fromkeys(stems) if stems.count(stem) == wanted.width]:
            choices += [[f"{stem}{first + i}" for i in range(wanted.width)] for first in (0, 1)]
    present = set(header)
    return [header.index(name) for name in next(filter(present.issuperset, choices), ())]
