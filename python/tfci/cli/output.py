# SPDX-License-Identifier: GPL-3.0-or-later
"""Results as CSV or JSON Lines, in a file that is either whole or untouched."""

import contextlib
import csv
import errno
import io
import itertools
import json
import os
import stat
import sys
import tempfile
from typing import IO, Any, Iterator, Sequence

from tqdm import tqdm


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


@contextlib.contextmanager
def whole_file(path: str, source: str = "-") -> Iterator[IO[bytes]]:
    """Opens `path` so that it changes only if the block succeeds. `source` is never replaced."""
    if path == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    if os.path.exists(path):
        if not os.path.isfile(path):
            with open(path, "wb") as device:
                yield device
            return
        if source != "-" and os.path.exists(source) and os.path.samefile(path, source):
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
        self._header = "" if as_json else ",".join(columns) + "\n"
        self.started = False

    def row(self, *cells: Any) -> None:
        """One row of any text or numbers. None is an empty cell."""
        if self._as_json:
            self._write(json.dumps(dict(zip(self._columns, cells))) + "\n")
        else:
            line = io.StringIO()
            csv.writer(line, lineterminator="\n").writerow(cells)
            self._write(line.getvalue())

    def bulk(self, formats: Sequence[str], *columns: Sequence[Any]) -> None:
        """Many rows at once, of cells that need no escaping. JSON quotes %s, but not %0s."""
        if self._as_json:
            cells = ('"%s"' if form == "%s" else form for form in formats)
            line = "{" + ", ".join(f'"{n}": {c}' for n, c in zip(self._columns, cells)) + "}\n"
        else:
            line = ",".join(formats) + "\n"
        self._write(line * len(columns[0]) % tuple(itertools.chain.from_iterable(zip(*columns))))

    def finish(self) -> None:
        self._write("")

    def _write(self, text: str) -> None:
        with tqdm.external_write_mode() if self._file.isatty() else contextlib.nullcontext():
            self._file.write((text if self.started else self._header + text).encode())
            self.started = True
            self._file.flush()


@contextlib.contextmanager
def table(
    path: str, columns: str, as_json: bool, source: str = "-", open_ended: bool = False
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
