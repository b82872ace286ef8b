# SPDX-License-Identifier: GPL-3.0-or-later
"""An input that can be looked at before it is read: a file, a pipe, or what one of them holds."""

import contextlib
import io
import lzma
import os
import select
import shutil
import stat
import sys
import tarfile
import tempfile
import zipfile
import zlib
from typing import Any, Iterable, Iterator, Optional

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..messages import progress, warn

HEAD_BYTES = 1 << 16
CHUNK_BYTES = 1 << 20
_PAUSE_SECONDS = 0.2
# An archive is refused once it has grown past both.
_MOST_GROWTH = 200
_MOST_GROWN_BYTES = 1 << 28

DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)


class Source(io.RawIOBase):
    """Reads what has arrived without waiting for more.

    `name` is for messages. `path` is the name that the content has by itself: `a.f32` for
    `a.f32.gz`. Everything that is opened through a source is closed with its `stack`.
    """

    def __init__(self, file: Any, name: str, path: str, outer: Optional["Source"] = None) -> None:
        self.name, self.path = name, path
        self.size: Optional[int] = None
        self.is_packed = not isinstance(file, io.FileIO)
        if not self.is_packed and stat.S_ISREG((status := os.fstat(file.fileno())).st_mode):
            self.size = status.st_size
        self.root: Source = outer.root if outer and self.is_packed else self
        self.is_live: bool = self.root.size is None
        self.stack: contextlib.ExitStack = outer.stack if outer else contextlib.ExitStack()
        self.paths_on_disk: list[str] = outer.paths_on_disk if outer else []
        self._bar = (
            None
            if self.is_packed
            else self.stack.enter_context(progress(total=self.size, unit="B"))
        )
        self._file = file
        self._ahead = b""
        self._file_position = 0
        self._has_ended = False

    def open_file(self, path: str) -> "Source":
        """Another file on disk, which belongs to this one."""
        self.paths_on_disk.append(path)
        return Source(self.stack.enter_context(io.FileIO(path)), path, path, self)

    def _read_file(self, count: int) -> bytes:
        if self._has_ended:
            return b""
        try:
            data: bytes = self._file.read(count) or b""
        except DAMAGE as error:
            if not self.is_packed:
                raise
            raise ValueError(f"{self.name} is damaged or cut off: {error}") from None
        self._has_ended = self.is_live and count > 0 and not data  # A terminal says so only once.
        self._file_position += len(data)
        if self._bar is not None:
            self._bar.update(len(data))
        packed_bytes = self.root.size or self.root._file_position
        if self._file_position > max(_MOST_GROWN_BYTES, _MOST_GROWTH * packed_bytes):
            raise ValueError(
                f"{self.name} expands past {_MOST_GROWN_BYTES >> 20} MiB and {_MOST_GROWTH} times"
                " its size; if that is meant, unpack it first"
            )
        return data

    def peek(self, count: int) -> bytes:
        """The next bytes, which stay unread. There are fewer only at the end."""
        while len(self._ahead) < count and (more := self._read_file(count - len(self._ahead))):
            self._ahead += more
        return self._ahead[:count]

    def _look_ahead(self, count: int, pause_seconds: float) -> bool:
        """Reads ahead to `count` bytes or the end. Returns whether a pipe paused before that."""
        may_pause = self.is_live and not self.is_packed
        while len(self._ahead) < count and not self._has_ended:
            if may_pause and not select.select([self._file], [], [], pause_seconds)[0]:
                return True
            if not (more := self._read_file(count - len(self._ahead))):
                break
            self._ahead += more
        return False

    def head(self) -> bytes:
        """The next 64 kB, or what a pipe gives before it pauses: 8 bytes or a line at least."""
        while self._look_ahead(HEAD_BYTES, _PAUSE_SECONDS):
            if len(self._ahead) >= 8 or self._ahead.endswith(b"\n"):
                break
        return self._ahead[:HEAD_BYTES]

    def ready_bytes(self, most: int) -> int:
        """How many bytes can be asked for without a wait for a pipe."""
        is_paused = self.is_live and self._look_ahead(most, 0)
        return len(self._ahead) if is_paused else most

    def read(self, count: int = CHUNK_BYTES) -> bytes:
        if not self._ahead:
            return self._read_file(count)
        data, self._ahead = self._ahead[:count], self._ahead[count:]
        return data

    def take(self, count: int) -> bytes:
        """Waits for all `count` bytes."""
        return self.read(len(self.peek(count)))

    def pieces(self, limit: Optional[int] = None) -> Iterator[bytes]:
        """The next `limit` bytes, or all."""
        while limit != 0 and (data := self.read(min(CHUNK_BYTES, limit or CHUNK_BYTES))):
            limit = None if limit is None else limit - len(data)
            yield data
        if limit:
            warn(f"{self.name}: the file ends {limit} bytes early")

    def skip(self, count: int) -> None:
        while count > 0 and (more := self.read(min(count, CHUNK_BYTES))):
            count -= len(more)

    def on_disk(self) -> "Source":
        """This source if it is a plain file, and otherwise a temporary copy of its rest."""
        if self.size is not None:
            return self
        copy = self.stack.enter_context(tempfile.TemporaryFile(buffering=0))
        with open(copy.fileno(), "wb", closefd=False) as writer:
            shutil.copyfileobj(self, writer)
        copy.seek(0)
        return Source(copy, self.name, self.path, self)

    # What Python's readers of archives need.

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return not self.is_live

    def tell(self) -> int:
        return self._file_position - len(self._ahead)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_CUR:
            offset, whence = offset + self.tell(), os.SEEK_SET
        if self.is_packed and whence == os.SEEK_SET and offset >= self.tell():
            self.skip(offset - self.tell())  # So that its growth is counted.
        else:
            self._file_position, self._ahead = self._file.seek(offset, whence), b""
        return self.tell()

    def close(self) -> None:
        """A reader that is done with this source does not end it."""


def records(
    pieces: Iterable[bytes], dtype: DTypeLike, width: int, name: str, unit: str
) -> Iterator[NDArray[Any]]:
    """Yields (N, width) arrays, and warns of a cut-off last `unit`."""
    size, rest = np.dtype(dtype).itemsize * width, b""
    for data in pieces:
        data = rest + data
        whole = len(data) // size
        rest = data[whole * size :]
        if whole:
            yield np.frombuffer(data, dtype, whole * width).reshape(whole, width)
    if rest:
        warn(f"{name}: the last {unit} is cut off after {len(rest)} of {size} bytes")


@contextlib.contextmanager
def open_source(path: str) -> Iterator[Source]:
    """Opens a file, or standard input for -."""
    with io.FileIO(sys.stdin.fileno() if path == "-" else path, closefd=path != "-") as file:
        source = Source(file, "standard input" if path == "-" else path, path)
        if path != "-":
            source.paths_on_disk.append(path)
        with source.stack:
            yield source
