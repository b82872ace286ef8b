# SPDX-License-Identifier: GPL-3.0-or-later
"""The data of a text file, a block at a time: through NumPy where it is plain, else row by row."""

import collections
import itertools
import re
from typing import Any, Iterator, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ...messages import warn
from ..source import Source
from . import printed
from .dialect import to_number
from .headings import Wanted
from .layout import HeadedLayout, Layout, Row, find_layout, split_or_keep
from .lines import Block, line_error, read_blocks

_PIECE_LETTERS = 1 << 19  # More than the longest word takes.
_MOST_HEADING_LETTERS = 1 << 20
_LETTERS_A_LINE = 100  # Each line counts this much more, so that empty lines reach that limit too.
_JUDGED_LETTERS = 1 << 14  # Of each line, to tell a table from a printed array.
_MOST_REMARKS = 5
_DIGIT_RUN = re.compile(r"^\s*[01]{8,}\s*$", re.M)  # A line that is a word, and not one number.


def _piece_end(line: str, first: int) -> int:
    """Where the piece of a long line that starts at `first` ends: after a separator, if any."""
    end = first + _PIECE_LETTERS
    if end < len(line):
        for mark in "; \t,":
            place = line.rfind(mark, first, end)
            if place >= 0:
                return place + 1
    return end


def _short_lines(blocks: Iterator[Block]) -> Iterator[Block]:
    """Cuts a long line between its numbers, so that it is never split whole."""
    for block in blocks:
        start = 0
        for i, (number, line) in enumerate(block):
            if len(line) <= _PIECE_LETTERS:
                continue
            yield block[start:i]
            start, first = i + 1, 0
            while first < len(line):
                end = _piece_end(line, first)
                yield [(number, line[first:end])]
                first = end
        yield block[start:]


def _is_printed(first: Block, wanted: Wanted) -> bool:
    """Whether the text is a printed array or JSON.

    Brackets usually mean so. But under a header that names the data, they are only part of a cell.
    """
    if not printed.is_printed(first):
        return False
    layout = find_layout([(number, line[:_JUDGED_LETTERS]) for number, line in first], wanted)
    return not isinstance(layout, HeadedLayout) or layout.header[0].startswith("{")


class TextTable:
    def __init__(self, source: Source, wanted: Wanted) -> None:
        self._source, self._width = source, wanted.width
        self._remarks = 0
        blocks = read_blocks(source)
        first: Block = next(blocks, [])
        blocks = itertools.chain([first], blocks)
        if is_printed := _is_printed(first, wanted):
            blocks = printed.plain_rows(source, blocks, wanted)
        self._blocks: Iterator[Block] = filter(None, _short_lines(blocks))
        self._layout = self._find_layout(wanted)
        self._doubt_unit(dict(first))
        self._lines = collections.deque(self._layout.body)
        is_json = is_printed and any(printed.RECORD.match(line) for _, line in first)
        self.is_named = self._layout.is_named or is_json
        self.has_columns = isinstance(self._layout, HeadedLayout)
        # `header` is in lower case. Without a true header, it is the last heading above the data.
        headings = (
            [self._layout.header]
            if isinstance(self._layout, HeadedLayout)
            else self._layout.headings
        )
        self.header = [cell.lower().lstrip("#%/ ") for row in headings[-1:] for cell in row]

    def _find_layout(self, wanted: Wanted) -> Layout:
        """Reads only as far as the first data, so that a pipe gets its answer at once."""
        sample: Block = []
        layout = find_layout(sample, wanted)
        letters = 0
        while not layout.body and letters < _MOST_HEADING_LETTERS:
            block: Block = next(self._blocks, [])
            if not block:
                break
            sample += block
            letters += sum(len(line) + _LETTERS_A_LINE for _, line in block)
            layout = find_layout(sample, wanted)
        has_header = layout.is_named or isinstance(layout, HeadedLayout)
        if not layout.body and not has_header and (layout.headings or any(self._blocks)):
            raise ValueError(f"{self._source.name}: there is text, but no row of numbers")
        for remark in layout.remarks:
            if remark.fault:
                raise line_error(self._source, remark.line, remark.fault)
            self._warn(remark)
        return layout

    def _doubt_unit(self, written: dict[int, str]) -> None:
        """A plain number's unit is 1 or [1]. Such a row has text where the next has a number."""
        layout = self._layout
        if not layout.headings or len(layout.body) < 2:
            return
        row = layout.row(*layout.body[0], iter(()))
        if set(row.cells) != {"1"}:
            return
        first, second = (
            split_or_keep(layout.dialect, written.get(number, line))
            for number, line in layout.body[:2]
        )
        if any(to_number(a) is None and to_number(b) is not None for a, b in zip(first, second)):
            self._warn(row._replace(remark="it may give units, but is read as a row"))

    def _warn(self, row: Row) -> None:
        self._remarks += 1
        if self._remarks <= _MOST_REMARKS:
            rest = "; more such lines are not named" if self._remarks == _MOST_REMARKS else ""
            warn(str(line_error(self._source, row.line, row.remark + rest)))

    def _refill(self) -> bool:
        self._lines.extend(next(self._blocks, []))
        return bool(self._lines)

    def _more(self) -> Iterator[tuple[int, str]]:
        while self._lines or self._refill():
            yield self._lines.popleft()

    def _rows(self, most: Optional[int] = None) -> list[Row]:
        """Reads the lines that have arrived as rows, up to `most` of them."""
        rows: list[Row] = []
        while self._lines and len(rows) != most:
            row = self._layout.row(*self._lines.popleft(), self._more())
            if row.remark:
                self._warn(row)
            if row.cells or row.fault:
                rows.append(row)
        return rows

    def _array(self, count: int) -> Optional[NDArray[np.float64]]:
        """The lines that have arrived as one array, or None unless each is just `count` numbers."""
        layout, dialect = self._layout, self._layout.dialect
        header, columns = (
            (layout.header, layout.columns) if isinstance(layout, HeadedLayout) else ([], [])
        )
        text = "\n".join([line.rstrip("" if columns else ",; \t") for _, line in self._lines])
        is_awkward = any(mark in text for mark in (dialect.quotechar, "\\", "#", "%", "//"))
        if is_awkward or (count == 1 and _DIGIT_RUN.search(text)) or not text.strip():
            return None
        if dialect.delimiter != ",":
            text = text.replace(",", ".")  # Any comma is a decimal one.
        # Under a header each column is a field, and one that is not data is cut to a letter.
        field_types = ["f8" if i in columns else "U1" for i in range(len(header))]
        try:
            table = np.loadtxt(
                text.split("\n"),
                ",".join(field_types) if header else "f8",
                comments=None,
                delimiter=None if dialect.is_blanks else dialect.delimiter,
                ndmin=1 if columns else 2,
            )
        except ValueError:
            return None
        numbers = np.stack([table[f"f{i}"] for i in columns], 1) if columns else table
        # A header of numbered columns comes again where files were joined.
        is_counting = count > 3 and (np.diff(numbers[:, :4], axis=1) == 1).all(axis=1).any()
        return None if numbers.shape[1] != count or (layout.headings and is_counting) else numbers

    def _array_width(self, first: Row) -> Optional[int]:
        """How many numbers the rows after `first` should have, or None if NumPy must not read them.

        NumPy would take a word that is a run of 0s and 1s for one large number.
        """
        if self.is_named or not first.cells:
            return None
        is_run = len(first.cells) != self._width and re.fullmatch("[01]{2,}", first.cells[-1])
        return None if is_run else len(first.cells)

    def rows(self) -> Iterator[list[Row]]:
        while self._lines or self._refill():
            yield self._rows()

    def rows_or_arrays(self) -> Iterator[Union[list[Row], NDArray[Any]]]:
        """Yields each block of lines as an array if it is plain numbers, and otherwise as rows.

        The first row always comes as a row, and every array is as wide as that row.
        """
        has_first_row = False
        width: Optional[int] = None
        while self._lines or self._refill():
            array = None if width is None else self._array(width)
            if array is not None:
                self._lines.clear()
                yield array
                continue
            rows = self._rows(None if has_first_row else 1)
            if rows and not has_first_row:
                has_first_row = True
                width = self._array_width(rows[0])
            yield rows


def numbers_of(source: Source, row: Row) -> list[float]:
    """The cells as numbers, or an error that names the one that is not."""
    if row.fault:
        raise line_error(source, row.line, row.fault)
    numbers = []
    for place, cell in enumerate(row.cells, 1):
        number = to_number(cell)
        if number is None:
            cell = next((word for word in cell.split() if to_number(word) is None), cell)
            empty = f"cell {place} is empty" if len(row.cells) > 1 else "its value is empty"
            raise line_error(source, row.line, f"{cell[:40]!r} is not a number" if cell else empty)
        numbers.append(number)
    return numbers
