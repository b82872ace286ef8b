# SPDX-License-Identifier: GPL-3.0-or-later
"""MATLAB's .mat files, through SciPy.

SciPy holds a whole array, and a damaged file can crash it. So a child process turns the array into
a temporary .npy file, and that is read as a stream.
"""

import contextlib
import io
import json
import math
import os
import resource
import tempfile
import warnings
from typing import IO, Any, NoReturn, Optional

import numpy as np

from .arrays import RATE_NAMES, choose_array, read_npy
from .source import Source
from .stored import Request, Stored, choose

MOST_NUMBERS = 1 << 26
_MOST_MEMORY_BYTES = 4 << 30
_CLASSES = ("double", "single", "logical", "int", "uint")


def _convert(scipy_io: Any, source: Source, request: Request, out: IO[bytes]) -> Optional[float]:
    """Writes the chosen array, and returns the sample rate if the file has one."""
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
    is_by_columns = array.ndim == 2 and array.shape[0] == request.row_size != array.shape[1]
    np.save(out, array.T if is_by_columns else array)
    out.flush()
    rates = [name for name, size in sizes.items() if size == 1 and name.lower() in RATE_NAMES]
    return float(np.real(load(rates[0]).item())) if rates else None


def _run_child(
    scipy_io: Any, source: Source, request: Request, out: IO[bytes], pipe: int
) -> NoReturn:
    try:
        with contextlib.suppress(ValueError):  # A lower limit stays.
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY_BYTES,) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        warnings.simplefilter("ignore")
        answer: dict[str, Any] = {}
        try:
            answer["rate"] = _convert(scipy_io, source, request, out)
        except MemoryError:
            answer["error"] = f"{source.name} is damaged, or too large for the memory allowed"
        except Exception as error:  # SciPy raises all kinds.
            is_ours = source.name in str(error)
            answer["error"] = (
                str(error) if is_ours else f"{source.name} is not a whole MAT-file: {error}"
            )
        os.write(pipe, json.dumps(answer).encode())
    finally:
        os._exit(0)


def read_mat(source: Source, request: Request) -> Stored:
    try:
        import scipy.io
    except ImportError:
        raise ValueError(
            f"{source.name} is a MAT-file, which needs SciPy (python3-scipy)"
        ) from None
    source = source.on_disk()
    out = source.stack.enter_context(tempfile.TemporaryFile())
    reader, writer = os.pipe()
    child = os.fork()
    if child == 0:
        _run_child(scipy.io, source, request, out, writer)
    os.close(writer)
    try:
        with open(reader, "rb") as pipe:
            answer = json.loads(pipe.read() or "{}")
    finally:
        os.kill(child, 9)
        os.waitpid(child, 0)
    if "rate" not in answer:
        raise ValueError(answer.get("error", f"{source.name} is not a whole MAT-file"))
    file = io.FileIO(out.fileno(), closefd=False)
    file.seek(0)
    stored = read_npy(Source(file, source.name, source.path, source), request, "a MAT-file")
    stored.rate = answer["rate"]
    return stored
