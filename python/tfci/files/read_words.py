# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the words to decode, in any format, as (N, n) arrays."""

import math
import os
from typing import Any, Iterator, Optional

import numpy as np
from numpy.typing import NDArray

from ..messages import warn
from .contents import open_contents
from .kinds import may_be_text, seems_to_hold_doubles
from .packed_bits import packed_words
from .sample_type import type_of_name
from .source import Source, records
from .stored import Request, Stored
from .text.words import text_words

Words = Iterator[NDArray[Any]]

_RAW_TYPES = {
    "f32": "<f4",
    "f64": "<f8",
    "i8": "i1",
    "i16": "<i2",
    "u8": "u1",
    "bits": "u1",
    "packed": "u1",
}
FORMATS = ["auto", *_RAW_TYPES, "npy", "text"]
_OTHER_SIGN = (
    "most bytes of {} are large, as they would also be if they were {}. Check how they were"
    " written: the wrong --format inverts every word"
)
_DOUBLES = "{} seems to hold 64-bit floats, and not float32; if so, give --format f64"
_EXTENSIONS = {
    "f32": ".f32 .float .float32",
    "f64": ".f64 .float64",
    "i8": ".i8 .s8 .int8",
    "i16": ".i16 .s16 .int16",
    "bits": ".u8",
    "text": ".txt .csv .tsv .json .jsonl",
}


def _has_holes(numbers: NDArray[Any]) -> bool:
    """Whether every other number is 0, as when wide numbers are read as narrower ones.

    A few real soft bits could be so by chance, so a short run never counts.
    """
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


def _is_far_from_zero(soft: NDArray[Any], least: int = 64) -> bool:
    """Whether most soft bits are larger than `least`, though few are at the limit of a byte.

    Small soft bits look so if signed bytes are read as unsigned ones, or the reverse.
    """
    sizes = np.abs(soft.astype(float))
    return bool(sizes.size >= 32 and np.median(sizes) > least and np.mean(sizes >= 127) < 0.25)


def _unknown_format(source: Source) -> ValueError:
    """The error says what each format means, since the wrong sign inverts every word."""
    signed = np.frombuffer(source.head(), np.int8)
    if _is_far_from_zero(signed) and np.abs(signed.astype(float)).std() < 28:
        return ValueError(
            f"{source.name}: cannot tell its format. If it holds unsigned bytes with 128 for zero,"
            " as it seems to, give --format u8. Signed bytes have another format; see --help"
        )
    return ValueError(
        f"{source.name}: cannot tell its format; give --format u8 for bytes centred on 128,"
        " i8 or i16 for signed numbers, f32 or f64, bits for one bit a byte, or packed for eight."
        " Save numbers of any other type with numpy.save"
    )


def _raw_format(source: Source) -> str:
    """The --format of a file without a header, judged by its name and then by its content."""
    head, named = source.head(), format_of_name(source.path)
    if type_of_name(source.path) or source.path.endswith(".sigmf-data"):
        raise ValueError(f"{source.name} holds I/Q samples, which gr_tfci receive reads")
    if named in ("f32", None) and not may_be_text(source) and seems_to_hold_doubles(head):
        raise ValueError(_DOUBLES.format(source.name))
    if named == "f32":
        sizes = np.abs(np.frombuffer(head, "<f4", len(head) // 4))
        is_subnormal = (sizes > 0) & (sizes < 1e-38)  # As integers or swapped bytes often are.
        if is_subnormal.sum() > len(sizes) / 2:
            raise ValueError(f"{source.name} does not hold little-endian float32; give --format")
    if named and named != "text":
        return named
    if may_be_text(source):
        return "text"
    bytewise = np.frombuffer(head, np.uint8)
    is_varied = any(head) and not _has_holes(bytewise)
    if max(head) <= 2 and (is_varied or source.path.endswith(".bits")):
        return "bits"
    if _looks_like_floats(head):
        return "f32"
    if named:
        return named
    raise _unknown_format(source)


def _array_words(stored: Stored, dtype: np.dtype[Any], n: int) -> Words:
    shape, name = stored.shape or (), stored.source.name
    is_vector = sum(size != 1 for size in shape) <= 1
    if is_vector and (len(shape) == 1 or shape[-1:] == (1,) or math.prod(shape) % n == 0):
        return records(stored.pieces, dtype, n, name, "word")
    if shape[-1:] == (n,):
        if shape == (n, n) and stored.kind == "a MAT-file":
            warn(f"{name} is square, and its rows are taken for the words")
        return records(stored.pieces, dtype, n, name, "word")
    raise ValueError(f"{name} has shape {shape}, but a word has {n} bits")


def _centred(batches: Words, name: str) -> Words:
    """Subtracts 128 from unsigned soft bytes, which centres them on 0."""
    for count, words in enumerate(batches):
        if not ((words >= 0) & (words <= 255)).all():
            raise ValueError(f"{name} holds numbers outside 0 to 255, so it is not u8")
        if count == 0 and 0 < words.max() <= 2:
            raise ValueError(f"{name} holds hard bits, not bytes centred on 128; omit --format")
        yield words - np.float32(128)


def _doubt_format(source: Source, form: str) -> None:
    """Warns if raw numbers seem to be of another type. Content cannot prove which is right."""
    head, dtype = source.head(), np.dtype(_RAW_TYPES[form])
    numbers = np.frombuffer(head, dtype, len(head) // dtype.itemsize)
    if form != "packed" and _has_holes(numbers):
        warn(f"every other number of {source.name} is 0, as if they were wider than {form}")
    elif form == "f32" and seems_to_hold_doubles(head):
        warn(_DOUBLES.format(source.name))
    elif form == "f64" and _looks_like_floats(head) and not seems_to_hold_doubles(head):
        warn(f"{source.name} seems to hold float32, and not 64-bit floats")
    elif form == "i8" and _is_far_from_zero(numbers):
        warn(_OTHER_SIGN.format(source.name, "unsigned and centred on 128"))
    elif form == "u8" and _is_far_from_zero(numbers - 128.0, 96) and numbers.max() > 2:
        warn(_OTHER_SIGN.format(source.name, "signed"))


def _stored_words(stored: Stored, form: str, n: int) -> Words:
    source = stored.source
    if stored.is_iq:
        raise ValueError(
            f"{source.name} holds I/Q samples, which gr_tfci receive reads;"
            " soft bits are real numbers"
        )
    if form == "npy" and stored.shape is None:
        raise ValueError(f"{source.name} has no NumPy header")
    if stored.kind == "text" or (stored.kind == "raw" and form == "text"):
        if form in ("f32", "f64", "i8", "i16", "bits"):
            warn(f"{source.name} is text, and is read so, whatever --format says")
        return text_words(source, n, form == "packed")
    dtype = np.dtype(_RAW_TYPES[form]) if stored.dtype is None else stored.dtype
    if form == "packed":
        if dtype.itemsize != 1:
            raise ValueError(f"{source.name} holds {dtype.name}, but packed words are bytes")
        sizes = [size for size in stored.shape or () if size != 1]
        word_bytes = math.ceil(n / 8)
        if len(sizes) > 1 and sizes[-1] != word_bytes:
            raise ValueError(
                f"{source.name} has shape {stored.shape}, but a packed word has {word_bytes} bytes"
            )
        return packed_words(stored.pieces, n, source.name)
    if stored.shape is None:
        return records(stored.pieces, dtype, n, source.name, "word")
    return _array_words(stored, dtype, n)


def _with_discontinuities_named(words: Words, stored: Stored, n: int) -> Words:
    yield from words
    if stored.discontinuities:
        warn(
            f"{stored.source.name} declares {len(stored.discontinuities)} gaps, the first in word"
            f" {stored.discontinuities[0].sample // n}. The words after one may be out of step"
        )


def read_words(source: Source, form: str, n: int, variable: Optional[str] = None) -> Words:
    """Yields (N, n) arrays of the numbers as they are stored, except that u8 has 128 taken off."""
    asked = np.dtype(_RAW_TYPES[form]) if form in _RAW_TYPES else None
    row_size = math.ceil(n / 8) if form == "packed" else n
    stored = open_contents(source, Request(variable, asked, row_size=row_size))
    if form == "auto" and stored.kind == "raw":
        form = _raw_format(stored.source)
    if form in _RAW_TYPES and stored.kind == "raw":
        _doubt_format(stored.source, form)
    words = _with_discontinuities_named(_stored_words(stored, form, n), stored, n)
    return _centred(words, stored.source.name) if form == "u8" else words
