# SPDX-License-Identifier: GPL-3.0-or-later
"""Has tshark read SIB5, which lists a cell's S-CCPCHs and says what their TFCIs mean."""

import re
import shutil
import subprocess
from typing import Any, NamedTuple, Optional
from xml.etree import ElementTree

from . import pcap
from .segments import Bits

NAMES = ("SIB5", "SIB5bis")  # Some bands use the second, which has the same contents.
# A block has step x n + least bits. The last row is unconfirmed.
_BLOCK_SIZES = {"rrc.sizeType1": (8, 48), "rrc.sizeType2": (16, 312), "rrc.sizeType3": (64, 1384)}
_CRC_BITS = (0, 8, 12, 16, 24)
_FORMAT_WITHOUT_PILOTS = {256: 2, 128: 6, 64: 8, 32: 10, 16: 12, 8: 14, 4: 16}  # TS 25.211 table 18

Field = ElementTree.Element


class CommonChannel(NamedTuple):
    """An S-CCPCH that has a TFCI."""

    sf: int
    ovsf: int
    offset: int
    slot_format: int
    formats: dict[str, Any]  # In the JSON form.

    @property
    def options(self) -> str:
        return "--sf {} --ovsf {} --offset {} --slot-format {}".format(*self)


def check_has_tshark() -> None:
    if not shutil.which("tshark"):
        raise ValueError("tshark is missing, and is needed to read SIB5; it comes with Wireshark")


def _all(field: Field, name: str) -> list[Field]:
    return [one for one in field.iter("field") if re.fullmatch(name, one.get("name", "")[4:])]


def _first(field: Field, name: str) -> Field:
    if not (found := _all(field, name)):
        raise ValueError(f"it has no {name}")
    return found[0]


def _number(field: Field) -> int:
    shown = field.get("show", "")
    return {"False": 0, "True": 1}[shown] if shown.isalpha() else int(shown)


def _size_in_name(field: Field) -> int:
    return int(re.sub(r"\D", "", field.get("name", "")))


def _transport_channel(name: str, field: Field) -> dict[str, Any]:
    formats = []
    for sized in _all(field, "CommonDynamicTF_Info_element"):
        size = _first(sized, "sizeType[123]")
        step, least = _BLOCK_SIZES[size.get("name", "")]
        for count in _all(sized, "NumberOfTransportBlocks"):
            # Its first two choices are 0 and 1, and the others hold a number.
            blocks = _number(count) if _number(count) < 2 else _number(_first(count, "small|large"))
            formats.append([blocks, step * _number(size) + least])
    is_turbo = bool(_all(field, "turbo_element"))
    return {
        "name": name,
        "tti_ms": _size_in_name(_first(field, "tti[1248]0")),
        "coding": "turbo" if is_turbo else f"conv-1/{2 + _number(_first(field, 'convolutional'))}",
        "crc_bits": _CRC_BITS[_number(_first(field, "crc_Size"))],
        "rate_matching": _number(_first(field, "rateMatchingAttribute")),
        "formats": formats,
    }


def _common_channel(field: Field) -> Optional[CommonChannel]:
    fields = _all(field, "FACH_PCH_Information_element")
    if not fields or not _number(_first(field, "tfci_Existence")):
        return None
    # If there is a PICH, the first channel is the paging channel.
    names = ["PCH"] if _all(field, "pich_Info") else []
    names += [f"FACH{number}" for number in range(1, len(fields) + 1)]
    code = _first(field, r"sf\d+")
    sf, offsets = _size_in_name(code), _all(field, "timingOffset")
    return CommonChannel(
        sf,
        _number(code),
        _number(offsets[0]) if offsets else 0,
        _FORMAT_WITHOUT_PILOTS[sf] + _number(_first(field, "pilotSymbolExistence")),
        {
            "positions": "flexible"
            if _number(_first(field, "positionFixedOrFlexible"))
            else "fixed",
            "ctfcs": [
                _number(one) for one in _all(_first(field, "normalTFCI_Signalling"), r"ctfc\d+")
            ],
            "channels": [_transport_channel(name, one) for name, one in zip(names, fields)],
        },
    )


def common_channels(name: str, bits: Bits) -> list[CommonChannel]:
    """Those that a joined SIB5 lists. A ValueError says why there is none."""
    check_has_tshark()
    done = subprocess.run(
        ["tshark", "-n", "-r", "-", "-T", "pdml"],
        input=pcap.HEADER + pcap.packet(pcap.dissector_of(name), bits),
        capture_output=True,
    )
    if done.returncode:
        raise ValueError(f"tshark failed: {done.stderr.decode(errors='replace').strip()[-200:]}")
    try:
        tree = ElementTree.fromstring(done.stdout)
        if any(one.get("name") == "_ws.malformed" for one in tree.iter()):
            raise ValueError("tshark calls it malformed")
        found = [_common_channel(one) for one in _all(tree, "SCCPCH_SystemInformation_element")]
    except (ValueError, KeyError, IndexError, ElementTree.ParseError) as error:
        raise ValueError(f"{name} cannot be read: {error}") from None
    if not any(found):
        raise ValueError(f"{name} lists no S-CCPCH that has a TFCI and transport channels")
    return [one for one in found if one]
