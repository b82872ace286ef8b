# SPDX-License-Identifier: GPL-3.0-or-later
"""How I/Q samples are stored, by SigMF's names."""

import os
import re
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]

_EXTENSIONS = {
    "cf32": ".cf32 .fc32 .cfile .32fc",
    "ci16": ".ci16 .cs16 .sc16",
    "ci8": ".ci8 .cs8 .sc8",
    "cu8": ".cu8",
}


class SampleType:
    """One of cf32, cf64, ci8, ci16, ci32, cu8, cu16 and cu32, with _le or _be."""

    def __init__(self, name: Any, field: str = "--format") -> None:
        parts = re.fullmatch(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?", str(name).lower())
        if not parts:
            raise ValueError(
                f"{field} is {name!r}, but it must be cf32, ci16, ci8 or cu8, with _be if"
                " big-endian"
            )
        if parts[1] == "r":
            raise ValueError(f"{field} is {name!r}, which is real-valued; I/Q samples are needed")
        kind, bits = parts[2][0], int(parts[2][1:])
        self.dtype: np.dtype[Any] = np.dtype(
            f"{'>' if parts[3] == '_be' else '<'}{kind}{bits // 8}"
        )
        self.name = f"c{parts[2]}{'' if bits == 8 else parts[3] or '_le'}"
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


def type_of_extension(path: str) -> Optional[str]:
    extension = os.path.splitext(path)[1].lower()
    return next((name for name, known in _EXTENSIONS.items() if extension in known.split()), None)
