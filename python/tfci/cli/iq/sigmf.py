# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings: a pair of files, or an archive of them."""

import contextlib
import io
import json
import os
import tarfile
import tempfile
from typing import IO, Any, Iterator, Optional

from ..output import whole_file
from .captures import count_of, find_gaps, frequency_of
from .layout import Layout
from .sample_type import SampleType

_META, _DATA, _ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
_MOST_META_BYTES = 1 << 24


def is_sigmf(path: str) -> bool:
    return path.endswith((_META, _DATA, _ARCHIVE))


def _parse(file: IO[bytes]) -> dict[str, Any]:
    text = file.read(_MOST_META_BYTES + 1)
    if len(text) > _MOST_META_BYTES:
        raise ValueError(f"the metadata may have at most {_MOST_META_BYTES} bytes")
    try:
        meta = json.loads(text.decode(json.detect_encoding(text), "replace"))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"the metadata is not JSON: {error}") from None
    if not isinstance(meta, dict) or not isinstance(meta.get("global"), dict):
        raise ValueError("the metadata has no global object")
    return meta


def _layout(meta: dict[str, Any], form: Optional[str], path: str, first: int, size: int) -> Layout:
    """The dataset is `size` bytes of `path`, from byte `first`."""
    fields, captures = meta["global"], meta.get("captures", [])
    if not form and "core:datatype" not in fields:
        raise ValueError("core:datatype is missing; give --format")
    kind = SampleType(form) if form else SampleType(fields["core:datatype"], "core:datatype")
    if count_of(fields, "core:num_channels", 1) != 1:
        raise ValueError(f"core:num_channels is {fields['core:num_channels']}, but it must be 1")
    rate = fields.get("core:sample_rate")
    if rate is not None and (type(rate) not in (int, float) or not 0 < rate < 1e15):
        raise ValueError(f"core:sample_rate is {rate!r}, but it must be a positive number")

    parts: list[tuple[int, Optional[int]]] = []
    skip, sample, left = first, 0, size - count_of(fields, "core:trailing_bytes")
    for capture in captures if isinstance(captures, list) else [None]:
        if header := count_of(capture, "core:header_bytes"):
            start = max(0, count_of(capture, "core:sample_start") - count_of(fields, "core:offset"))
            if start < sample:
                raise ValueError("core:sample_start must rise from capture to capture")
            count = max(0, min(left, (start - sample) * 2 * kind.dtype.itemsize))
            parts.append((skip, count))
            skip, sample, left = header, start, left - count - header
    gaps = find_gaps(captures, count_of(fields, "core:offset"), rate)
    frequency_hz = frequency_of(captures[0]) if captures else None
    return Layout(path, kind, rate, parts + [(skip, max(0, left))], gaps, frequency_hz)


def _read_archive(path: str, form: Optional[str]) -> Layout:
    try:
        with tarfile.open(path, "r:") as archive:
            files = {m.name: m for m in archive if m.isfile() and "/._" not in "/" + m.name}
            metas = [name for name in files if name.endswith(_META)]
            if len(metas) != 1:
                raise ValueError(f"the archive holds {len(metas)} recordings, but it must hold 1")
            data = files.get(metas[0].removesuffix(_META) + _DATA)
            if data is None or data.issparse():
                raise ValueError(f"the archive has no plain {_DATA} file")
            meta = _parse(archive.extractfile(metas[0]) or io.BytesIO())
    except tarfile.TarError as error:
        raise ValueError(f"this is not a whole, uncompressed tar archive: {error}") from None
    return _layout(meta, form, path, data.offset_data, data.size)


def read_layout(path: str, form: Optional[str]) -> Layout:
    """`form` overrides core:datatype."""
    try:
        if path.endswith(_ARCHIVE):
            return _read_archive(path, form)
        stem = os.path.splitext(path)[0]
        with open(stem + _META, "rb") as file:
            meta = _parse(file)
        if meta["global"].get("core:metadata_only"):
            raise ValueError("core:metadata_only is set, so there are no samples")
        data = stem + _DATA
        if (named := meta["global"].get("core:dataset")) is not None:
            if not isinstance(named, str) or os.path.basename(named) != named:
                raise ValueError(
                    f"core:dataset is {named!r}, but it must name a file in this folder"
                )
            data = os.path.join(os.path.dirname(path), named)
        return _layout(meta, form, data, 0, os.path.getsize(data))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


@contextlib.contextmanager
def open_dataset(path: str, kind: SampleType, rate: float, description: str) -> Iterator[IO[bytes]]:
    """Yields the file for the samples. The recording appears only if the block succeeds."""
    fields = {
        "datatype": kind.name,
        "sample_rate": rate,
        "version": "1.0.0",
        "description": description,
    }
    meta = {
        "global": {"core:" + name: value for name, value in fields.items()},
        "captures": [{"core:sample_start": 0}],
        "annotations": [],
    }
    text = (json.dumps(meta, indent=2) + "\n").encode()
    stem = os.path.splitext(path)[0]
    if not path.endswith(_ARCHIVE):
        with whole_file(stem + _META) as meta_file:
            meta_file.write(text)
            meta_file.flush()
            with whole_file(stem + _DATA) as data:
                yield data
        return
    with whole_file(path) as file, tempfile.TemporaryFile(dir=os.path.dirname(path) or ".") as data:
        yield data
        name = os.path.basename(stem)
        with tarfile.open(fileobj=file, mode="w|", format=tarfile.PAX_FORMAT) as archive:
            for extension, content in ((_META, io.BytesIO(text)), (_DATA, data)):
                member = tarfile.TarInfo(f"{name}/{name}{extension}")
                member.size = content.seek(0, os.SEEK_END)
                content.seek(0)
                archive.addfile(member, content)
