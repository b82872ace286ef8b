# SPDX-License-Identifier: GPL-3.0-or-later
"""The files of GNU Radio's File Meta Sink, with inline or detached headers.

A header is a serialised PMT dictionary. Its few fields are read here by their keys, because
pmt.deserialize_str believes any length in a damaged file.
"""

import math
import re
import struct
from typing import Any, Iterator, NamedTuple, Optional

import numpy as np

from ..messages import warn
from .source import Source
from .stored import Discontinuity, Request, Stored

_FIXED_BYTES = 149
_MOST_EXTRA_BYTES = 1 << 24
_START = b"\x09\x07\x02\x00"
_TYPES = ("i1", "<i2", "<i4", "<i4", "<i8", "<f4", "<f8")  # By gr::blocks::gr_file_types.


class _Header(NamedTuple):
    data_bytes: int
    dtype: np.dtype[Any]
    is_iq: bool
    item_bytes: int
    rate: float
    whole_seconds: int
    fraction: float
    frequency_hz: Optional[float]


def _field(header: bytes, key: str, form: str, *marks: int) -> Optional[tuple[Any, ...]]:
    """`marks` are PMT's type tags, and `form` is the layout after them."""
    size, start = struct.calcsize(">" + form), bytes([2, 0, len(key), *key.encode(), *marks])
    found = re.search(re.escape(start) + b"(.{%d})" % size, header, re.S)
    return struct.unpack(">" + form, found[1]) if found else None


def _read_header(source: Source) -> Optional[_Header]:
    fixed = source.take(_FIXED_BYTES)
    if len(fixed) < _FIXED_BYTES and fixed.startswith(_START[: len(fixed)]):
        if fixed:
            warn(f"{source.name}: the last header is cut off")
        return None
    fields = [
        _field(fixed, "strt", "Q", 11),
        _field(fixed, "bytes", "Q", 11),
        _field(fixed, "type", "I", 3),
        _field(fixed, "cplx", "B"),
        _field(fixed, "size", "I", 3),
        _field(fixed, "rx_rate", "d", 4),
        _field(fixed, "rx_time", "xQxd", 12, 0, 0, 0, 2),
    ]
    values = [value for field in fields if field for value in field]
    if len(values) == 8 and fixed.startswith(_START):
        start, data_bytes, kind, is_real, item_bytes, rate, *time = values
        if 0 <= start - _FIXED_BYTES <= _MOST_EXTRA_BYTES and kind < len(_TYPES) and item_bytes:
            (frequency,) = _field(source.take(start - _FIXED_BYTES), "rx_freq", "d", 4) or (
                math.nan,
            )
            tuned = frequency if math.isfinite(frequency) else None
            return _Header(
                data_bytes,
                np.dtype(_TYPES[kind]),
                not is_real,
                item_bytes,
                rate,
                time[0],
                time[1],
                tuned,
            )
    raise ValueError(
        f"{source.name}: a File Meta Sink header is damaged, before byte {source.tell()}"
    )


def _discontinuity(
    before: _Header, now: _Header, sample_bytes: int, sample: int, true_rate: Optional[float]
) -> Optional[Discontinuity]:
    seconds = now.whole_seconds - before.whole_seconds + now.fraction - before.fraction
    # The sink's own clock counts items, which may be vectors, at a rate that it may not state.
    rates = [true_rate or now.rate, now.rate, now.rate * now.item_bytes / sample_bytes]
    lost = [seconds * rate - before.data_bytes / sample_bytes for rate in rates]
    # A tag of another key starts a segment too, and the sink then leaves the time as it was.
    if seconds != 0 and not any(abs(count) < 0.5 for count in lost):
        return Discontinuity(sample, round(lost[0]) if 0 < lost[0] < 2**62 else 0)
    return Discontinuity(sample, 0) if now.frequency_hz != before.frequency_hz else None


def _pieces(
    headers: Source, header: _Header, stored: Stored, sample_bytes: int, true_rate: Optional[float]
) -> Iterator[bytes]:
    data = stored.source
    done, timed = 0, header  # The last header that has a true time, with the bytes since.
    while True:
        is_last = headers.peek(len(_START)) != _START
        # A sink that was stopped has not counted its last segment.
        is_uncounted = is_last and (header.data_bytes == 0 or data is not headers)
        yield from data.pieces(None if is_uncounted else header.data_bytes)
        done += header.data_bytes
        following = _read_header(headers)
        if following is None:
            return
        if stored.is_iq and following.rate != header.rate:
            raise ValueError(
                f"{data.name}: its rate changes from {header.rate:g} to {following.rate:g}"
            )
        if found := _discontinuity(timed, following, sample_bytes, done // sample_bytes, true_rate):
            stored.discontinuities.append(found)
        has_time = (following.whole_seconds, following.fraction) != (
            timed.whole_seconds,
            timed.fraction,
        )
        since = following.data_bytes + (0 if has_time else timed.data_bytes)
        header, timed = following, following._replace(data_bytes=since)


def read_meta_sink(headers: Source, data: Source, request: Request) -> Stored:
    """With inline headers, both sources are the same."""
    header = _read_header(headers)
    if header is None:
        raise ValueError(f"{headers.name} has no whole File Meta Sink header")
    # The sink is told its type apart from its item size, so the user may know better.
    dtype = header.dtype if request.dtype is None else request.dtype
    if request.dtype is None and dtype.itemsize == 1 and not header.is_iq:
        dtype = np.dtype(np.uint8)  # GNU Radio's bytes have no sign, so they must be hard bits.
    is_iq = header.is_iq if request.dtype is None else request.wants_iq
    sample_bytes = dtype.itemsize * (1 + is_iq)
    if (dtype.itemsize, dtype.kind == "f", is_iq) != (
        header.dtype.itemsize,
        header.dtype.kind == "f",
        header.is_iq,
    ):
        own = "complex " * header.is_iq + header.dtype.name
        warn(f"{data.name} says that it holds {own}, but is read as --format says")
    elif header.item_bytes % sample_bytes:
        raise ValueError(
            f"{data.name}: items of {header.item_bytes} bytes do not fit its type; give --format"
        )
    stored = Stored(
        data,
        "a File Meta Sink's file",
        (),
        dtype,
        is_iq,
        rate=header.rate,
        rate_field="rx_rate",
        frequency_hz=header.frequency_hz,
    )
    stored.pieces = _pieces(headers, header, stored, sample_bytes, request.rate)
    return stored
