# SPDX-License-Identifier: GPL-3.0-or-later
"""How I/Q samples are stored, by SigMF's names."""

import os
import re
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]

SAMPLE_FORMATS = "cf32, cf64, ci8, ci16, ci32, cu8, cu16 or cu32"
_EXTENSIONS = {
    "cf32": ".cf32 .fc32 .cfile .32fc",
    "ci16": ".ci16 .cs16 .sc16",
    "ci8": ".ci8 .cs8 .sc8",
    "cu8": ".cu8",
}


# As in gqrx_20260101_120000_2140000000_7680000_fc.raw.
_GQRX_NAME = re.compile(r"(?:_(\d{7,11}))?_(\d{1,9})_fc\.raw$")
# As in ci16_le: complex or real, the type of a number, and perhaps its byte order.
_SIGMF_TYPE = re.compile(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?")


def number_type(name: Any, field: str = "--format") -> tuple[np.dtype[Any], bool]:
    """The type of one number, and whether they come as I and Q."""
    parts = _SIGMF_TYPE.fullmatch(str(name).lower())
    if not parts:
        raise ValueError(
            f"{field} is {name!r}, but it must be {SAMPLE_FORMATS}, with _be if big-endian"
        )
    order = ">" if parts[3] == "_be" else "<"
    kind, bits = parts[2][0], int(parts[2][1:])
    return np.dtype(f"{order}{kind}{bits // 8}"), parts[1] == "c"


class SampleType:
    """I and Q as two numbers of one type."""

    @classmethod
    def named(cls, name: str) -> "SampleType":
        """One of SAMPLE_FORMATS, with _le or _be."""
        dtype, is_iq = number_type(name)
        if not is_iq:
            raise ValueError(f"--format is {name!r}, which is real-valued; I/Q samples are needed")
        return cls(dtype)

    def __init__(self, dtype: np.dtype[Any]) -> None:
        kind, bits = dtype.kind, 8 * dtype.itemsize
        self.dtype = dtype
        self.name = f"c{kind}{bits}" + {"<": "_le", ">": "_be", "|": ""}[dtype.str[0]]
        self._full = 1.0 if kind == "f" else 2.0 ** (bits - 1) - 1
        self._zero = self._full + 0.5 if kind == "u" else 0.0

    def to_samples(self, pairs: NDArray[Any]) -> Samples:
        with np.errstate(all="ignore"):
            numbers = pairs.astype(np.float32)
        if self.dtype.kind != "f":
            numbers -= self._zero
            numbers /= self._full
        return numbers.ravel().view(np.complex64)

    def to_bytes(self, samples: Samples) -> bytes:
        numbers: NDArray[Any] = samples.view(np.float32)
        if self.dtype.kind != "f":
            numbers = np.rint(numbers.clip(-1, 1) * self._full + self._zero)
        return numbers.astype(self.dtype).tobytes()


def type_of_name(path: str) -> Optional[str]:
    if _GQRX_NAME.search(path):
        return "cf32"
    extension = os.path.splitext(path)[1].lower()
    return next((name for name, known in _EXTENSIONS.items() if extension in known.split()), None)


def tuning_of_name(path: str) -> tuple[Optional[float], Optional[float]]:
    """The sample rate and the centre frequency, in Hz, that GQRX puts in a name."""
    parts = _GQRX_NAME.search(path)
    if not parts:
        return None, None
    frequency, rate = parts.groups()
    return float(rate), (float(frequency) if frequency else None)
