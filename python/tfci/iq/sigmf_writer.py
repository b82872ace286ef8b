# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes SigMF: a pair of files, or an archive of them."""

import contextlib
import io
import json
import os
import shutil
import tarfile
import tempfile
import zipfile
from typing import IO, Iterator

from ..files.sample_type import SampleType
from ..files.sigmf import ARCHIVE, DATA, META
from ..files.writing import whole_file, without_packing


def is_sigmf(path: str) -> bool:
    return without_packing(path).endswith((META, DATA, ARCHIVE))


def _write_archive(path: str, file: IO[bytes], members: dict[str, IO[bytes]]) -> None:
    for content in members.values():
        content.seek(0)
    if path.endswith(".zip"):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as folder:
            for name, content in members.items():
                with folder.open(name, "w", force_zip64=True) as member_file:
                    shutil.copyfileobj(content, member_file)
        return
    with tarfile.open(fileobj=file, mode="w|", format=tarfile.PAX_FORMAT) as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = content.seek(0, os.SEEK_END)
            content.seek(0)
            archive.addfile(member, content)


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
    stem, suffix = os.path.splitext(without_packing(path))
    if suffix != ARCHIVE:
        packing = path[len(stem + suffix) :]
        if packing == ".zip":
            raise ValueError(f"{path}: a zip of SigMF is named {stem}{ARCHIVE}.zip")
        with whole_file(stem + META) as meta_file:
            meta_file.write(text)
            meta_file.flush()
            with whole_file(stem + DATA + packing) as data:
                yield data
        return
    with whole_file(path, is_packed=path.endswith(".zip")) as file, tempfile.TemporaryFile(
        dir=os.path.dirname(path) or "."
    ) as data:
        yield data
        name = os.path.basename(stem)
        _write_archive(
            path, file, {f"{name}/{name}{META}": io.BytesIO(text), f"{name}/{name}{DATA}": data}
        )
