# SPDX-License-Identifier: GPL-3.0-or-later
"""Results as CSV or JSON Lines, in a file that is either whole or untouched."""

import bz2
import contextlib
import csv
import errno
import gzip
import io
import json
import lzma
import os
import stat
import sys
import tempfile
import zipfile
from typing import IO, Any, Iterator, Sequence, Union

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

_PACKINGS = (".gz", ".xz", ".bz2", ".zip")
_OTHER_PACKINGS = (".zst", ".7z", ".rar", ".lz4", ".xlsx", ".xls", ".ods")

Paths = Union[str, Sequence[str]]


def note(message: str) -> None:
    """A line on standard error that does not garble a progress bar."""
    tqdm.write(message, file=sys.stderr)


def warn(message: str) -> None:
    note(f"gr_tfci: warning: {message}")


def progress(**options: Any) -> Any:
    """A bar on standard error, if that is a terminal."""
    return tqdm(disable=None, leave=False, unit_scale=True, delay=0.3, **options)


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
            file = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))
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


class Table:
    """Writes rows under named columns. The header waits for the first row, or for finish()."""

    def __init__(self, file: IO[bytes], columns: Sequence[str], as_json: bool) -> None:
        self._file = file
        self._columns = columns
        self._as_json = as_json
        self._header = b"" if as_json else (",".join(columns) + "\n").encode()
        self.started = False

    def row(self, *cells: Any) -> None:
        """One row of any text or numbers. None is an empty cell."""
        if self._as_json:
            self._write((json.dumps(dict(zip(self._columns, cells))) + "\n").encode())
        else:
            line = io.StringIO()
            csv.writer(line, lineterminator="\n").writerow(cells)
            self._write(line.getvalue().encode())

    def bulk(self, *columns: NDArray[np.bytes_], texts: Sequence[str] = ()) -> None:
        """Many rows at once, from as_text.py. They need no escaping, but JSON quotes the `texts`."""
        if not len(columns[0]):
            return
        starts, end = [""] + [","] * (len(columns) - 1), "\n"
        if self._as_json:
            quotes = ['"' * (name in texts) for name in self._columns]
            openings = ["{", *(quote + ", " for quote in quotes)]
            starts = [f'{o}"{name}": {q}' for o, name, q in zip(openings, self._columns, quotes)]
            end = quotes[-1] + "}\n"
        # One row with room for the widest cells; the zeros that pad the others are then cut out.
        blank, places = b"", []
        for start, column in zip(starts, columns):
            places.append(len(blank) + len(start))
            blank += start.encode() + bytes(column.itemsize)
        blank += end.encode()
        text = bytearray(blank * len(columns[0]))
        for place, column in zip(places, columns):
            np.ndarray(len(column), column.dtype, text, place, len(blank))[:] = column
        self._write(bytes(text).translate(None, b"\0"))

    def finish(self) -> None:
        self._write(b"")

    def _write(self, text: bytes) -> None:
        with tqdm.external_write_mode() if self._file.isatty() else contextlib.nullcontext():
            self._file.write(text if self.started else self._header + text)
            self.started = True
            self._file.flush()


@contextlib.contextmanager
def table(
    path: str, columns: str, as_json: bool, source: Paths = "-", open_ended: bool = False
) -> Iterator[Table]:
    """A Table in a whole_file. `columns` is the CSV header.

    Ctrl-C is a usual way to end an `open_ended` table, so that keeps the rows that it has.
    """
    interrupted = False
    with whole_file(path, source) as file:
        rows = Table(file, columns.split(","), as_json)
        try:
            yield rows
        except KeyboardInterrupt:
            if not (open_ended and rows.started):
                raise
            interrupted = True
        rows.finish()
    if interrupted:
        raise KeyboardInterrupt
