# SPDX-License-Identifier: GPL-3.0-or-later
"""Rohde & Schwarz's .iq.tar: an archive of the samples and an XML file that describes them."""

import math
import posixpath
from typing import Iterator, Optional
from xml.etree import ElementTree

import numpy as np

from ..messages import warn
from .folders import Archive
from .source import Source
from .stored import Request, Stored, chosen_type

_MOST_XML_BYTES = 1 << 24
_TYPES = ("int8", "int16", "int32", "float32", "float64")


def description_in(archive: Archive) -> Optional[Source]:
    """The XML file, if the archive is of this kind."""
    names = [name for name in archive.names if name.lower().endswith(".xml")]
    source = archive.open(names[0]) if len(names) == 1 else None
    return source if source and b"<RS_IQ_TAR_FileFormat" in source.head() else None


def _field(root: ElementTree.Element, name: str, default: str = "") -> str:
    text = (root.findtext(name) or default).strip()
    if not text:
        raise ValueError(f"{name} is missing")
    return text


def _number(root: ElementTree.Element, name: str, default: str = "") -> float:
    text = _field(root, name, default)
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ValueError(f"{name.lstrip('./')} is {text!r}, but it must be a number from 0 up")


def _declared_part(data: Source, size: int) -> Iterator[bytes]:
    yield from data.pieces(size)
    if data.peek(1):
        warn(f"{data.name} holds more than its Samples says, and the rest is not read")


def _stored(root: ElementTree.Element, folder: str, archive: Archive, request: Request) -> Stored:
    form, kind = _field(root, "Format"), _field(root, "DataType")
    if form not in ("complex", "real"):
        raise ValueError(f"Format is {form!r}; export it as complex")
    if kind not in _TYPES:
        raise ValueError(f"DataType is {kind!r}, but it must be one of {', '.join(_TYPES)}")
    if (channels := _number(root, "NumberOfChannels", "1")) != 1:
        raise ValueError(f"NumberOfChannels is {channels:g}, but it must be 1")
    name = _field(root, "DataFilename")
    if (path := posixpath.join(folder, name)) not in archive.names:
        raise ValueError(f"its DataFilename {name!r} is not in the archive")
    data, own, is_iq = archive.open(path), np.dtype(kind).newbyteorder("<"), form == "complex"
    size = int(_number(root, "Samples")) * own.itemsize * (2 if is_iq else 1)
    return Stored(
        data,
        "an .iq.tar recording",
        _declared_part(data, size),
        chosen_type(data, own, request),
        is_iq,
        type_field="Format",
        rate=_number(root, "Clock"),
        rate_field="Clock",
        frequency_hz=_number(root, ".//CenterFrequency", "0") or None,
    )


def read_iq_tar(description: Source, archive: Archive, request: Request) -> Stored:
    text = description.take(_MOST_XML_BYTES + 1)
    try:
        if len(text) > _MOST_XML_BYTES:
            raise ValueError(f"it may have at most {_MOST_XML_BYTES} bytes")
        root = ElementTree.fromstring(text)
        return _stored(root, posixpath.dirname(description.path), archive, request)
    except (ValueError, LookupError, ElementTree.ParseError) as error:
        raise ValueError(f"{description.name}: {error}") from None
