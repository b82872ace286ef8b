# SPDX-License-Identifier: GPL-3.0-or-later
"""The files of GNU Radio's File Meta Sink, with inline or detached headers.

A header is two serialised PMT dictionaries: one of a fixed size, and the extras. GNU Radio's parser
believes any length in a damaged one, so it runs in a child process.
"""

import math
from typing import Any, Iterator, NamedTuple, Optional

import numpy as np
import pmt

from ..messages import warn
from .child import in_child
from .source import Source
from .stored import Discontinuity, Request, Stored

_FIXED_BYTES = 149
_MOST_EXTRA_BYTES = 1 << 24
_MOST_PARSING_SECONDS = 10
_START = b"\x09\x07\x02\x00"  # A dictionary whose first key is a short symbol.
_NO_PMT = b"\xff"  # It stops the parser, which would go on reading past the end.
_TYPES = dict(enumerate(("i1", "<i2", "<i4", "<i4", "<i8", "<f4", "<f8")))  # By gr_file_types.


class _Header(NamedTuple):
    extra_bytes: int
    data_bytes: int
    dtype: np.dtype[Any]
    is_iq: bool
    item_bytes: int
    rate: float
    whole_seconds: int
    fraction: float
    frequency_hz: Optional[float] = None


def _parse_fixed(serialised: bytes) -> _Header:
    fields = pmt.to_python(pmt.deserialize_str(serialised + _NO_PMT))
    whole_seconds, fraction = fields["rx_time"]
    return _Header(
        int(fields["strt"]) - _FIXED_BYTES,
        int(fields["bytes"]),
        np.dtype(_TYPES[fields["type"]]),
        bool(fields["cplx"]),
        int(fields["size"]),
        float(fields["rx_rate"]),
        int(whole_seconds),
        float(fraction),
    )


def _parse_frequency(extras: bytes) -> Optional[float]:
    fields = pmt.deserialize_str(extras + _NO_PMT)
    value = pmt.dict_ref(fields, pmt.intern("rx_freq"), pmt.PMT_NIL)
    frequency_hz: float = pmt.to_double(value) if pmt.is_real(value) else math.nan
    return frequency_hz if math.isfinite(frequency_hz) else None


class _Headers:
    """Reads one header after another."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._has_warned = False
        self._parse = source.stack.enter_context(
            in_child(lambda parse, serialised: parse(serialised), _MOST_PARSING_SECONDS)
        )

    def has_next(self) -> bool:
        return self.source.peek(len(_START)) == _START

    def next(self) -> Optional[_Header]:
        source = self.source
        fixed = source.take(_FIXED_BYTES)
        if len(fixed) < _FIXED_BYTES and fixed.startswith(_START[: len(fixed)]):
            if fixed:
                warn(f"{source.name}: the last header is cut off")
            return None
        try:
            header: _Header = self._parse(_parse_fixed, fixed)
        except Exception:  # PMT raises all kinds.
            raise self._damage() from None
        sizes_fit = 0 <= header.extra_bytes <= _MOST_EXTRA_BYTES and header.item_bytes > 0
        if not (sizes_fit and header.data_bytes >= 0 and fixed.startswith(_START)):
            raise self._damage()
        extras = source.take(header.extra_bytes)
        if not extras or len(extras) < header.extra_bytes:  # There are none, or no data follows.
            return header
        try:
            return header._replace(frequency_hz=self._parse(_parse_frequency, extras))
        except Exception:  # The sink writes some tags that PMT cannot read, such as an empty tuple.
            if not self._has_warned:
                warn(f"{source.name}: a header's tags cannot be read, so its rx_freq is not known")
            self._has_warned = True
            return header

    def _damage(self) -> ValueError:
        name, position = self.source.name, self.source.tell()
        return ValueError(f"{name}: a File Meta Sink header is damaged, before byte {position}")


def _seconds_between(before: _Header, now: _Header) -> float:
    return now.whole_seconds - before.whole_seconds + now.fraction - before.fraction


def _discontinuity(
    before: _Header, now: _Header, sample_bytes: int, sample: int, true_rate: Optional[float]
) -> Optional[Discontinuity]:
    seconds = _seconds_between(before, now)
    # The sink's own clock counts items, which may be vectors, at a rate that it may not state.
    rates = [true_rate or now.rate, now.rate, now.rate * now.item_bytes / sample_bytes]
    lost = [seconds * rate - before.data_bytes / sample_bytes for rate in rates]
    # A tag of another key starts a segment too, and the sink then leaves the time as it was.
    if seconds != 0 and not any(abs(count) < 0.5 for count in lost):
        return Discontinuity(sample, round(lost[0]) if 0 < lost[0] < 2**62 else 0)
    return Discontinuity(sample, 0) if now.frequency_hz != before.frequency_hz else None


def _pieces(
    headers: _Headers,
    header: _Header,
    stored: Stored,
    sample_bytes: int,
    true_rate: Optional[float],
) -> Iterator[bytes]:
    data = stored.source
    done, timed = 0, header  # The last header that has a true time, with the bytes since.
    while True:
        is_last = not headers.has_next()
        # A sink that was stopped has not counted its last segment.
        is_uncounted = is_last and (header.data_bytes == 0 or data is not headers.source)
        yield from data.pieces(None if is_uncounted else header.data_bytes)
        done += header.data_bytes
        following = headers.next()
        if following is None:
            return
        if stored.is_iq and following.rate != header.rate:
            raise ValueError(
                f"{data.name}: its rate changes from {header.rate:g} to {following.rate:g}"
            )
        if found := _discontinuity(timed, following, sample_bytes, done // sample_bytes, true_rate):
            stored.discontinuities.append(found)
        has_time = _seconds_between(timed, following) != 0
        since = following.data_bytes + (0 if has_time else timed.data_bytes)
        header, timed = following, following._replace(data_bytes=since)


def read_meta_sink(header_source: Source, data: Source, request: Request) -> Stored:
    """With inline headers, both sources are the same."""
    headers = _Headers(header_source)
    header = headers.next()
    if header is None:
        raise ValueError(f"{header_source.name} has no whole File Meta Sink header")
    # The sink is told its type apart from its item size, so the user may know better.
    dtype = header.dtype if request.dtype is None else request.dtype
    if request.dtype is None and dtype.itemsize == 1 and not header.is_iq:
        dtype = np.dtype(np.uint8)  # GNU Radio's bytes have no sign, so they must be hard bits.
    is_iq = header.is_iq if request.dtype is None else request.wants_iq
    sample_bytes = dtype.itemsize * (2 if is_iq else 1)
    is_float, was_float = dtype.kind == "f", header.dtype.kind == "f"
    if dtype.itemsize != header.dtype.itemsize or is_float != was_float or is_iq != header.is_iq:
        own = f"complex {header.dtype.name}" if header.is_iq else header.dtype.name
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
