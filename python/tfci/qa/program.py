# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed gr_tfci. It runs in the test's own process, which saves a second each time."""

import contextlib
import os
import subprocess
import sys
import tempfile
import threading
import warnings
from unittest import mock

from gnuradio.tfci import cli
from support import PREFIX

PROGRAM = str(PREFIX / "bin" / "gr_tfci")


@contextlib.contextmanager
def _pipe_of(content):
    def write():
        with contextlib.suppress(BrokenPipeError), open(writer, "wb") as pipe:
            pipe.write(content)

    reader, writer = os.pipe()
    threading.Thread(target=write, daemon=True).start()
    with open(reader, "rb") as pipe:
        yield pipe


@contextlib.contextmanager
def _redirected(descriptor, name, file):
    """Both what Python writes there and what C++ does."""
    saved = os.dup(descriptor)
    os.dup2(file.fileno(), descriptor)
    try:
        with open(descriptor, "w", buffering=1, closefd=False) as stream:
            with mock.patch.object(sys, name, stream):
                yield
    finally:
        os.dup2(saved, descriptor)
        os.close(saved)


def _in_this_process(arguments, stdin):
    with contextlib.ExitStack() as files:
        out, err = (files.enter_context(tempfile.TemporaryFile()) for _ in range(2))
        with contextlib.ExitStack() as stack:
            stack.enter_context(
                mock.patch.object(sys, "stdin", stack.enter_context(_pipe_of(stdin)))
            )
            stack.enter_context(_redirected(1, "stdout", out))
            stack.enter_context(_redirected(2, "stderr", err))
            warned = stack.enter_context(warnings.catch_warnings(record=True))
            for hidden in (DeprecationWarning, PendingDeprecationWarning, ResourceWarning):
                warnings.simplefilter("ignore", hidden)  # As Python does outside pytest.
            try:
                cli._run(arguments)
            except SystemExit as end:
                status = end.code
        assert not warned, [str(warning.message) for warning in warned]
        out.seek(0), err.seek(0)
        return status, out.read(), err.read()


def _checked(ended, out, err, status):
    assert status is None or ended == status, err.decode()
    assert b"Traceback" not in err
    return out.decode(errors="replace"), err.decode()


def gr_tfci(*arguments, stdin=b"", status=0):
    """Returns its standard output and error as text. A status of None may be any."""
    arguments = list(map(str, arguments))
    assert not any("soapy:" in text for text in arguments), "a radio needs a process of its own"
    return _checked(*_in_this_process(arguments, stdin), status)


def gr_tfci_process(*arguments, stdin=b"", status=0, **options):
    """The same in a new process, for limits, another environment or a radio's driver."""
    done = subprocess.run(
        [PROGRAM, *map(str, arguments)], input=stdin, capture_output=True, timeout=600, **options
    )
    return _checked(done.returncode, done.stdout, done.stderr, status)


def refusal(*arguments, stdin=b"", status=1, run=gr_tfci):
    """The one line with which the program refuses."""
    _, message = run(*arguments, stdin=stdin, status=status)
    assert message.count("\n") == 1, message
    return message
