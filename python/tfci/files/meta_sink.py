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
            raise self.damage() from None
        sizes_fit = 0 <= header.extra_bytes <= _MOST_EXTRA_BYTES and header.item_bytes > 0
        if not (sizes_fit and header.data_bytes >= 0 and fixed.startswith(_START)):
            raise self.damage()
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

    def damage(self) -> ValueError:
        name, position = self.source.name, self.source.tell()
        return ValueError(f"{name}: a File Meta Sink header is damaged, before byte {position}")


class _Clock:
    """Finds the discontinuities in the headers' times and frequencies.

    A time is either a radio's, from a tag, or the sink's own count. That count leaves out each
    segment that another tag has ended.
    """

    def __init__(self, sample_bytes: int, true_rate: Optional[float]) -> None:
        self._sample_bytes, self._true_rate = sample_bytes, true_rate
        self._bytes = 0
        self._uncounted_samples = 0.0

    def discontinuity(self, before: _Header, now: _Header) -> Optional[Discontinuity]:
        samples = before.data_bytes / self._sample_bytes
        self._bytes += before.data_bytes
        sample = self._bytes // self._sample_bytes
        seconds = now.whole_seconds - before.whole_seconds + now.fraction - before.fraction
        # The sink counts items, which may be vectors, at a rate that it may not state.
        item_samples = now.item_bytes / self._sample_bytes
        rates = [self._true_rate or now.rate, now.rate, now.rate * item_samples]

        def lasts(count: float) -> bool:
            return any(abs(seconds * rate - count) < 0.5 for rate in rates)

        if seconds == 0:
            self._uncounted_samples += samples
        elif not lasts(samples):
            samples, self._uncounted_samples = samples + self._uncounted_samples, 0
            if not lasts(samples):
                lost = seconds * rates[0] - samples
                return Discontinuity(sample, round(lost) if 0 < lost < 2**62 else 0)
        return Discontinuity(sample, 0) if now.frequency_hz != before.frequency_hz else None


def _last_segment(headers: _Headers, data: Source) -> Iterator[bytes]:
    """All that is left, since a sink that was stopped has not counted it."""
    for piece in data.pieces():
        if _START + b"\x04strt" in piece:  # More headers follow, so the count is damaged.
            raise headers.damage()
        yield piece


def _pieces(headers: _Headers, header: _Header, stored: Stored, clock: _Clock) -> Iterator[bytes]:
    data = stored.source
    while True:
        is_detached = data is not headers.source
        if (header.data_bytes == 0 or is_detached) and not headers.has_next():
            yield from _last_segment(headers, data)
        else:
            yield from data.pieces(header.data_bytes)
        following = headers.next()
        if following is None:
            return
        if stored.is_iq and following.rate != header.rate:
            raise ValueError(
                f"{data.name}: its rate changes from {header.rate:g} to {following.rate:g}"
            )
        if found := clock.discontinuity(header, following):
            stored.discontinuities.append(found)
        header = following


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
    stored.pieces = _pieces(headers, header, stored, _Clock(sample_bytes, request.rate))
    return stored
