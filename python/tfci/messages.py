# SPDX-License-Identifier: GPL-3.0-or-later
"""Notes, warnings and progress, on standard error."""

import sys
from typing import Any

from tqdm import tqdm


def note(message: str) -> None:
    """A line on standard error that does not garble a progress bar."""
    tqdm.write(message, file=sys.stderr)


def warn(message: str) -> None:
    note(f"gr_tfci: warning: {message}")


def progress(**options: Any) -> Any:
    """A bar on standard error, if that is a terminal."""
    return tqdm(disable=None, leave=False, unit_scale=True, delay=0.3, **options)
