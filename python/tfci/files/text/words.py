# SPDX-License-Identifier: GPL-3.0-or-later
"""Words, or I and Q, from text."""

import re
from typing import Any, Iterator, Optional

import numpy as np
from numpy.typing import NDArray

from ...messages import warn
from ..source import Source
from .dialect import are_numbers, to_number
from .headings import Wanted
from .layout import Row
from .lines import first_text, line_error
from .table import TextTable, numbers_of

_IQ = Wanted(2, [("i", "q"), ("re", "im"), ("real", "imag"), ("real", "imaginary")])
_HEX = re.compile("0[xX]([0-9a-fA-F]+)")
_REAL = r"\d[\d.]{0,30}(?:[eE][-+]?\d{1,3})?"
_COMPLEX = re.compile(rf"-?{_REAL} {{0,3}}[-+] {{0,3}}-?{_REAL}[ij]\b")  # As in 1.5-2e3j.
_MOST_WORD_BITS = 8192
_LEAST_RUN_DIGITS = 8  # So many 0s and 1s in one cell are a word, and not a number.


def _wrong_width(count: int, n: int) -> str:
    hint = "check --code, --bits and --length"
    if count == 2:
        hint = "if that is a decimal comma, use a point"
    size = str(count) if count <= _MOST_WORD_BITS else f"over {_MOST_WORD_BITS}"
    return f"a row of {size}, but a word has {n} bits; {hint}"


def _is_packed(source: Source, n: int) -> bool:
    """Whether each 0x number is a whole word, rather than one soft or hard bit.

    They are words if one is longer than a byte, or if a word fits a byte and one is above 1.
    """
    numbers = _HEX.findall(first_text(source))
    return any(len(digits) > 2 or (n <= 8 and int(digits, 16) > 1) for digits in numbers)


def _bits_of(source: Source, row: Row, n: int) -> list[float]:
    """The bits of the 0x number that ends a row, the highest first."""
    word = int(row.cells[-1], 16)
    if word >> n:
        cause = f"{row.cells[-1][:40]} has more than {n} bits; check --code, --bits and --length"
        raise line_error(source, row.line, cause)
    return [float(digit) for digit in f"{word:0{n}b}"]


def _numbers(source: Source, row: Row, n: int, is_named: bool, is_packed: bool) -> list[float]:
    """The numbers of a row.

    A word in one cell, as 0s and 1s or as a 0x number, gives a number for each bit. It may stand
    alone, or after its value.
    """
    last = row.cells[-1] if 1 <= len(row.cells) <= 2 and not row.fault else None
    if last and is_packed and _HEX.fullmatch(last):
        return _bits_of(source, row, n)
    if last and re.fullmatch("[01]+", last):
        if is_named or len(last) >= _LEAST_RUN_DIGITS or (n > 1 and len(last) == n):
            if len(last) != n:
                raise line_error(source, row.line, _wrong_width(len(last), n))
            return [float(digit) for digit in last]
    if last and is_named and len(row.cells) == 1:
        raise line_error(source, row.line, f"{last[:40]!r} is not a word of 0s and 1s")
    return numbers_of(source, row)


def _is_start_of_word(row: Row, n: int) -> bool:
    """Whether a row that cannot be read could be the start of a word that was cut off."""
    *whole, last = row.cells or [""]
    if len(whole) <= 1 and re.fullmatch("[01]+", last):
        return len(last) < n
    starts_number = to_number(last + "0") is not None  # As "-" and "1e" do.
    return len(whole) < n and starts_number and are_numbers(whole)


class _WordRows:
    """Checks that all rows are words, or that all are single numbers."""

    def __init__(self, source: Source, n: int, is_packed: bool) -> None:
        self._source, self._n = source, n
        self._is_packed = is_packed or _is_packed(source, n)
        self._table = TextTable(source, Wanted(n, [("bits",)]))
        self._width = 0  # The numbers in each row, once the first row has been read.
        self.may_have_header = False
        self.cut_off: Optional[ValueError] = None  # An error, unless its row is the last.

    def _checked(self, row: Row) -> list[float]:
        numbers = _numbers(self._source, row, self._n, self._table.is_named, self._is_packed)
        allowed_widths = (self._width,) if self._width else (1, self._n)
        if len(numbers) not in allowed_widths:
            mixed = f"a row of {len(numbers)}, but the rows above have one number"
            cause = mixed if self._width == 1 else _wrong_width(len(numbers), self._n)
            raise line_error(self._source, row.line, cause)
        if not self._width:
            self.may_have_header = row.cells == ["0"]  # This is how pandas heads one column.
        self._width = len(numbers)
        return numbers

    def _read(self, rows: list[Row]) -> list[float]:
        numbers: list[float] = []
        for row in rows:
            if self.cut_off:
                raise self.cut_off
            try:
                numbers += self._checked(row)
            except ValueError as error:
                if not (self._width and row.cells and _is_start_of_word(row, self._width)):
                    raise
                self.cut_off = error
        return numbers

    def numbers(self) -> Iterator[NDArray[np.float64]]:
        for part in self._table.rows_or_arrays():
            if isinstance(part, list):
                yield np.array(self._read(part), float)
            elif self.cut_off:
                raise self.cut_off
            elif part.shape[1] != self._width:
                cause = f"some rows have {part.shape[1]} numbers, and others {self._width}"
                raise ValueError(f"{self._source.name}: {cause}")
            else:
                yield part.ravel()


def _with_complex_advice(
    source: Source, arrays: Iterator[NDArray[Any]], advice: str
) -> Iterator[NDArray[Any]]:
    """Names the cause if text with complex numbers in it cannot be read."""
    number = _COMPLEX.search(first_text(source))
    try:
        yield from arrays
    except ValueError:
        if not number:
            raise
        raise ValueError(
            f"{source.name} has complex numbers, as in {number[0]}; {advice}"
        ) from None


def text_words(source: Source, n: int, is_packed: bool = False) -> Iterator[NDArray[Any]]:
    """Yields (N, n) arrays."""
    advice = "soft bits are real numbers, and gr_tfci receive reads I/Q samples"
    return _with_complex_advice(source, _words(source, n, is_packed), advice)


def text_samples(source: Source) -> Iterator[NDArray[Any]]:
    """Yields (N, 2) arrays of I and Q."""
    advice = (
        "write I and Q as two columns, or save the array itself: with numpy.save, or with MATLAB's"
        " or Octave's save -v7"
    )
    return _with_complex_advice(source, _samples(source), advice)


def _words(source: Source, n: int, is_packed: bool) -> Iterator[NDArray[Any]]:
    rows, rest = _WordRows(source, n, is_packed), np.zeros(0)
    for numbers in rows.numbers():
        numbers = np.concatenate([rest, numbers]) if len(rest) else numbers
        rest = numbers[len(numbers) // n * n :]
        if len(numbers) >= n:
            yield numbers[: len(numbers) - len(rest)].reshape(-1, n)
    if len(rest) == 1 and rows.may_have_header:
        raise ValueError(
            f"{source.name} has one number too many; if its first 0 is a header, as pandas writes,"
            " remove it"
        )
    if rows.cut_off:
        warn(f"the last word is cut off: {rows.cut_off}")
    elif len(rest):
        warn(f"{source.name}: the last word is cut off after {len(rest)} of {n} bits")


def _samples(source: Source) -> Iterator[NDArray[Any]]:
    for part in TextTable(source, _IQ).rows_or_arrays():
        if not isinstance(part, list):
            yield part
            continue
        pairs = []
        for row in part:
            numbers = numbers_of(source, row)
            if len(numbers) != 2:
                cause = f"a row of {len(row.cells)}, but I and Q need two columns, or headings i, q"
                raise line_error(source, row.line, cause)
            pairs.append(numbers)
        yield np.reshape(pairs, (-1, 2))
