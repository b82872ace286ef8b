# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npy and .npz files."""

import io
import math
import tokenize
from typing import Any, Iterator, NamedTuple, Optional

import numpy as np

from ..messages import warn
from .folders import Archive
from .source import CHUNK_BYTES, Source
from .stored import Request, Stored, choose, chosen_type

RATE_NAMES = ("fs", "sample_rate", "samp_rate", "samplerate", "rate")
_MOST_FORTRAN_COLUMNS = 8192
_NUMBER_KINDS = "biufc"  # Of a dtype: boolean, signed, unsigned, float and complex.


class _Header(NamedTuple):
    shape: tuple[int, ...]
    is_by_columns: bool
    dtype: np.dtype[Any]


def _read_header(source: Source) -> _Header:
    head = io.BytesIO(source.head())
    npy: Any = np.lib.format
    try:
        major, _ = npy.read_magic(head)
        read_fields = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        header = _Header(*read_fields(head))
    except (ValueError, SyntaxError, TypeError, IndexError, tokenize.TokenError):
        header = None
    if header is None or min(header.shape, default=0) < 0:
        raise ValueError(f"{source.name}: its .npy header is damaged")
    source.skip(head.tell())
    return header


def _by_rows(source: Source, header: _Header) -> Iterator[bytes]:
    """Yields an array that is stored in Fortran order in C order, a block of rows at a time."""
    source = source.on_disk()
    rows, *others = header.shape
    start, size, columns = source.tell(), header.dtype.itemsize, math.prod(others)
    if (
        len(others) != 1
        or columns > _MOST_FORTRAN_COLUMNS
        or (source.size or 0) < start + rows * columns * size
    ):
        raise ValueError(
            f"{source.name}: an array in Fortran order must be whole, and 2-D with words as rows"
        )
    step = max(1, CHUNK_BYTES // (columns * size))
    for first in range(0, rows, step):
        parts = []
        for column in range(columns):
            source.seek(start + (column * rows + first) * size)
            parts.append(np.frombuffer(source.take(min(step, rows - first) * size), header.dtype))
        yield np.stack(parts, axis=1).astype(header.dtype).tobytes()
    _warn_of_more(source)


def _first_array(source: Source, size: int) -> Iterator[bytes]:
    yield from source.pieces(size)
    _warn_of_more(source)


def _warn_of_more(source: Source) -> None:
    if source.peek(1):
        warn(f"{source.name} goes on after its array, and the rest is not read; save one array")


def read_npy(source: Source, request: Request, kind: str = "a NumPy array") -> Stored:
    header = _read_header(source)
    if header.dtype.kind not in _NUMBER_KINDS:
        raise ValueError(f"{source.name} holds {header.dtype}, which are not plain numbers")
    is_turned = (
        header.is_by_columns and sum(size > 1 for size in header.shape) > 1 and all(header.shape)
    )
    size = math.prod(header.shape) * header.dtype.itemsize
    is_iq = header.dtype.kind == "c"
    # A complex number is read as two floats of the same byte order.
    byte_order = header.dtype.str[0]
    own = np.dtype(f"{byte_order}f{header.dtype.itemsize // 2}") if is_iq else header.dtype
    dtype = chosen_type(source, own, request)
    shape = header.shape if dtype.itemsize == own.itemsize else (size // dtype.itemsize,)
    pieces = _by_rows(source, header) if is_turned else _first_array(source, size)
    return Stored(source, kind, pieces, dtype, is_iq, shape=shape)


def _scalar(source: Source, header: _Header) -> Optional[float]:
    data = source.take(header.dtype.itemsize)
    is_whole = header.dtype.kind in "iuf" and len(data) == header.dtype.itemsize
    return float(np.frombuffer(data, header.dtype)[0]) if is_whole else None


def read_npz(source: Source, archive: Archive, request: Request) -> Stored:
    """Reads the chosen array. A single number cannot be chosen, but may be the sample rate."""
    arrays, rate = {}, None
    for path in archive.names:
        member, name = archive.open(path), path.removesuffix(".npy")
        header = _read_header(member)
        if math.prod(header.shape) != 1 and header.dtype.kind in _NUMBER_KINDS:
            arrays[name] = header.dtype.kind == "c"
        elif name.lower() in RATE_NAMES:
            rate = _scalar(member, header)
    stored = read_npy(archive.open(choose_array(source, arrays, request) + ".npy"), request)
    stored.rate = rate
    return stored


def choose_array(source: Source, is_complex: dict[str, bool], request: Request) -> str:
    """The name of the array to read. For I/Q, complex arrays are preferred to real ones."""
    names = list(is_complex)
    if request.wants_iq and request.variable is None and any(is_complex.values()):
        names = [name for name in names if is_complex[name]]
    return choose(source, names, request.variable, "arrays")
