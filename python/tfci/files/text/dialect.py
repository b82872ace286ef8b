# SPDX-License-Identifier: GPL-3.0-or-later
"""Splits lines into cells, and reads a cell's number."""

import csv
import re
from typing import Iterator, NamedTuple, Optional

csv.field_size_limit(1 << 20)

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
    """Without empty cells at the end."""
    return cells[: next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)]


def _cleaned(cell: str) -> str:
    cell = cell.strip()
    if cell[:1] == "'" != cell[-1]:  # A spreadsheet's mark for text.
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
        """A quoted cell may go on in `more`. Raises csv.Error."""

        def lines() -> Iterator[str]:
            yield (line.replace("\t", " ").strip() if self.is_blanks else line) + "\n"
            yield from (text + "\n" for _, text in more)
            raise csv.Error("a quote is not closed")

        return [_cleaned(cell) for cell in next(csv.reader(lines(), **self._asdict()))]


def dialects_for(text: str) -> list[Dialect]:
    """Those whose marks the text has, the plainest first."""
    delimiters = [(mark, True) for mark in ",\t; |" if mark in ", ;" or mark in text]
    return [
        Dialect(*delimiter, quote, escape)
        for escape in [None] + ["\\"] * ("\\" in text)
        for quote in ['"'] + ["'"] * ("'" in text)
        for delimiter in delimiters + [(" ", False)]
    ]
