# SPDX-License-Identifier: GPL-3.0-or-later
"""Capture files of exported PDUs, each of which names its dissector for Wireshark."""

import struct

import numpy as np

from .blocks import Broadcast
from .segments import Bits

_BLOCK_DISSECTOR = "rrc.bcch.bch"
_EXPORTED_PDUS, _DISSECTOR_TAG = 252, 12
HEADER = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, _EXPORTED_PDUS)


def dissector_of(name: str) -> str:
    """For a system information block, such as SIB15.1."""
    return "rrc.si." + name.lower().replace(".", "-")


def packet(dissector: str, bits: Bits, frame: int = 0) -> bytes:
    """Its time is that of the cell's frame."""
    name = dissector.encode().ljust(-(-len(dissector) // 4) * 4, b"\0")
    data = (
        struct.pack(">HH", _DISSECTOR_TAG, len(name))
        + name
        + bytes(4)
        + np.packbits(bits).tobytes()
    )
    seconds, hundredths = divmod(frame, 100)
    return struct.pack("<IIII", seconds, 10_000 * hundredths, len(data), len(data)) + data


def packets_of(block: Broadcast) -> bytes:
    """The block, and then each SIB that it completes. An extension does not tell its own type."""
    joined = [
        (dissector_of(name), bits) for name, bits in block.joined.items() if name != "extension"
    ]
    return b"".join(packet(*one, block.frame) for one in [(_BLOCK_DISSECTOR, block.bits), *joined])
