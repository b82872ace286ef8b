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
# A comma that is taken for a decimal one: after a sign as in -0,5, or before a zero as in 1,05.
_SURELY_DECIMAL = re.compile(r"[-+]\d+,\d.*|\d+,0\d*[2-9].*")
_EMPTY_BETWEEN_TABS = re.compile(r"(^|\t) *\t\s*\S")

# How much of the sample is looked at.
_SCORED_LINES = 200
_SCORED_CELLS = 64  # Of each line.
_SEARCHED_LETTERS = 1 << 16  # Of each line, for the marks of a dialect.
_MOST_HEADING_LINES = 9  # Quoted cells may spread one heading over several lines.
_KEPT_TITLES = 20  # Above the latest title.


class Row(NamedTuple):
    line: int
    cells: list[str]  # Empty for a line without data.
    fault: str = ""  # Why it cannot be read.
    remark: str = ""  # How it was taken, if that is a guess.
    all_cells: int = 0  # Under a header, the count of its cells, whether they are data or not.


def _noted(lines: Lines, taken: list[str]) -> Lines:
    """Passes the lines on, and appends each line that is read to `taken`."""
    for number, line in lines:
        taken.append(line)
        yield number, line


@dataclass
class Layout:
    """Rows of numbers alone, perhaps under titles."""

    dialect: Dialect
    headings: list[list[str]]  # Skipped wherever they come again, as where files were joined.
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
        # In a single column, pandas writes NaN as "".
        cells = ["nan"] if line == '""' else trimmed(self.dialect.split(line, more))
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
        """How well the sample reads in this layout. The larger tuple is the better one.

        Having any good row counts most, then having a header, then the lead of good rows over bad.
        """
        lines = iter(self.body[:_SCORED_LINES] if self._is_likely(width) else [])
        rows = [row for line in lines if (row := self.row(*line, lines)).cells or row.fault]
        good = sum(
            not row.fault and self._is_plain(row, width) and are_numbers(row.cells[:_SCORED_CELLS])
            for row in rows
        )
        is_table = isinstance(self, HeadedLayout)
        bad = len(rows) - good
        lead = good - bad if good else 0
        return good > 0, is_table, lead, self._tie_break(good, rows)

    def _tie_break(self, good_rows: int, rows: list[Row]) -> float:
        """If no row is good, the layout with the most cells wins, as its error is the clearest."""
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
        self._starts_with_numbers = bool(unmarked) and are_numbers(unmarked)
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
            after_mark = cells[0][mark.end() :].strip()
            is_struck_out = self._starts_with_numbers and is_nearly_number(after_mark)
            if self._fits(cells) and are_numbers(data) and not is_struck_out:
                return Row(number, data, remark=f"it starts with {mark[0]}, but is read as a row")
            if not taken:
                remark = "it is taken for a comment" if self._fits(cells) else ""
                return Row(number, [], remark=remark)
        if cells[0].lower() in ("total", "sum", "mean", "average") and self._fits(cells):
            return Row(number, data, remark=f"it is headed {cells[0]}, but is read as a row")
        if self.dialect.is_blanks and len(cells) < len(self.header):
            if _EMPTY_BETWEEN_TABS.search(line):  # The cells after it would move up.
                return Row(number, data, "a cell is empty")
        last = max(self.columns)
        # A comment after the data may hold delimiters, which make the row seem too long.
        comments = [i for i in range(last, len(cells)) if COMMENT.search(cells[i])]
        if self._fits(cells) or (comments and not taken and self._fits(cells[: comments[0] + 1])):
            swallowed = sum(map(self._could_be_row, taken))
            remark = f"its quotes hold {swallowed} more lines that look like rows, as one cell"
            return Row(number, data, remark=remark if swallowed else "", all_cells=len(cells))
        return Row(
            number, data, f"a row of {len(cells)}, but the header has {len(self.header)} cells"
        )

    def skip_units(self) -> None:
        """Drops the first row if it has text in place of every number, as a row of units has."""
        number, line = self.body[0] if self.body else (0, "")
        row = self.row(number, line, iter(()))
        if row.cells and all(row.cells) and not (row.fault or row.remark):
            if not any(map(is_nearly_number, cells := self.dialect.split(line))):
                self.remarks.append(Row(number, [], remark="it is taken for a row of units"))
                self.headings, self.body = [*self.headings, trimmed(cells)], self.body[1:]

    def refuse_lone_name(self, number: int) -> None:
        """A spreadsheet pads a title, as in "Values,,". Over more numbers it may name any."""
        if len(trimmed(self.header)) == 1:
            for _, line in self.body[:_SCORED_LINES]:
                others = split_or_keep(self.dialect, without_comment(line))[1:_SCORED_CELLS]
                if any(are_numbers([cell]) for cell in others if cell):
                    fault = "it may be a title or a header; remove it, or name every column"
                    self.remarks.append(Row(number, [], fault))
                    return

    def _is_plain(self, row: Row, width: int) -> bool:
        return row.all_cells != 1

    def _is_likely(self, width: int) -> bool:
        return True

    def _tie_break(self, good_rows: int, rows: list[Row]) -> float:
        """The layout with the fewest rows of the wrong length wins, and then the narrowest.

        A dialect that overlooks the file's quotes cuts cells apart, and so finds more columns.
        """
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
    """Yields a layout for each way to read the header `cells`.

    Between blanks, a # may head a column, or make the header a comment as NumPy writes it.
    """
    may_be_comment = dialect.is_blanks and cells[0] in ("#", "%", "//") and len(cells) > 2
    first_cells = [0, 1] if may_be_comment else [0]
    for first in first_cells:
        remarks = [Row(number, [], remark="this comment is taken for the header")] if first else []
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
        table.refuse_lone_name(number)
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
    data_columns = len(header) - 1 if is_indexed else len(header)
    if wanted.width == 1 and data_columns != 1:
        fault = Row(body[0][0], [], f"no column is named {wanted.names[0][0]!r}")
        return Layout(dialect, titles, body, remarks=[fault])
    if is_indexed and data_columns > 0 and len(header) != wanted.width:
        return HeadedLayout(
            dialect, titles, body, header=header, columns=list(range(1, len(header)))
        )
    return Layout(dialect, titles, body)


def split_or_keep(dialect: Dialect, line: str, more: Lines = iter(())) -> list[str]:
    try:
        return dialect.split(line, more)
    except csv.Error:
        return [line]


def _has_header_below(dialect: Dialect, column: int, body: Block, wanted: Wanted) -> bool:
    """The header is the last heading above the data, even if a title has a column's name in it."""
    lines = iter(body[:_KEPT_TITLES])
    for _, line in lines:
        below = split_or_keep(dialect, line, lines)
        if any(map(is_nearly_number, below[column : column + 1])):
            return False
        is_text = not any(map(is_nearly_number, below)) and not COMMENT.match(line.lstrip())
        if is_text and len(trimmed(below)) > 1 and named_columns(below, wanted):
            return True
    return False


def _layouts(dialect: Dialect, sample: Block, wanted: Wanted) -> Iterator[Layout]:
    """Yields the possible layouts in one dialect. It reads down to the header or the first row."""
    titles: list[list[str]] = []
    for index, (number, line) in enumerate(sample):
        end = index + _MOST_HEADING_LINES
        rest = iter(sample[index + 1 : end])
        cells = split_or_keep(dialect, line, rest)
        if len(cells) > 1 and (columns := named_columns(cells, wanted)):
            body = [*rest, *sample[end:]]
            if len(columns) == 1 and _has_header_below(dialect, columns[0], body, wanted):
                continue  # A title, as in "Values,,".
            yield from _tables(dialect, number, titles, cells, columns, body)
            # A comment, or a title such as "Value,5", may lie above the true header.
            is_title = len(cells) == 2 and are_numbers(cells[1:])
            if not (COMMENT.match(line.lstrip()) or is_title):
                return
        cells = trimmed(split_or_keep(dialect, without_comment(line).rstrip("; \t")))
        is_named = bool(titles) and len(titles[-1]) == 1 and named_columns(titles[-1], wanted)
        if cells and (is_named or not is_heading(cells, wanted.width)):
            yield _under_titles(dialect, titles, cells, sample[index:], wanted)
            return
        if cells:
            titles = [*titles[-_KEPT_TITLES:], cells]
    yield _under_titles(dialect, titles, [], [], wanted)


def find_layout(sample: Block, wanted: Wanted) -> Layout:
    """The layout in which `sample`, the first lines of a file, reads best."""
    dialects = dialects_for("".join(line[:_SEARCHED_LETTERS] for _, line in sample))
    layouts = (layout for dialect in dialects for layout in _layouts(dialect, sample, wanted))
    return max(layouts, key=lambda layout: layout.score(wanted.width))
