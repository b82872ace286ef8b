# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the words to decode, in any format, as (N, n) arrays."""

import io
import math
import os
import re
import tokenize
from typing import Any, Iterator, Optional

import numpy as np
from numpy.typing import NDArray

from .iq.sample_type import type_of_extension
from .iq.sigmf import is_sigmf
from .output import warn
from .source import Source
from .text_rows import Row, encoding_of, line_error
from .text_table import data_rows, numbers_of, to_number

Words = Iterator[NDArray[Any]]

_RAW_TYPES = {"f32": "<f4", "i8": "i1", "i16": "<i2", "bits": "u1"}
FORMATS = ["auto", *_RAW_TYPES, "npy", "text"]
_EXTENSIONS = {
    "f32": ".f32 .float .float32",
    "i8": ".i8 .s8 .int8",
    "i16": ".i16 .s16 .int16",
    "bits": ".u8",
    "text": ".txt .csv .tsv .json .jsonl",
}


def _has_holes(numbers: NDArray[Any]) -> bool:
    """True of wider numbers read as narrower ones. In a long run of real words it is not."""
    used = numbers != 0
    return len(used) > 64 and bool(used[::2].any() != used[1::2].any())


def _looks_like_floats(head: bytes) -> bool:
    """Soft bits span a few decades. Integers or doubles read as floats span dozens."""
    numbers = np.frombuffer(head, "<f4", len(head) // 4)
    sizes = np.abs(numbers[np.isfinite(numbers)])
    sizes = sizes[sizes != 0]
    ordinary = sizes.size > 0 and np.mean((sizes > 1e-12) & (sizes < 1e12)) > 0.95
    return bool(ordinary) and not _has_holes(numbers)


def format_of_name(name: str) -> Optional[str]:
    extension = os.path.splitext(name)[1].lower()
    return next((form for form, known in _EXTENSIONS.items() if extension in known.split()), None)


def detect_format(source: Source) -> str:
    """Judges by the magic number, then the name, then the content."""
    head, named = source.head(), format_of_name(source.name)
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    if type_of_extension(source.name) or is_sigmf(source.name):
        raise ValueError(f"{source.name} holds I/Q samples, which gr_tfci receive reads")
    if named == "f32":
        sizes = np.abs(np.frombuffer(head, "<f4", len(head) // 4))
        if ((sizes > 0) & (sizes < 1e-38)).sum() > len(sizes) / 2:
            raise ValueError(f"{source.name} does not hold little-endian float32; give --format")
    if named and named != "text":
        return named
    if encoding_of(head):
        return "text"
    bytewise = np.frombuffer(head, np.uint8)
    if max(head) <= 2 and (any(head) and not _has_holes(bytewise) or source.name.endswith(".bits")):
        return "bits"
    if _looks_like_floats(head):
        return "f32"
    if named:
        return named
    raise ValueError(f"{source.name}: cannot tell its format; give --format f32, i8, i16 or bits")


def _text_numbers(source: Source, row: Row, named: bool, n: int) -> list[float]:
    """A row's numbers. A run of digits, alone or after its value, is one number a digit."""
    last = row.cells[-1] if row.cells else ""
    if len(row.cells) <= 2 and re.fullmatch("[01]+", last):
        if named or len(last) > 7 or len(last) == n > 1:
            if len(last) != n:
                raise line_error(source, row.line, _wrong_width(len(last), n))
            return [float(digit) for digit in last]
    if named and len(row.cells) == 1:
        raise line_error(source, row.line, f"{last[:40]!r} is not a word of 0s and 1s")
    return numbers_of(source, row)


def _wrong_width(count: int, n: int) -> str:
    hint = "check --code, --bits and --length"
    if count == 2:
        hint = "if that is a decimal comma, use a point"
    return f"a row of {count}, but a word has {n} bits; {hint}"


def _is_start_of_word(row: Row, n: int) -> bool:
    """Whether a row that cannot be read could be what is left of a whole one."""
    *whole, last = row.cells or [""]
    if len(whole) <= 1 and re.fullmatch("[01]+", last):
        return len(last) < n
    cut_number = to_number(last + "0") is not None
    return len(whole) < n and cut_number and None not in map(to_number, whole)


def _text_words(source: Source, n: int) -> Words:
    batch = n * (max(1, 65536 // n) if source.size else 1)  # A pipe may wait for each answer.
    numbers: list[float] = []
    width = 0
    may_be_header = False
    cut_off: Optional[ValueError] = None  # An error, unless its row is the last.
    for row, named in data_rows(source, n, ("bits",)):
        if cut_off:
            raise cut_off
        try:
            cells = _text_numbers(source, row, named, n)
            if len(cells) != width and (width or len(cells) not in (1, n)):
                mixed = f"a row of {len(cells)}, but the rows above have one number"
                raise line_error(
                    source, row.line, mixed if width == 1 else _wrong_width(len(cells), n)
                )
        except ValueError as error:
            if not (width and _is_start_of_word(row, width)):
                raise
            cut_off = error
            continue
        may_be_header = may_be_header if width else row.cells == ["0"]
        width = len(cells)
        numbers += cells
        if len(numbers) >= batch:
            yield np.reshape(numbers, (-1, n))
            numbers = []
    left = len(numbers) % n
    if left == 1 and may_be_header:
        raise ValueError(
            f"{source.name} has one number too many; if its first 0 is a header, as pandas writes,"
            " remove it"
        )
    if len(numbers) > left:
        yield np.reshape(numbers[: len(numbers) - left], (-1, n))
    if cut_off:
        warn(f"the last word is cut off: {cut_off}")
    elif left:
        warn(f"{source.name}: the last word is cut off after {left} of {n} bits")


def _npy_words(source: Source, n: int) -> Words:
    head = io.BytesIO(source.head())
    npy: Any = np.lib.format
    try:
        major, _ = npy.read_magic(head)
        read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        shape, by_columns, dtype = read_header(head)
    except (ValueError, SyntaxError, TypeError, tokenize.TokenError):
        raise ValueError(f"{source.name}: its .npy header is damaged") from None
    if dtype.kind not in "biuf":
        raise ValueError(f"{source.name} holds {dtype}, but soft bits are real numbers")
    flat = sum(size != 1 for size in shape) <= 1 and (len(shape) == 1 or shape[-1:] == (1,))
    if min(shape, default=-1) < 0 or not (flat or shape[-1] == n):
        raise ValueError(f"{source.name} has shape {shape}, but a word has {n} bits")
    start, size = head.tell(), math.prod(shape) * dtype.itemsize
    if flat or not by_columns:
        source.skip(start)
        yield from source.records(dtype, n, "word", size)
        return
    if len(shape) != 2 or source.size is None or source.size < start + size:
        raise ValueError(f"{source.name}: an array in Fortran order must be a whole 2-D file")
    words, step = shape[0], max(1, (1 << 18) // n)
    for first in range(0, words, step):
        count = min(step, words - first) * dtype.itemsize
        offsets = (start + (i * words + first) * dtype.itemsize for i in range(n))
        yield np.stack([np.frombuffer(source.read_at(at, count), dtype) for at in offsets], axis=1)


def read_words(source: Source, form: str, n: int) -> Words:
    """Yields the numbers as they are stored."""
    form = detect_format(source) if form == "auto" else form
    if form == "text":
        return _text_words(source, n)
    if form == "npy":
        return _npy_words(source, n)
    return source.records(_RAW_TYPES[form], n, "word")
