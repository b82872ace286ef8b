# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the data among the rows of a text file: past titles and headers, in the right column."""

import itertools
import json
import re
from typing import Iterator, Optional, Sequence

from .options import parse_integer
from .source import Source
from .text_rows import Row, line_error, read_rows

_INDEX_NAMES = {"", "index", "word", "row", "frame", "no", "n", "id"}
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d(:\d\d)?")


def to_number(cell: str) -> Optional[float]:
    """The number in a cell, or None."""
    try:
        return None if "_" in cell else float(cell)
    except ValueError:
        try:
            return float(parse_integer(cell))
        except (ValueError, OverflowError):
            return None


def _nearly_number(cell: str) -> bool:
    """True of a number with a typing slip in it, which must not be skipped as a title."""
    slip = re.fullmatch(r"[-+]?\.?\d[-+.,\deE]*.?[\d.]*|0[xb]\w+|.\.\d+", cell)
    return to_number(cell) is not None or bool(slip and not _DATE.fullmatch(cell))


def _is_heading(cells: list[str], width: int) -> bool:
    filled = [cell for cell in cells if cell]
    counting = [[str(i + first) for i in range(len(filled))] for first in (0, 1)]
    if width > 1 and len(filled) > 3 and filled in counting:
        return True  # Numbered columns.
    if cells == ["", "0"]:
        return True  # One column and its index, from pandas.
    if all(to_number(cell) is not None for cell in filled):
        return False
    if len(filled) == 1 and (_nearly_number(filled[0]) or re.fullmatch("[0-9A-F]{2,3}", filled[0])):
        return False
    numbers = sum(map(_nearly_number, filled))
    starts_as_data = _nearly_number(filled[0]) or len(filled) >= max(width, 4)
    return not (starts_as_data and 2 * numbers > len(filled))


def _json_cells(source: Source, row: Row, names: Sequence[str]) -> list[str]:
    try:
        record = json.loads(row.cells[0].rstrip(","))
        value = next(record[name] for name in names if name in record)
    except (ValueError, RecursionError):
        raise line_error(source, row.line, "this is not a line of JSON") from None
    except StopIteration:
        raise line_error(source, row.line, f"there is no key {names[0]!r}") from None
    return [str(item) for item in value] if isinstance(value, list) else [str(value)]


def _numbered_columns(header: list[str], width: int) -> list[int]:
    """Where a header has columns such as b0 to b31, in the order of their numbers."""
    for stem in {name.rstrip("0123456789") for name in header}:
        for first in (0, 1):
            wanted = [f"{stem}{first + i}" for i in range(width)]
            if sum(
                bool(re.fullmatch(re.escape(stem) + r"\d+", name)) for name in header
            ) == width > 1 and set(wanted) <= set(header):
                return [header.index(name) for name in wanted]
    return []


class _Header:
    """The rows above the data, and what they say about its columns."""

    def __init__(self, width: int, names: Sequence[str]) -> None:
        self._width, self._names = width, names
        self._cells: list[str] = []
        self.rows: list[list[str]] = []
        self.named = False

    def takes(self, cells: list[str]) -> bool:
        """Whether a row is part of it. After the column names, only a row of units is."""
        lower = [cell.lower() for cell in cells]
        if (
            self.named
            and (len(self._cells) == 1 or any(map(_nearly_number, cells)))
            or not _is_heading(cells, self._width)
        ):
            return False
        self.rows = self.rows[-20:] + [cells]
        if not self.named or set(lower) & set(self._names):
            self._cells, self.named = lower, bool(set(lower) & set(self._names))
        return True

    def columns(self, first_row: list[str]) -> tuple[list[int], int]:
        """The columns to read. With none, the rest of each row after a count of index cells."""
        cells = self._cells
        if self.named and (len(cells) > 1 or len(first_row) == 1):
            return [next(cells.index(name) for name in self._names if name in cells)], 0
        if len(cells) != len(first_row):
            return [], 0  # Only a title.
        indexed = cells[0] in _INDEX_NAMES
        if self._width == 1 and len(cells) != 1 + indexed:
            raise ValueError(f"no column is named {self._names[0]!r}")
        return _numbered_columns(cells, self._width), int(indexed and 1 < len(cells) != self._width)


def data_rows(source: Source, width: int, names: Sequence[str]) -> Iterator[tuple[Row, bool]]:
    """Yields the data, and whether it came from a column or key with one of `names`."""
    header, started = _Header(width, names), False
    columns: Optional[list[int]] = None
    for row in read_rows(source, width):
        line, cells = row
        if cells[0].startswith("{"):
            started = True
            yield Row(line, _json_cells(source, row, names)), True
            continue
        # A header can come again where files were joined.
        if cells in header.rows or not started and header.takes(cells):
            continue
        if columns is None:
            try:
                started, (columns, first) = True, header.columns(cells)
            except ValueError as error:
                raise line_error(source, line, str(error)) from None
        if columns:
            picked = [cells[i] if i < len(cells) else "" for i in columns]
            yield Row(line, picked), header.named and len(header.rows[-1]) > 1 and picked != [""]
        else:
            yield Row(line, list(itertools.dropwhile(lambda cell: not cell, cells[first:]))), False
    if header.rows and not started and not header.named:
        raise ValueError(f"{source.name}: there is text, but no row of numbers")


def numbers_of(source: Source, row: Row) -> list[float]:
    """The cells as numbers, or an error that names the one that is not."""
    numbers = []
    for place, cell in enumerate(row.cells, 1):
        number = to_number(cell)
        if number is None:
            cause = f"{cell[:40]!r} is not a number" if cell else f"cell {place} is empty"
            raise line_error(source, row.line, cause)
        numbers.append(number)
    return numbers
