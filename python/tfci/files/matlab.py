# SPDX-License-Identifier: GPL-3.0-or-later
"""MATLAB's .mat files, through SciPy.

SciPy holds a whole array, and a damaged file can crash it. So a child process turns the array into
a temporary .npy file, and that is read as a stream.
"""

import io
import math
import tempfile
import warnings
from typing import IO, Any, Optional

import numpy as np

from .arrays import RATE_NAMES, choose_array, read_npy
from .child import in_child
from .source import Source
from .stored import Request, Stored, choose

MOST_NUMBERS = 1 << 26
_CLASSES = ("double", "single", "logical", "int", "uint")


def _convert(
    scipy_io: Any, source: Source, request: Request, out: IO[bytes]
) -> tuple[Optional[float], Optional[float]]:
    """Writes the chosen array. Returns the sample rate and the frequency, if the file has them."""
    warnings.simplefilter("ignore")
    file = io.BufferedReader(source)
    listed = scipy_io.whosmat(file)
    sizes = {name: math.prod(shape) for name, shape, kind in listed if kind.startswith(_CLASSES)}
    names = [name for name, size in sizes.items() if size > 1]
    if not names and len(listed) > len(sizes):
        raise ValueError(f"{source.name} has no plain array; save it outside any struct or cell")

    def load(name: str) -> Any:
        if sizes[name] > MOST_NUMBERS:
            raise ValueError(
                f"{source.name}: {name!r} has {sizes[name]} numbers, but a MAT-file may have"
                f" at most {MOST_NUMBERS}; write it as raw numbers with fwrite"
            )
        file.seek(0)
        return scipy_io.loadmat(file, variable_names=[name])[name]

    if request.wants_iq and request.variable is None and len(names) > 1:
        name = choose_array(source, {name: np.iscomplexobj(load(name)) for name in names}, request)
    else:
        name = choose(source, names, request.variable, "arrays")
    array = load(name)
    # MATLAB stores whole doubles as small integers, whose type then means nothing.
    is_double = any(entry[0] == name and entry[2] == "double" for entry in listed)
    if is_double and array.dtype.kind in "iu":
        array = array.astype(np.float32 if array.itemsize <= 2 else np.float64)
    is_by_columns = (
        array.ndim == 2
        and array.shape[0] == request.row_size
        and array.shape[1] != request.row_size
    )
    np.save(out, array.T if is_by_columns else array)
    out.flush()

    def number_named(*names: str) -> Optional[float]:
        found = [name for name, size in sizes.items() if size == 1 and name.lower() in names]
        return float(np.real(load(found[0]).item())) if found else None

    # Keysight's and Tektronix's instruments give the samples' spacing in seconds.
    rate, spacing = number_named(*RATE_NAMES), number_named("xdelta")
    return 1 / spacing if rate is None and spacing else rate, number_named("inputcenter") or None


def read_mat(source: Source, request: Request) -> Stored:
    try:
        import scipy.io
    except ImportError:
        raise ValueError(
            f"{source.name} is a MAT-file, which needs SciPy (python3-scipy)"
        ) from None
    source = source.on_disk()
    out = source.stack.enter_context(tempfile.TemporaryFile())
    with in_child(lambda: _convert(scipy.io, source, request, out)) as convert:
        try:
            rate, frequency_hz = convert()
        except MemoryError:
            cause = "is damaged, or too large for the memory allowed"
            raise ValueError(f"{source.name} {cause}") from None
        except Exception as error:  # SciPy raises all kinds.
            if source.name in str(error):  # One of _convert's own refusals.
                raise ValueError(str(error)) from None
            raise ValueError(f"{source.name} is not a whole MAT-file: {error}") from None
    file = io.FileIO(out.fileno(), closefd=False)
    file.seek(0)
    stored = read_npy(Source(file, source.name, source.path, source), request, "a MAT-file")
    stored.rate, stored.frequency_hz = rate, frequency_hz
    return stored
