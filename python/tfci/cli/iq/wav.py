# SPDX-License-Identifier: GPL-3.0-or-later
"""The header of a WAV file. Python's own reader takes neither floats nor RF64."""

import struct

from ..source import Source
from .layout import Layout
from .sample_type import SampleType

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_TYPES = {
    (_PCM, 8): "cu8",
    (_PCM, 16): "ci16",
    (_PCM, 32): "ci32",
    (_FLOAT, 32): "cf32",
    (_FLOAT, 64): "cf64",
}


def is_wav(head: bytes) -> bool:
    return head[:4] in (b"RIFF", b"RF64") and head[8:12] == b"WAVE"


def read_layout(source: Source, path: str) -> Layout:
    head, at, fmt = source.head(), 12, b""
    while at + 8 <= len(head):
        name, size = struct.unpack_from("<4sI", head, at)
        at += 8
        if name == b"fmt ":
            fmt = head[at : at + size]
        if name == b"data" and len(fmt) >= 16:
            encoding, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", fmt)
            if encoding == _EXTENSIBLE:
                encoding = int.from_bytes(fmt[24:26], "little")
            if channels != 2:
                raise ValueError(
                    f"{source.name}: its channel count is {channels}, but I and Q need 2"
                )
            if (encoding, bits) not in _TYPES:
                raise ValueError(
                    f"{source.name}: its samples are {bits}-bit in WAV format {encoding}, but they"
                    " must be PCM of 8, 16 or 32 bits, or float"
                )
            # A recorder that was stopped, or that wrote to a pipe, could not fill in the size.
            unknown = size in (0, 0x7FFFFFFF, 0xFFFFFFFF)
            return Layout(
                path, SampleType(_TYPES[encoding, bits]), rate, [(at, None if unknown else size)]
            )
        at += size + size % 2
    raise ValueError(f"{source.name}: its first 64 kB have no WAV format and data chunks")
