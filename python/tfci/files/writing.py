# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a file so that it is either whole or untouched."""

import bz2
import contextlib
import errno
import gzip
import lzma
import os
import stat
import sys
import tempfile
import zipfile
from typing import IO, Any, Iterator, Sequence, Union

_PACKINGS = (".gz", ".xz", ".bz2", ".zip")
_OTHER_PACKINGS = (".zst", ".7z", ".rar", ".lz4", ".xlsx", ".xls", ".ods")

Paths = Union[str, Sequence[str]]


def _permissions(path: str) -> int:
    if os.path.exists(path):
        return stat.S_IMODE(os.stat(path).st_mode)
    umask = os.umask(0)
    os.umask(umask)
    return 0o666 & ~umask


def without_packing(path: str) -> str:
    """The name of what a compressed file of this name holds."""
    stem, suffix = os.path.splitext(path)
    return stem if suffix in _PACKINGS else path


@contextlib.contextmanager
def whole_file(path: str, source: Paths = "-", is_packed: bool = False) -> Iterator[IO[bytes]]:
    """Opens `path` so that it changes only if the block succeeds. `source` is never replaced.

    A name such as a.gz has the content compressed, unless the caller says that it `is_packed`.
    """
    suffix = "" if is_packed else os.path.splitext(path)[1]
    if suffix in _OTHER_PACKINGS:
        raise ValueError(
            f"{path}: {suffix} is not written; a plain file, .gz, .xz, .bz2 or .zip is"
        )
    with contextlib.ExitStack() as stack:
        file: Any = stack.enter_context(
            _replacement(path, [source] if isinstance(source, str) else source)
        )
        if suffix == ".gz":
            file = stack.enter_context(
                gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0)
            )
        elif suffix in (".xz", ".bz2"):
            file = stack.enter_context((lzma if suffix == ".xz" else bz2).open(file, "wb"))
        elif suffix == ".zip":
            archive = stack.enter_context(zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED))
            name = os.path.basename(without_packing(path))
            file = stack.enter_context(archive.open(name, "w", force_zip64=True))
        yield file


@contextlib.contextmanager
def _replacement(path: str, sources: Sequence[str]) -> Iterator[IO[bytes]]:
    if path == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if os.path.exists(path):
        if not os.path.isfile(path):
            with open(path, "wb") as device:
                yield device
            return
        if any(
            name != "-" and os.path.exists(name) and os.path.samefile(path, name)
            for name in sources
        ):
            raise ValueError(f"{path} is the input, so it cannot also be the output")
        if not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES), path)
    target = os.path.realpath(path)
    try:
        handle, temporary = tempfile.mkstemp(dir=os.path.dirname(target), prefix=".gr_tfci-")
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    try:
        with open(handle, "wb") as file:
            yield file
        os.chmod(temporary, _permissions(target))
        os.replace(temporary, target)
    except BaseException:
        os.unlink(temporary)
        raise
