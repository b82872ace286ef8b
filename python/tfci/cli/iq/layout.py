# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the samples lie in a file."""

from typing import NamedTuple, Optional

from .sample_type import SampleType


class Layout(NamedTuple):
    path: str
    type: SampleType
    rate: Optional[float]
    # Bytes to skip and then bytes to read, in turn. None reads to the end.
    parts: list[tuple[int, Optional[int]]]
