# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and RF64 files. Python's own reader takes neither floats nor RF64, and believes the sizes."""

import re
import struct
from typing import Iterable, Iterator, Optional

import numpy as np

from ..messages import warn
from .source import CHUNK_BYTES, Source, records
from .stored import Request, Stored, chosen_type

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_TYPES = {
    (_PCM, 8): "u1",
    (_PCM, 16): "<i2",
    (_PCM, 24): "<i4",
    (_PCM, 32): "<i4",
    (_FLOAT, 32): "<f4",
    (_FLOAT, 64): "<f8",
}
_WRAP_BYTES = 1 << 32
_CHUNK_NAME = re.compile(rb"[A-Za-z_][A-Za-z0-9 ]{3}")
_MOST_CHUNK_BYTES = 1 << 24
_RIFF_HEADER_BYTES = 12
_CHUNK_HEADER_BYTES = 8  # A name and a size.
_OPEN_SIZES = (0x7FFFFFFF, 0xFFFFFFFF, 0x7FFFF000)  # Written in RF64, or to a pipe.


def _is_at_end(source: Source) -> bool:
    """Whether the file ends here, or goes on with a chunk that is not samples."""
    ahead = source.peek(_CHUNK_HEADER_BYTES)
    if len(ahead) < _CHUNK_HEADER_BYTES:
        return True
    most_bytes = _MOST_CHUNK_BYTES
    if source.size:
        most_bytes = min(most_bytes, source.size - source.tell() - _CHUNK_HEADER_BYTES)
    size = int.from_bytes(ahead[4:], "little")
    return bool(_CHUNK_NAME.match(ahead)) and size <= most_bytes


def _data(source: Source, size: Optional[int]) -> Iterator[bytes]:
    """Yields the samples' bytes, which may go on past the `size` that the header gives.

    That size wraps at 4 GiB, and a recorder that is killed never brings it up to date.
    """
    yield from source.pieces(size)
    while not _is_at_end(source):
        left = _WRAP_BYTES
        while left and (data := source.read(min(left, CHUNK_BYTES))):
            left -= len(data)
            yield data
        if left and size:
            warn(f"{source.name}: its header is unfinished, so it was read to its end")
    if source.peek(4) == b"RIFF":
        warn(f"{source.name} goes on with another WAV file, which is not read")


def _widened(pieces: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Turns 24-bit numbers into 32-bit ones, whose lowest byte is 0."""
    for numbers in records(pieces, np.uint8, 3, name, "sample"):
        yield np.pad(numbers, ((0, 0), (1, 0))).tobytes()


def _stored(source: Source, fmt: bytes, size: Optional[int], request: Request) -> Stored:
    encoding, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", fmt)
    if encoding == _EXTENSIBLE:
        encoding = int.from_bytes(fmt[24:26], "little")  # The start of the SubFormat field.
    if channels != 2:
        raise ValueError(
            f"{source.name}: its channel count is {channels}, but a WAV file of I and Q needs 2"
        )
    if (encoding, bits) not in _TYPES:
        raise ValueError(
            f"{source.name}: its samples are {bits}-bit in WAV format {encoding}, but they"
            " must be PCM of 8, 16, 24 or 32 bits, or float"
        )
    pieces = _data(source, size)
    dtype = chosen_type(source, np.dtype(_TYPES[encoding, bits]), request)
    return Stored(
        source,
        "a WAV file",
        _widened(pieces, source.name) if bits == 24 else pieces,
        dtype,
        True,
        rate=rate,
    )


def read_wav(source: Source, request: Request) -> Stored:
    source.skip(_RIFF_HEADER_BYTES)
    fmt, long_size = b"", None
    while len(start := source.take(_CHUNK_HEADER_BYTES)) == _CHUNK_HEADER_BYTES:
        name, size = struct.unpack("<4sI", start)
        if name == b"data" and len(fmt) >= 16:
            return _stored(source, fmt, long_size if size in _OPEN_SIZES else size, request)
        content = source.peek(min(size, 64))
        if name == b"fmt ":
            fmt = content
        elif name == b"ds64":
            long_size = int.from_bytes(content[8:16], "little")  # RF64's size of the data.
        source.skip(size + size % 2)  # A chunk is padded to an even size.
    raise ValueError(f"{source.name} has no WAV format and data chunks")
