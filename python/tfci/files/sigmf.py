# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads SigMF: a pair of files, on disk or in an archive."""

import json
import os
from typing import Any, Callable, Iterable, Iterator, Optional

from ..messages import warn
from .captures import count_of, find_discontinuities, frequency_of, other_rate
from .folders import Folder
from .sample_type import number_type
from .source import Source
from .stored import Request, Stored, choose

META, DATA, ARCHIVE, COLLECTION = ".sigmf-meta", ".sigmf-data", ".sigmf", ".sigmf-collection"
_MOST_META_BYTES = 1 << 24
_RATE_LIMIT = 1e15
# These only describe a recording, so it reads the same without them.
_HARMLESS_EXTENSIONS = (
    "adsb",
    "antenna",
    "capture_details",
    "ntia-",
    "signal",
    "spatial",
    "traceability",
    "wifi",
)

Opener = Callable[[str], Source]


def _parse(source: Source, key: str) -> dict[str, Any]:
    text = source.take(_MOST_META_BYTES + 1)
    if len(text) > _MOST_META_BYTES:
        raise ValueError(f"the metadata may have at most {_MOST_META_BYTES} bytes")
    try:
        meta = json.loads(text.decode(json.detect_encoding(text), "replace"))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"the metadata is not JSON: {error}") from None
    if not isinstance(meta, dict) or not isinstance(meta.get(key), dict):
        raise ValueError(f"the metadata has no {key} object")
    return meta


def _beside(source: Source, field: str, name: Any) -> str:
    if (
        not isinstance(name, str)
        or os.path.basename(name) != name
        or name in ("", ".", "..")
        or "\0" in name
    ):
        raise ValueError(f"{field} is {name!r}, but it must name a file in this folder")
    return os.path.join(os.path.dirname(source.path), name)


def _rate_of(fields: dict[str, Any]) -> Optional[float]:
    """The sample rate, if the metadata has one. Some programs write it as text."""
    given = fields.get("core:sample_rate")
    if given is None:
        return None
    try:
        if type(given) is not bool and 0 < float(given) < _RATE_LIMIT:
            return float(given)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"core:sample_rate is {given!r}, but it must be a positive number")


def _check_extensions(fields: dict[str, Any]) -> None:
    extensions = fields.get("core:extensions")
    for extension in extensions if isinstance(extensions, list) else ():
        if isinstance(extension, dict) and extension.get("optional") is False:
            if not str(extension.get("name")).startswith(_HARMLESS_EXTENSIONS):
                raise ValueError(
                    f"it requires the extension {extension.get('name')!r}, which is not known here"
                )


def _without_last(pieces: Iterable[bytes], count: int) -> Iterator[bytes]:
    held = b""
    for piece in pieces:
        held += piece
        if len(held) > count:
            yield held[: len(held) - count]
            held = held[len(held) - count :]


def _pieces(data: Source, parts: list[tuple[int, int]]) -> Iterator[bytes]:
    """Yields the samples' bytes. Each part counts the bytes to read, and then those to skip."""
    for sample_bytes, header_bytes in parts:
        if data.peek(1):
            yield from data.pieces(sample_bytes)
            data.skip(header_bytes)
    yield from data.pieces()


def _stored(meta: dict[str, Any], data: Source, request: Request) -> Stored:
    fields, captures = meta["global"], meta.get("captures", [])
    if request.dtype is None and "core:datatype" not in fields:
        raise ValueError("core:datatype is missing; give --format")
    dtype, is_iq = request.dtype, request.wants_iq
    is_stated_complex = str(fields.get("core:datatype")).startswith("c")
    if dtype is None or (is_stated_complex and not is_iq):
        dtype, is_iq = number_type(fields["core:datatype"], "core:datatype")
    if count_of(fields, "core:num_channels", 1) != 1:
        raise ValueError(f"core:num_channels is {fields['core:num_channels']}, but it must be 1")
    _check_extensions(fields)

    # count_of() refuses the None that stands for captures that are not a list.
    starts = [
        count_of(capture, "core:sample_start")
        for capture in (captures if isinstance(captures, list) else [None])
    ]
    offset = count_of(fields, "core:offset")
    # Indices include core:offset, but some programs count from the dataset's start.
    origin = offset if min(starts, default=offset) >= offset else 0
    sample_bytes = 2 * dtype.itemsize if is_iq else dtype.itemsize
    parts, sample = [], origin
    for capture, start in zip(captures, starts):
        if header_bytes := count_of(capture, "core:header_bytes"):
            if start < sample:
                raise ValueError("core:sample_start must rise from capture to capture")
            parts.append(((start - sample) * sample_bytes, header_bytes))
            sample = start
    trailing_bytes = count_of(fields, "core:trailing_bytes")
    if trailing_bytes > _MOST_META_BYTES:
        raise ValueError(f"core:trailing_bytes may be at most {_MOST_META_BYTES}")
    rate = _rate_of(fields)
    if (used := request.rate or rate) and (change := other_rate(captures, used)):
        warn(
            f"{data.name} has the rate {change[1]!r} from sample {change[0]} on, but all of it is"
            f" read at {used:.10g}; --rate reads the other part"
        )
    return Stored(
        data,
        "a SigMF recording",
        _without_last(_pieces(data, parts), trailing_bytes),
        dtype,
        is_iq,
        type_field="core:datatype",
        rate=rate,
        rate_field="core:sample_rate",
        frequency_hz=frequency_of(captures[0]) if captures else None,
        first_sample=offset,
        discontinuities=find_discontinuities(captures, origin, rate),
    )


def read_sigmf(
    source: Source,
    folder: Folder,
    open_unpacked: Opener,
    request: Request,
    data: Optional[Source] = None,
) -> Stored:
    """`source` is the metadata. `data` is its dataset, if that is open already."""
    try:
        meta = _parse(source, "global")
        named = meta["global"].get("core:dataset")
        if data is None:
            path = (
                os.path.splitext(source.path)[0] + DATA
                if named is None
                else _beside(source, "core:dataset", named)
            )
            # An archive may hold the dataset under SigMF's own name.
            found = folder.find(path) or folder.find(os.path.splitext(source.path)[0] + DATA)
            if found is None and meta["global"].get("core:metadata_only"):
                raise ValueError("core:metadata_only is set, and no dataset lies beside it")
            if found is None:
                raise ValueError(f"its dataset {os.path.basename(path)} is not beside it")
            data = open_unpacked(found)
        return _stored(meta, data, request)
    except ValueError as error:
        raise ValueError(f"{source.name}: {error}") from None


def _stream_name(entry: Any) -> str:
    if isinstance(entry, dict):
        return str(entry.get("name"))
    if isinstance(entry, list) and entry:  # Older collections give a name and a hash as a list.
        return str(entry[0])
    return str(entry)


def recording_of(source: Source, folder: Folder, request: Request) -> str:
    """The path of the chosen recording's metadata, in a collection."""
    try:
        streams = _parse(source, "collection")["collection"].get("core:streams")
        entries = streams if isinstance(streams, list) else []
        names = [_stream_name(entry) for entry in entries]
        paths = {name: _beside(source, "a stream's name", name) + META for name in names}
    except ValueError as error:
        raise ValueError(f"{source.name}: {error}") from None
    path = paths[choose(source, list(paths), request.variable, "recordings")]
    found = folder.find(path)
    if found is None:
        raise ValueError(f"{source.name}: its recording {os.path.basename(path)} is not beside it")
    return found
