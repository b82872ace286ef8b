# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the data among the rows of a text file: past titles and headers, in the right column."""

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
    if _nearly_number(filled[0]) and len(filled) == 1:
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


def data_rows(source: Source, width: int, names: Sequence[str]) -> Iterator[tuple[Row, bool]]:
    """Yields the data, and whether it came from a column or key with one of `names`."""
    headings: list[list[str]] = []
    header: list[str] = []
    started = False
    for row in read_rows(source, width):
        cells = row.cells
        if cells[0].startswith("{"):
            yield Row(row.line, _json_cells(source, row, names)), True
            continue
        if not started:
            if not set(header) & set(names) and _is_heading(cells, width):
                headings = headings[-20:] + [cells]
                header = [cell.lower() for cell in cells]
                continue
            started = True
            column = next((header.index(name) for name in names if name in header), None)
            # One name over several cells is a title.
            column = None if len(header) == 1 and len(cells) > 1 else column
            indexed = len(header) == len(cells) > 1 and header[0] in _INDEX_NAMES
            if column is None and width == 1 and len(header) == len(cells) > 1 + indexed:
                raise line_error(source, row.line, f"no column is named {names[0]!r}")
        if cells in headings:
            continue  # Files joined end to end.
        if column is not None:
            if column >= len(cells) or not cells[column]:
                raise line_error(source, row.line, f"the {header[column]!r} column is empty")
            yield Row(row.line, [cells[column]]), len(header) > 1
            continue
        first = int(indexed and len(cells) != width)
        while first < len(cells) and not cells[first]:
            first += 1
        yield Row(row.line, cells[first:]), False
    if headings and not started and not set(header) & set(names):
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
