# SPDX-License-Identifier: GPL-3.0-or-later
"""The one thing here that a generated flowgraph calls while it runs."""

import logging
from typing import Callable


def try_setter(block_id: str, call: Callable[[], object]) -> None:
    """Calls a block's setter, and logs a refusal. Qt would end the program for an exception."""
    try:
        call()
    except (TypeError, ValueError) as error:
        logging.getLogger("gnuradio.tfci").error("%s keeps its setting: %s", block_id, error)
