# SPDX-License-Identifier: GPL-3.0-or-later
"""The discontinuities that a SigMF recording declares between its captures."""

import datetime
import math
import re
from typing import Any, NamedTuple, Optional

from .stored import Discontinuity


class _Time(NamedTuple):
    whole: datetime.datetime
    fraction: float
    resolution: float  # Of its text, in seconds.


def count_of(fields: Any, name: str, default: int = 0) -> int:
    if not isinstance(fields, dict):
        raise ValueError("captures must be a list of objects")
    value = fields.get(name, default)
    if type(value) not in (int, float) or not 0 <= value < 2**63 or value != int(value):
        raise ValueError(f"{name} is {value!r}, but it must be a whole number from 0 up")
    return int(value)


def frequency_of(capture: dict[str, Any]) -> Optional[float]:
    """In Hz. Some programs write it as text."""
    try:
        frequency = float(capture["core:frequency"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return frequency if math.isfinite(frequency) else None


def _time_of(capture: dict[str, Any]) -> Optional[_Time]:
    text = str(capture.get("core:datetime"))
    parts = re.match(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:\.(\d+))?", text)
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
    """`first_index` is core:offset. core:global_index is believed before core:datetime."""
    captures = sorted(captures, key=lambda capture: count_of(capture, "core:sample_start"))
    times = list(map(_time_of, captures))
    # Writers drop zeros at the end, so the longest fraction shows how exact the clock is.
    resolution = min((time.resolution for time in times if time), default=1)
    discontinuities: list[Discontinuity] = []
    frequency: Optional[float] = None
    timed: Optional[tuple[int, _Time]] = None  # With the lost samples in the count.
    lost_so_far = 0
    for capture, time in zip(captures, times):
        start = count_of(capture, "core:sample_start")
        lost, is_break = 0, frequency_of(capture) not in (None, frequency)
        frequency = frequency_of(capture) if is_break else frequency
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
