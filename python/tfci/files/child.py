# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a library's parser in a child process, as a damaged file can crash it or fill memory."""

import contextlib
import multiprocessing
import os
import resource
import signal
from multiprocessing.connection import Connection
from typing import Any, Callable, Iterator, NoReturn, Optional

_MOST_MEMORY_BYTES = 4 << 30


def _serve(parse: Callable[..., Any], parent: Connection) -> NoReturn:
    try:
        with contextlib.suppress(ValueError):  # A lower limit stays.
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY_BYTES, _MOST_MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        while True:
            arguments = parent.recv()
            try:
                parent.send(parse(*arguments))
            except Exception as error:
                parent.send(error)
    finally:
        os._exit(0)


@contextlib.contextmanager
def in_child(parse: Callable[..., Any], most_seconds: Optional[float] = None) -> Iterator[Any]:
    """Yields `parse`, which now also raises ChildProcessError if it crashes or takes too long."""
    child, parent = multiprocessing.Pipe()
    pid = os.fork()
    if pid == 0:
        child.close()
        _serve(parse, parent)
    parent.close()

    def call(*arguments: Any) -> Any:
        try:
            child.send(arguments)
            answer = (
                child.recv() if child.poll(most_seconds) else ChildProcessError("its parser hangs")
            )
        except (EOFError, OSError):
            answer = ChildProcessError("its parser crashed")
        if isinstance(answer, Exception):
            raise answer
        return answer

    try:
        yield call
    finally:
        child.close()
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
