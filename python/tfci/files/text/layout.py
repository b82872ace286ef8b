# SPDX-License-Identifier: GPL-3.0-or-later
"""Decides once how a file's lines are split, where its data starts, and which columns hold it."""

import csv
import itertools
import re
from dataclasses import dataclass, field
from typing import Iterator, NamedTuple

from .dialect import DECIMAL_COMMA, Dialect, Lines, are_numbers, dialects_for, trimmed
from .headings import Wanted, is_heading, is_nearly_number, named_columns
from .lines import COMMENT, Block, without_comment

_INDEX_NAMES = {"", "index", "word", "row", "frame", "no", "n", "id"}
_SURELY_DECIMAL = re.compile(r"[-+]\d+,\d.*|\d+,0\d*[2-9].*")
_EMPTY_BETWEEN_TABS = re.compile(r"(^|\t) *\t\s*\S")
_SCORED_LINES = 200


class Row(NamedTuple):
    line: int
    cells: list[str]  # Empty for a line without data.
    fault: str = ""  # Why it cannot be read.
    remark: str = ""  # How it was taken, if that is a guess.
    all_cells: int = 0  # In a table, with those that are not data.


def _noted(lines: Lines, taken: list[str]) -> Lines:
    for number, line in lines:
        taken.append(line)
        yield number, line


@dataclass
class Layout:
    """Rows of numbers alone, perhaps under titles."""

    dialect: Dialect
    headings: list[list[str]]  # They come again where files were joined.
    body: Block  # The rest of the sample.
    is_named: bool = False  # One column is headed with the data's name.
    remarks: list[Row] = field(default_factory=list)

    def row(self, number: int, line: str, more: Lines) -> Row:
        try:
            return self._row(number, line, more)
        except csv.Error as error:
            return Row(number, [], str(error))

    def _row(self, number: int, line: str, more: Lines) -> Row:
        line = without_comment(line).rstrip("; \t")
        cells = ["nan"] if line == '""' else trimmed(self.dialect.split(line, more))  # From pandas.
        data = itertools.dropwhile(lambda cell: not cell, cells)
        return Row(number, [] if cells in self.headings else list(data))

    def _is_plain(self, row: Row, width: int) -> bool:
        is_run = len(row.cells) == 2 and len(row.cells[1]) == width  # A value and its word.
        return width == 1 or len(row.cells) in (1, width) or is_run

    def _is_likely(self, width: int) -> bool:
        """0,5 alone on a line is one number only if some line, such as -0,5, cannot be two."""
        lone = [text for _, line in self.body if DECIMAL_COMMA.fullmatch(text := line.strip("; "))]
        is_decimal = width > 2 and any(map(_SURELY_DECIMAL.fullmatch, lone))
        return self.dialect.delimiter == "," or not lone or is_decimal

    def score(self, width: int) -> tuple[float, ...]:
        """How well the sample reads."""
        lines = iter(self.body[: _SCORED_LINES if self._is_likely(width) else 0])
        rows = [row for line in lines if (row := self.row(*line, lines)).cells or row.fault]
        good = sum(
            not row.fault and self._is_plain(row, width) and are_numbers(row.cells[:64])
            for row in rows
        )
        is_table = isinstance(self, HeadedLayout)
        return good > 0, is_table, good and 2 * good - len(rows), self._tie_break(good, rows)

    def _tie_break(self, good_rows: int, rows: list[Row]) -> float:
        """With no good row, the most cells give the best error."""
        return 0 if good_rows else max((len(row.cells) for row in rows), default=-1)


@dataclass
class HeadedLayout(Layout):
    """Each row must fit the header, and only some of its cells are data."""

    header: list[str] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        starts = [
            line.split(self.dialect.delimiter, 1)[0].strip()
            for _, line in self.body[:_SCORED_LINES]
        ]
        unmarked = [start for start in starts if start and not COMMENT.match(start)]
        self._is_counted = bool(unmarked) and are_numbers(unmarked)
        # Cells at the end may be missing only if that cannot move the data.
        is_leftmost = max(self.columns) < len(self.columns)
        self._least_cells = len(self.columns) if is_leftmost else len(trimmed(self.header))

    def _fits(self, cells: list[str]) -> bool:
        return self._least_cells <= len(cells) and not any(cells[len(self.header) :])

    def _could_be_row(self, line: str) -> bool:
        cells = line.split(None if self.dialect.is_blanks else self.dialect.delimiter)
        return len(cells) >= len(self.header) and are_numbers([cells[i] for i in self.columns])

    def _row(self, number: int, line: str, more: Lines) -> Row:
        taken: list[str] = []  # The lines after this one that its quotes hold.
        cells = self.dialect.split(line, _noted(more, taken))
        if not any(cells) or trimmed(cells) in self.headings:
            return Row(number, [])
        data = [without_comment(cells[i]).strip() for i in self.columns if i < len(cells)]
        if mark := COMMENT.match(cells[0]):
            is_struck_out = self._is_counted and is_nearly_number(cells[0][mark.end() :].strip())
            if self._fits(cells) and are_numbers(data) and not is_struck_out:
                return Row(number, data, remark=f"it starts with {mark[0]}, but is read as a row")
            if not taken:
                return Row(number, [], remark="it is taken for a comment" * self._fits(cells))
        if cells[0].lower() in ("total", "sum", "mean", "average") and self._fits(cells):
            return Row(number, data, remark=f"it is headed {cells[0]}, but is read as a row")
        if self.dialect.is_blanks and len(cells) < len(self.header):
            if _EMPTY_BETWEEN_TABS.search(line):  # The cells after it would move up.
                return Row(number, data, "a cell is empty")
        last = max(self.columns)
        marks = [i for i in range(last, len(cells)) if COMMENT.search(cells[i])]
        if self._fits(cells) or marks and not taken and self._fits(cells[: marks[0] + 1]):
            swallowed = sum(map(self._could_be_row, taken))
            remark = f"its quotes hold {swallowed} more lines that look like rows, as one cell"
            return Row(number, data, remark=remark * bool(swallowed), all_cells=len(cells))
        return Row(
            number, data, f"a row of {len(cells)}, but the header has {len(self.header)} cells"
        )

    def skip_units(self) -> None:
        """The first row may have a word in place of every number."""
        number, line = self.body[0] if self.body else (0, "")
        row = self.row(number, line, iter(()))
        if row.cells and all(row.cells) and not (row.fault or row.remark):
            if not any(map(is_nearly_number, cells := self.dialect.split(line))):
                self.remarks.append(Row(number, [], remark="it is taken for a row of units"))
                self.headings, self.body = [*self.headings, trimmed(cells)], self.body[1:]

    def _is_plain(self, row: Row, width: int) -> bool:
        return row.all_cells != 1

    def _is_likely(self, width: int) -> bool:
        return True

    def _tie_break(self, good_rows: int, rows: list[Row]) -> float:
        """The fewest uneven rows; then the fewest columns, since a quote not obeyed adds some."""
        uneven = sum(row.all_cells not in (0, len(self.header)) for row in rows)
        return 1 / len(self.header) - uneven


def _tables(
    dialect: Dialect,
    number: int,
    headings: list[list[str]],
    cells: list[str],
    columns: list[int],
    body: Block,
) -> Iterator[HeadedLayout]:
    """Between blanks, a # may head a column or make the header a comment, as NumPy writes it."""
    for first in range(1 + (dialect.is_blanks and cells[0] in ("#", "%", "//") and len(cells) > 2)):
        remarks = [Row(number, [], remark="this comment is taken for the header")] * first
        places = [column - first for column in columns]
        table = HeadedLayout(
            dialect,
            [*headings, trimmed(cells)],
            body,
            len(columns) == 1,
            remarks,
            cells[first:],
            places,
        )
        table.skip_units()
        yield table


def _under_titles(
    dialect: Dialect, titles: list[list[str]], cells: list[str], body: Block, wanted: Wanted
) -> Layout:
    """The last title is a header if it is as wide as `cells`, the first row."""
    header = titles[-1] if titles else []
    if len(header) == 1 and named_columns(header, wanted):
        return Layout(dialect, titles, body, is_named=True)
    if len(header) != len(cells) or not header:
        return Layout(dialect, titles, body)
    is_indexed = header[0].lower() in _INDEX_NAMES
    if wanted.width == 1 and len(header) != 1 + is_indexed:
        fault = Row(body[0][0], [], f"no column is named {wanted.names[0][0]!r}")
        return Layout(dialect, titles, body, remarks=[fault])
    if is_indexed and 1 < len(header) != wanted.width:
        return HeadedLayout(
            dialect, titles, body, header=header, columns=list(range(1, len(header)))
        )
    return Layout(dialect, titles, body)


def _split_or_keep(dialect: Dialect, line: str, more: Lines = iter(())) -> list[str]:
    try:
        return dialect.split(line, more)
    except csv.Error:
        return [line]


def _layouts(dialect: Dialect, sample: Block, wanted: Wanted) -> Iterator[Layout]:
    """Reads down to the header, or to the first row of numbers."""
    titles: list[list[str]] = []
    for index, (number, line) in enumerate(sample):
        rest = iter(sample[index + 1 : index + 9])  # A heading may have several lines.
        cells = _split_or_keep(dialect, line, rest)
        if len(cells) > 1 and (columns := named_columns(cells, wanted)):
            yield from _tables(
                dialect, number, titles, cells, columns, [*rest, *sample[index + 9 :]]
            )
            # A comment, or a title such as "Value,5", may lie above the true header.
            if not (COMMENT.match(line.lstrip()) or len(cells) == 2 and are_numbers(cells[1:])):
                return
        cells = trimmed(_split_or_keep(dialect, without_comment(line).rstrip("; \t")))
        is_named = bool(titles) and len(titles[-1]) == 1 and named_columns(titles[-1], wanted)
        if cells and (is_named or not is_heading(cells, wanted.width)):
            yield _under_titles(dialect, titles, cells, sample[index:], wanted)
            return
        titles = [*titles[-20:], cells] if cells else titles
    yield _under_titles(dialect, titles, [], [], wanted)


def find_layout(sample: Block, wanted: Wanted) -> Layout:
    """The one in which the sample reads best."""
    dialects = dialects_for("".join(line[: 1 << 16] for _, line in sample))
    layouts = (layout for dialect in dialects for layout in _layouts(dialect, sample, wanted))
    return max(layouts, key=lambda layout: layout.score(wanted.width))
