# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the samples lie in a file."""

from typing import NamedTuple, Optional, Sequence

from .sample_type import SampleType


class Gap(NamedTuple):
    """The signal breaks off before `sample`."""

    sample: int
    lost_samples: int  # 0 if it is not known.


class Layout(NamedTuple):
    path: str
    type: SampleType
    rate: Optional[float]
    # Bytes to skip and then bytes to read, in turn. None reads to the end.
    parts: list[tuple[int, Optional[int]]]
    gaps: Sequence[Gap] = ()
    frequency_hz: Optional[float] = None
