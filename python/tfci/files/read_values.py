# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the values to encode."""

import re
from typing import Iterator, Optional

import numpy as np
from numpy.typing import NDArray

from ..word import Word
from .contents import open_contents
from .kinds import may_be_text
from .source import Source
from .stored import Request
from .text.dialect import are_numbers, split_loosely
from .text.headings import Wanted
from .text.layout import Row
from .text.lines import first_text, line_error
from .text.table import TextTable, numbers_of

_VALUES = Wanted(1, [("tfci",), ("value",), ("values",)])
_FIELDS = Wanted(2, [("dch", "dsch")])
_THOUSANDS = "{} may have a thousands separator; write whole numbers without one"
_THOUSANDS_COMMA = re.compile(r"[1-9],0\d\d")  # As in 1,023.
_THOUSANDS_POINT = re.compile(r"[1-9]\.\d{3}")  # As in 1.023.
_BATCH_VALUES = 4096


def _loosened(row: Row) -> Row:
    """Splits a row's cells at any separator, since a list of values need not keep to one."""
    if are_numbers(row.cells):
        return row
    cells = [part for cell in row.cells for part in (split_loosely(cell) if cell else [""])]
    return row._replace(cells=cells) if are_numbers(cells) else row


def _check_value(source: Source, line: int, cell: str, value: float, bits: int) -> None:
    if not (value.is_integer() and 0 <= value < 1 << bits):
        cause = f"{cell[:40]} is not a value of {bits} bits, 0 to {(1 << bits) - 1}"
        raise line_error(source, line, cause)


class _Values:
    """Takes the values from rows, and refuses text that could be read in two ways."""

    def __init__(self, source: Source, bits: int) -> None:
        self._source, self._bits = source, bits
        self._rows = 0
        self._has_only_pairs = True  # Every row so far has had two cells.
        self._has_plain = False  # Some cell has had only digits.
        self._dotted: Optional[ValueError] = None  # The error for the first cell like 1.000.

    def of(self, row: Row) -> list[float]:
        source, line = self._source, row.line
        if len(row.cells) <= 2 and _THOUSANDS_COMMA.fullmatch(",".join(row.cells)):
            raise line_error(source, line, _THOUSANDS.format(",".join(row.cells)))
        self._rows += 1
        if len(row.cells) != 2:
            self._has_only_pairs = False
        if self._has_only_pairs and self._rows == 2:
            cause = "two columns, or decimal commas; write one value a line, or a header with tfci"
            raise line_error(source, line, cause)
        values = numbers_of(source, row)
        for cell, value in dict(zip(row.cells, values)).items():  # A long row repeats its cells.
            # 1.000 is one among 5.000 and 7.000, but among 5 and 7 it may be a thousand.
            self._has_plain |= cell.isdecimal()
            if not self._dotted and _THOUSANDS_POINT.fullmatch(cell):
                self._dotted = line_error(source, line, _THOUSANDS.format(cell))
            if self._has_plain and self._dotted:
                raise self._dotted
            _check_value(source, line, cell, value, self._bits)
        return values


def _text_of(source: Source, variable: Optional[str]) -> Source:
    contents = open_contents(source, Request(variable, row_size=1))
    source, advice = contents.source, "write the values as text: decimal, 0x or 0b"
    if contents.kind not in ("text", "raw"):
        raise ValueError(f"{source.name} is {contents.kind}; {advice}")
    if not may_be_text(source) and not source.head().isalnum():
        raise ValueError(f"{source.name} is not text; {advice}")
    return source


def _split_values(source: Source, word: Word) -> Iterator[NDArray[np.int16]]:
    head, table = first_text(source), TextTable(source, _FIELDS)
    if len(table.header) > 1 and not {"dch", "dsch"} <= set(table.header):
        raise ValueError(f"{source.name}: its header has no columns named dch and dsch")
    if len(table.header) < 2 and re.search(r"(?i)\bdsch\b.*\bdch\b", head):
        raise ValueError(f"{source.name} seems to have dsch first; head its columns dsch,dch")
    for rows in table.rows():
        values = []
        for row in rows:
            if len(numbers := numbers_of(source, row)) != 2:
                cause = f"a row of {len(numbers)}, but --dch-bits needs the columns dch and dsch"
                raise line_error(source, row.line, cause)
            for cell, number, bits in zip(row.cells, numbers, word.fields.values()):
                _check_value(source, row.line, cell, number, bits)
            values.append(word.joined_value([int(number) for number in numbers]))
        if values:
            yield np.array(values, np.int16)


def read_word_values(
    source: Source, word: Word, variable: Optional[str] = None
) -> Iterator[NDArray[np.int16]]:
    """Yields the values of the word's code in batches, from one column or from two."""
    if word.dch_bits is None:
        return read_values(source, word.code.k, variable)
    return _split_values(_text_of(source, variable), word)


def read_values(
    source: Source, bits: int, variable: Optional[str] = None
) -> Iterator[NDArray[np.int16]]:
    """Yields the values of a text file in batches."""
    source = _text_of(source, variable)
    table, checked = TextTable(source, _VALUES), _Values(source, bits)
    for rows in table.rows():
        values = [
            v for row in rows for v in checked.of(row if table.has_columns else _loosened(row))
        ]
        for first in range(0, len(values), _BATCH_VALUES):
            yield np.array(values[first : first + _BATCH_VALUES], np.int16)
