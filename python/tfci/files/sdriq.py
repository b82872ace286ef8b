# SPDX-License-Identifier: GPL-3.0-or-later
"""SDRangel's .sdriq recordings."""

import struct
import zlib

import numpy as np

from .source import Source
from .stored import Request, Stored, chosen_type

# The rate, the centre frequency, the time, the bits of a number, a filler, and their CRC-32.
_HEADER = struct.Struct("<IQQIII")
_TYPES = {16: "<i2", 24: "<i4"}


def is_sdriq(head: bytes) -> bool:
    """It has no signature, but chance passes its CRC once in 2^32."""
    if len(head) < _HEADER.size:
        return False
    *_, bits, _, crc = _HEADER.unpack_from(head)
    return bits in _TYPES and crc == zlib.crc32(head[: _HEADER.size - 4])


def read_sdriq(source: Source, request: Request) -> Stored:
    rate, frequency_hz, _, bits, *_ = _HEADER.unpack(source.take(_HEADER.size))
    dtype = chosen_type(source, np.dtype(_TYPES[bits]), request)
    return Stored(
        source,
        "an SDRangel recording",
        source.pieces(),
        dtype,
        is_iq=True,
        rate=rate,
        frequency_hz=frequency_hz or None,
    )
