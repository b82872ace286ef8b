# SPDX-License-Identifier: GPL-3.0-or-later
"""The values of a dialog's fields."""

from typing import Any, Iterable, Optional

import numpy as np

from .. import tfci_python as tfci


def listed(value: Any) -> list[Any]:
    """A list field may be blank, one number, or any iterable."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) else [value]


def indices(value: Any) -> list[int]:
    """A list field as whole numbers. A list of booleans gives the indices of its true entries."""
    numbers = np.ravel(listed(value))
    return [int(n) for n in (np.flatnonzero(numbers) if numbers.dtype == bool else numbers)]


def code_text(
    name: str,
    text: str,
    bits: int,
    length: int,
    mother: str,
    positions: Any,
    masks: str = "",
    ones: str = "True",
) -> Optional[str]:
    """The text of the code that the fields describe. If there is none, check() says why."""
    try:
        if name == "text":
            return str(tfci.code(text))
        if name == "custom":
            ending = ":no-ones" if ones == "False" else ""
            code = tfci.code("custom:" + masks + ending).resized(length)
        else:
            code = tfci.code(name, bits, length)
        code = code.mother() if mother == "True" else code
        return str(code.select(listed(positions)) if listed(positions) else code)
    except (TypeError, ValueError):
        return None


def code_bits(name: str, text: str, bits: int) -> int:
    """The information bits of the code that the fields describe, or 1 if there is none."""
    try:
        return tfci.code(text).k if name == "text" else max(1, bits)
    except (TypeError, ValueError):
        return 1


def channel_count(formats: str) -> int:
    """The channels of the transport formats with this text, or 1 if there are none."""
    try:
        return len(tfci.transport_formats(formats).channels)
    except (TypeError, ValueError):
        return 1
