# SPDX-License-Identifier: GPL-3.0-or-later
"""What every reader of a file gives."""

from dataclasses import dataclass, field
from typing import Any, Iterable, NamedTuple, Optional

import numpy as np

from ..messages import warn
from .source import Source

_MOST_LISTED_NAMES = 20


class Discontinuity(NamedTuple):
    """The signal breaks off before `sample`."""

    sample: int
    lost_samples: int  # 0 if it is not known.


class Request(NamedTuple):
    """What the user has said of a file."""

    variable: Optional[str] = None
    dtype: Optional[np.dtype[Any]] = None  # Of one number, by --format.
    wants_iq: bool = False
    row_size: int = 2  # The numbers of a word or a sample, which MATLAB may keep in a column.
    rate: Optional[float] = None


@dataclass
class Stored:
    source: Source
    kind: str  # "text", "raw", or a container's name in a sentence.
    pieces: Iterable[bytes]  # The numbers alone, without any header.
    dtype: Optional[np.dtype[Any]] = None  # Of one real number.
    is_iq: bool = False
    type_field: str = "its type"
    shape: Optional[tuple[int, ...]] = None  # Of an array, with I and Q as one entry.
    rate: Optional[float] = None
    rate_field: str = "the sample rate"
    frequency_hz: Optional[float] = None
    first_sample: int = 0
    # This may grow as the file is read, but an entry always comes before the piece that follows it.
    discontinuities: list[Discontinuity] = field(default_factory=list)


def chosen_type(source: Source, own: np.dtype[Any], request: Request) -> np.dtype[Any]:
    """The type in which to read a file that states its `own` type.

    --format can only say what single bytes mean, or replace integers by others of the same size.
    """
    asked = request.dtype
    if asked is None or (asked.kind, asked.itemsize) == (own.kind, own.itemsize):
        return own
    is_same_size_integer = asked.kind in "iu" and asked.itemsize == own.itemsize
    if own.kind in "iu" and (own.itemsize == 1 or is_same_size_integer):
        warn(f"{source.name} holds {own.name}, but is read as {asked.name}, as --format says")
        return asked
    if request.wants_iq or asked != np.uint8:  # Bits and bytes may be kept in any type.
        warn(f"{source.name} holds {own.name}, and is read so, whatever --format says")
    return own


def _short_names(name: str) -> tuple[str, str]:
    """A name without its folder, and without its extensions too."""
    base = name.split("/")[-1]
    return base, base.split(".")[0]


def choose(source: Source, names: list[str], variable: Optional[str], what: str) -> str:
    """The name that --variable picks from `names`, or the only name if there is no --variable.

    --variable may leave out a folder or an extension.
    """
    if not names:
        raise ValueError(f"{source.name} holds no {what}")
    listed = ", ".join(repr(name) for name in names[:_MOST_LISTED_NAMES])
    if len(names) > _MOST_LISTED_NAMES:
        listed += ", ..."
    if variable is None:
        if len(names) > 1:
            raise ValueError(f"{source.name} holds {len(names)} {what}: {listed}; give --variable")
        return names[0]
    if variable in names:
        return variable
    found = [name for name in names if variable in _short_names(name)]
    if len(found) != 1:
        raise ValueError(
            f"--variable is {variable!r}, but the {what} of {source.name} are {listed}"
        )
    return found[0]
