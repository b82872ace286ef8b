# SPDX-License-Identifier: GPL-3.0-or-later
"""An input file or pipe that can be looked at before it is read."""

import contextlib
import io
import os
import select
import stat
import sys
from typing import Any, Iterator, Optional

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .output import progress, warn

_HEAD_BYTES = 1 << 16
_CHUNK_BYTES = 1 << 20


class Source(io.RawIOBase):
    """Reads what has arrived without waiting for more, and moves a progress bar."""

    def __init__(self, file: io.FileIO, name: str) -> None:
        status = os.fstat(file.fileno())
        self.name = name
        self.size = status.st_size if stat.S_ISREG(status.st_mode) else None
        self.bar = progress(total=self.size, unit="B")
        self._file = file
        self._ahead = b""

    def head(self) -> bytes:
        """The first bytes: 64 kB, or what a pipe gives before it pauses."""
        while len(self._ahead) < _HEAD_BYTES:
            enough = len(self._ahead) >= 8 or self._ahead.endswith(b"\n")
            if enough and not select.select([self._file], [], [], 0.2)[0]:
                break
            more = self._file.read(_HEAD_BYTES - len(self._ahead))
            if not more:
                break
            self._ahead += more
        return self._ahead

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._ahead:
            count = min(len(buffer), len(self._ahead))
            buffer[:count], self._ahead = self._ahead[:count], self._ahead[count:]
        else:
            count = self._file.readinto(buffer) or 0
        self.bar.update(count)
        return count

    def skip(self, count: int) -> None:
        while count > 0 and (more := self.read(min(count, _CHUNK_BYTES))):
            count -= len(more)

    def read_at(self, offset: int, count: int) -> bytes:
        """Part of a regular file."""
        self.bar.update(count)
        return os.pread(self._file.fileno(), count, offset)

    def records(
        self, dtype: DTypeLike, width: int, unit: str, limit: Optional[int] = None
    ) -> Iterator[NDArray[Any]]:
        """Yields (N, width) arrays from up to `limit` bytes, and warns of a cut-off last `unit`."""
        size = np.dtype(dtype).itemsize * width
        rest = b""
        while limit != 0:
            data = self.read(_CHUNK_BYTES if limit is None else min(_CHUNK_BYTES, limit))
            if not data:
                break
            limit = None if limit is None else limit - len(data)
            data = rest + data
            whole = len(data) // size
            rest = data[whole * size :]
            if whole:
                yield np.frombuffer(data, dtype, whole * width).reshape(whole, width)
        if rest:
            warn(f"{self.name}: the last {unit} is cut off after {len(rest)} of {size} bytes")
        elif limit:
            warn(f"{self.name}: the file ends {limit} bytes early")


@contextlib.contextmanager
def open_source(path: str) -> Iterator[Source]:
    """Opens a file, or standard input for -."""
    with io.FileIO(sys.stdin.fileno() if path == "-" else path, closefd=path != "-") as file:
        source = Source(file, "standard input" if path == "-" else path)
        with source.bar:
            yield source
