# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells titles and headers from data, and finds the data's columns in a header."""

import re
from typing import NamedTuple, Sequence

from .dialect import are_numbers, split_loosely, to_number

_DATE_OR_TIME = re.compile(
    r"\d{4}-\d\d-\d\d.*"  # 2026-01-31, and whatever follows it
    r"|\d\d?[./]\d\d?[./]\d{4}"  # 31.1.2026 or 1/31/2026
    r"|\d\d?:\d\d(:\d\d)?"  # 9:30 or 09:30:00
)
_MISTYPED_NUMBER = re.compile(
    r"[-+]?\.?\d[-+.,\deE]*.?[\d.]*"  # 1.2.3, or 1O5 with one stray character
    r"|0[xb]\w+"  # 0x1G
    r"|.\.\d+"  # O.5
    r"|\([\d.]+\)"  # (0.5), a spreadsheet's negative number
)
_SHORT_HEX = re.compile("[0-9A-F]{2,3}")  # A value such as FF, which lacks its 0x.

# A line may be huge, so only this much of it is looked at. The longest word has 8192 bits.
_MOST_JUDGED_CELLS = 8200
_MOST_HEADER_CELLS = 9000
_MOST_JUDGED_LETTERS = 100  # Of one cell.
_MOST_JUDGED_PARTS = 9  # Of one cell that holds several numbers.


class Wanted(NamedTuple):
    width: int  # The numbers in a value, a sample or a word.
    names: Sequence[Sequence[str]]  # The headings of the columns that hold one, best first.


def is_nearly_number(cell: str) -> bool:
    """True of a number with a typing slip in it, which must not be skipped as a title."""
    slip = _MISTYPED_NUMBER.fullmatch(cell[:_MOST_JUDGED_LETTERS])
    return to_number(cell) is not None or bool(slip and not _DATE_OR_TIME.fullmatch(cell))


def is_heading(cells: list[str], width: int) -> bool:
    """Whether a line is a title or a header, rather than data with `width` numbers a row."""
    filled = [cell for cell in cells[:_MOST_JUDGED_CELLS] if cell]
    numbers = [cell for cell in filled if is_nearly_number(cell)]
    counting = [[str(i + first) for i in range(len(numbers))] for first in (0, 1)]
    if width > 1 and len(numbers) > 3 and numbers in counting:
        return True  # The columns are numbered, from 0 or from 1.
    if cells == ["", "0"]:
        return True  # This is how pandas heads an index and one column.
    if all(are_numbers(split_loosely(cell)[:_MOST_JUDGED_PARTS]) for cell in filled):
        return False
    if len(filled) == 1:
        return not (numbers or _SHORT_HEX.fullmatch(filled[0]))
    starts_as_data = is_nearly_number(filled[0]) or len(filled) >= max(width, 4)
    is_mostly_numbers = 2 * len(numbers) > len(filled)
    return not (starts_as_data and is_mostly_numbers)


def named_columns(cells: list[str], wanted: Wanted) -> list[int]:
    """The indices of the data's columns in a header, or an empty list if it names none.

    The columns have the wanted names, or numbered ones such as b0 to b31, which give their order.
    """
    header = [cell.lower() for cell in cells[:_MOST_HEADER_CELLS]]
    if header:
        header[0] = header[0].lstrip("#%/ ")  # The header may be written as a comment.
    choices = list(wanted.names)
    if wanted.width > 1 and len(header) >= wanted.width and is_heading(cells, wanted.width):
        stems = [name.rstrip("0123456789") for name in header if name[-1:].isdecimal()]
        for stem in [stem for stem in dict.fromkeys(stems) if stems.count(stem) == wanted.width]:
            choices += [[f"{stem}{first + i}" for i in range(wanted.width)] for first in (0, 1)]
    present = set(header)
    for names in choices:
        if present.issuperset(names):
            return [header.index(name) for name in names]
    return []
