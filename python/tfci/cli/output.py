# SPDX-License-Identifier: GPL-3.0-or-later
"""Results as CSV or JSON Lines."""

import contextlib
import csv
import io
import json
from typing import IO, Any, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from ..files.writing import Paths, whole_file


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
        """Writes many rows at once. The columns come from as_text.py, and need no escaping.

        `texts` names the columns that JSON must have in quotes.
        """
        if not len(columns[0]):
            return
        starts, end = [""] + [","] * (len(columns) - 1), "\n"
        if self._as_json:
            quotes = ['"' if name in texts else "" for name in self._columns]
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
            # A view of this column's cell in every row.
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
    """Yields a Table, whose file changes only if the block succeeds. `columns` is the CSV header.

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
