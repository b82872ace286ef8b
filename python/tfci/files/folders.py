# SPDX-License-Identifier: GPL-3.0-or-later
"""The files beside a file: on disk, or in the same archive."""

import bz2
import gzip
import io
import lzma
import os
import posixpath
import tarfile
import zipfile
from typing import Any, Callable, Optional

from .source import DAMAGE, Source

UNPACKERS: dict[str, Callable[[Any], Any]] = {"gzip": gzip.open, "xz": lzma.open, "bzip2": bz2.open}
PACKED_SUFFIXES = (".gz", ".xz", ".bz2")
_MOST_MEMBERS = 10_000
_ADDED_BY_MACOS = ("._", ".DS_Store")


def unpacked(source: Source, kind: str) -> Source:
    stem, suffix = os.path.splitext(source.path)
    if suffix == ".tgz":
        path = stem + ".tar"
    elif suffix.lower() in PACKED_SUFFIXES:
        path = stem
    else:
        path = source.path
    file = source.stack.enter_context(UNPACKERS[kind](io.BufferedReader(source)))
    return Source(file, source.name, path, source)


class Folder:
    """Finds and opens the files that lie beside a source on disk."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def _has(self, path: str) -> bool:
        return self._source.path != "-" and os.path.exists(path)

    def open(self, path: str) -> Source:
        return self._source.open_file(path)

    def find(self, path: str) -> Optional[str]:
        """`path` if it exists, or else the name of its compressed copy, or else None."""
        return next((path + end for end in ("", *PACKED_SUFFIXES) if self._has(path + end)), None)


class Archive(Folder):
    """A zip or a tar file. Nothing of it is written to disk under its own name."""

    def __init__(self, source: Source, kind: str) -> None:
        # Going back in a compressed file reads it again, which a tar needs only a few times.
        super().__init__(source.on_disk() if kind == "zip" or source.is_live else source)
        self._members: dict[str, Any] = {}
        self._archive: Any = self._guarded(lambda: self._list(kind))

    def _guarded(self, action: Callable[[], Any]) -> Any:
        try:
            return action()
        except (*DAMAGE, RuntimeError, UnicodeError, OverflowError) as error:
            # A RuntimeError is a password, or a method of compression that Python lacks.
            raise ValueError(
                f"{self._source.name} is not a whole, readable archive: {error}"
            ) from None

    def _list(self, kind: str) -> Any:
        file = io.BufferedReader(self._source)
        archive: Any = zipfile.ZipFile(file) if kind == "zip" else tarfile.open(None, "r:", file)
        for count, member in enumerate(archive.infolist() if kind == "zip" else archive):
            if count == _MOST_MEMBERS:
                raise ValueError(f"{self._source.name} has more than {_MOST_MEMBERS} members")
            name = member.filename if kind == "zip" else member.name
            is_file = not name.endswith("/") if kind == "zip" else member.isfile()
            if is_file and not posixpath.basename(name).startswith(_ADDED_BY_MACOS):
                self._members[posixpath.normpath(name)] = member
        return archive

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def _has(self, path: str) -> bool:
        return path in self._members

    def open(self, path: str) -> Source:
        is_zip = isinstance(self._archive, zipfile.ZipFile)
        opener = self._archive.open if is_zip else self._archive.extractfile
        file = self._guarded(lambda: opener(self._members[path]))
        return Source(file, f"{self._source.name} ({path})", path, self._source)
