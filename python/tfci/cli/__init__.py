# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_tfci command line."""

import math
import os
import signal
import sys
import time
from typing import NoReturn

import click

from ..tfci_python import version
from . import (
    cell_commands,
    cells,
    coding,
    demo,
    design,
    figures,
    installed,
    interleave,
    receive,
    simulate,
    transmit,
)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(version, prog_name="gr_tfci")
def gr_tfci() -> None:
    """Encode, decode and study the TFCI codes of 3G.

    Results go to standard output as CSV, and everything else to standard error. A file named - is
    standard input or output.
    """


for command in (
    coding.codes,
    coding.encode,
    coding.decode,
    interleave.interleave,
    simulate.simulate,
    design.design,
    figures.figures,
    transmit.transmit,
    cells.cells,
    cell_commands.channels,
    cell_commands.broadcast,
    receive.receive,
    demo.demo,
    installed.examples,
    installed.manual,
):
    gr_tfci.add_command(command)


def _stop(status: int, message: str = "") -> NoReturn:
    if message:
        print("gr_tfci: " + " ".join(message.splitlines()), file=sys.stderr)
    try:
        sys.stdout.flush()
    except OSError:
        # Python would try again at exit, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)


def _raise_on_signals() -> None:
    """As an exception, so that an unfinished output file is removed."""
    last_time = -math.inf

    def handle(number: int, _: object) -> None:
        # `timeout` signals twice at once, and the second would cut the clean-up short.
        nonlocal last_time
        if time.monotonic() - last_time > 0.5:
            last_time = time.monotonic()
            raise KeyboardInterrupt() if number == signal.SIGINT else SystemExit(128 + number)

    signal.signal(signal.SIGTERM, handle)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:  # As for a shell's background job.
        signal.signal(signal.SIGINT, handle)


def _run(arguments: list[str]) -> NoReturn:
    """Runs a command, and turns every expected failure into one line and an exit status."""
    try:
        with gr_tfci.make_context("gr_tfci", arguments or ["--help"]) as context:
            gr_tfci.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as done:
        _stop(done.exit_code)
    except click.ClickException as error:
        _stop(error.exit_code, error.format_message())
    except KeyboardInterrupt:
        _stop(128 + signal.SIGINT, "interrupted")
    except BrokenPipeError:
        _stop(128 + signal.SIGPIPE)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _stop(1, place + (error.strerror or str(error)))
    except ValueError as error:
        _stop(1, str(error))
    except RuntimeError as error:  # GNU Radio's own, as when FFTW cannot use its lock file.
        _stop(1, f"GNU Radio failed: {error}")
    except MemoryError:
        _stop(1, "out of memory")
    _stop(0)


def main() -> NoReturn:
    _raise_on_signals()
    _run(sys.argv[1:])
