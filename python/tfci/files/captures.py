# SPDX-License-Identifier: GPL-3.0-or-later
"""The discontinuities that a SigMF recording declares between its captures."""

import datetime
import math
import re
from typing import Any, NamedTuple, Optional

from .stored import Discontinuity

# As in 2026-01-31T09:30:00.25. The groups are the time to a second, and the digits of its fraction.
_DATETIME = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:\.(\d+))?")


class _Time(NamedTuple):
    whole: datetime.datetime
    fraction: float
    resolution: float  # What the last digit of its text is worth, in seconds.


def count_of(fields: Any, name: str, default: int = 0) -> int:
    if not isinstance(fields, dict):
        raise ValueError("captures must be a list of objects")
    value = fields.get(name, default)
    if type(value) not in (int, float) or not 0 <= value < 2**63 or value != int(value):
        raise ValueError(f"{name} is {value!r}, but it must be a whole number from 0 up")
    return int(value)


def frequency_of(capture: dict[str, Any]) -> Optional[float]:
    """A capture's centre frequency in Hz, if it has one. Some programs write it as text."""
    try:
        frequency = float(capture["core:frequency"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return frequency if math.isfinite(frequency) else None


def other_rate(captures: list[dict[str, Any]], rate: float) -> Optional[tuple[int, Any]]:
    """The start and the rate of the first capture that has its own, as SDRangel's may."""
    for capture in captures:
        for key, value in capture.items():
            if key.endswith(":sample_rate") and str(value) != str(rate) and value != rate:
                return count_of(capture, "core:sample_start"), value
    return None


def _time_of(capture: dict[str, Any]) -> Optional[_Time]:
    text = str(capture.get("core:datetime"))
    parts = _DATETIME.match(text)
    if not parts:
        return None
    digits = parts[2] or ""
    try:
        whole = datetime.datetime.fromisoformat(parts[1])
    except ValueError:
        return None
    return _Time(whole, float(f"0.{digits}"), 10.0 ** -len(digits))


def _lost_by_time(before: _Time, now: _Time, seconds_recorded: float, resolution: float) -> float:
    seconds = (now.whole - before.whole).total_seconds() + now.fraction - before.fraction
    return seconds - seconds_recorded if abs(seconds - seconds_recorded) > resolution else 0


def find_discontinuities(
    captures: list[dict[str, Any]], first_index: int, rate: Optional[float]
) -> list[Discontinuity]:
    """Finds where samples were lost, or the frequency changed.

    `first_index` is the index of the dataset's first sample, usually core:offset. A loss is counted
    by core:global_index if a capture has that, and otherwise by core:datetime.
    """
    captures = sorted(captures, key=lambda capture: count_of(capture, "core:sample_start"))
    times = list(map(_time_of, captures))
    # Writers drop zeros at the end, so the longest fraction shows how exact the clock is.
    resolution = min((time.resolution for time in times if time), default=1)
    discontinuities: list[Discontinuity] = []
    frequency: Optional[float] = None
    # The last capture that had a time: its start, with lost samples counted, and that time.
    timed: Optional[tuple[int, _Time]] = None
    lost_so_far = 0
    for capture, time in zip(captures, times):
        start = count_of(capture, "core:sample_start")
        lost, is_break = 0, False
        if frequency_of(capture) not in (None, frequency):
            frequency, is_break = frequency_of(capture), True
        if "core:global_index" in capture:
            lost = count_of(capture, "core:global_index") - start - lost_so_far
        elif time and timed and rate:
            recorded = (start + lost_so_far - timed[0]) / rate
            lost = round(rate * _lost_by_time(timed[1], time, recorded, resolution))
        elif "core:datetime" in capture:  # It cannot be compared, so it may declare anything.
            is_break = True
        lost_so_far += lost
        timed = (start + lost_so_far, time) if time else timed
        if start > first_index and (lost or is_break):
            discontinuities.append(Discontinuity(start - first_index, max(0, lost)))
    return discontinuities
