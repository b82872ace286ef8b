# SPDX-License-Identifier: GPL-3.0-or-later
"""Splits lines into cells, and reads a cell's number."""

import csv
import re
from typing import Iterator, NamedTuple, Optional

_MOST_CELL_LETTERS = 1 << 20
csv.field_size_limit(_MOST_CELL_LETTERS)

# A number with a comma for its point, as in -0,5 or 1,5e3.
DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?")

Lines = Iterator[tuple[int, str]]


def parse_integer(text: str) -> int:
    """Reads decimal, 0x or 0b. A leading zero does not mean octal."""
    return int(text, 0 if re.match(r"\s*[-+]?0[xXbB]", text) else 10)


def to_number(cell: str) -> Optional[float]:
    """The number in a cell, or None."""
    try:
        return None if "_" in cell else float(cell)
    except ValueError:
        try:
            return float(parse_integer(cell))
        except (ValueError, OverflowError):
            return None


def are_numbers(cells: list[str]) -> bool:
    return None not in map(to_number, cells)


def split_loosely(cell: str) -> list[str]:
    return re.split(r"[\s,;]+", cell.strip(",; \t"))


def trimmed(cells: list[str]) -> list[str]:
    """The cells without any empty ones at the end."""
    end = len(cells)
    while end > 0 and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _cleaned(cell: str) -> str:
    cell = cell.strip()
    if cell[:1] == "'" and cell[-1] != "'":  # A spreadsheet's mark for text.
        return cell[1:]
    return cell.replace(",", ".") if "," in cell and DECIMAL_COMMA.fullmatch(cell) else cell


class Dialect(NamedTuple):
    """The csv module's own parameters."""

    delimiter: str
    skipinitialspace: bool
    quotechar: str
    escapechar: Optional[str]

    @property
    def is_blanks(self) -> bool:
        """Whether any run of spaces and tabs is one delimiter."""
        return self.delimiter == " " and self.skipinitialspace

    def split(self, line: str, more: Lines = iter(())) -> list[str]:
        """The cells of a line. A quoted cell may go on in `more`, the lines that follow.

        Raises csv.Error if a quote is never closed.
        """

        def lines() -> Iterator[str]:
            yield (line.replace("\t", " ").strip() if self.is_blanks else line) + "\n"
            yield from (text + "\n" for _, text in more)
            raise csv.Error("a quote is not closed")

        return [_cleaned(cell) for cell in next(csv.reader(lines(), **self._asdict()))]


def dialects_for(text: str) -> list[Dialect]:
    """The dialects to try, the plainest first. A rare mark is tried only if the text has it."""
    usual = (",", ";", " ")
    marks = [mark for mark in (",", "\t", ";", " ", "|") if mark in usual or mark in text]
    # In the last of these every single space is a delimiter, so two enclose an empty cell.
    delimiters = [(mark, True) for mark in marks] + [(" ", False)]
    quotes = ['"', "'"] if "'" in text else ['"']
    escapes: list[Optional[str]] = [None, "\\"] if "\\" in text else [None]
    return [
        Dialect(delimiter, skips_spaces, quote, escape)
        for escape in escapes
        for quote in quotes
        for delimiter, skips_spaces in delimiters
    ]
