# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens any source of baseband, and any destination."""

import contextlib
import os
import wave
from dataclasses import dataclass
from typing import Callable, Iterator, Optional, Sequence

import numpy as np

from ..output import whole_file
from ..source import Source, open_source
from . import sigmf, sockets, wav
from .layout import Gap, Layout
from .sample_type import Samples, SampleType, type_of_extension


@dataclass
class Recording:
    name: str
    rate: float
    chunks: Iterator[Samples]
    # The file that holds the samples; None for a pipe or a socket, which is taken as live.
    file: Optional[str]
    gaps: Sequence[Gap]
    # What the radio was tuned to, if the recording says.
    frequency_hz: Optional[float]


def swapped(samples: Samples) -> Samples:
    """With I and Q exchanged."""
    return samples.view(np.float32).reshape(-1, 2)[:, ::-1].flatten().view(np.complex64)


def is_stream(path: str) -> bool:
    """Whether writing there fills no file."""
    return (
        path == "-" or sockets.is_address(path) or os.path.exists(path) and not os.path.isfile(path)
    )


def _layout_of(source: Source, path: str, form: Optional[str]) -> Layout:
    if wav.is_wav(source.head()):
        return wav.read_layout(source, path)
    if path.lower().endswith(".wav"):
        raise ValueError(f"{path} has no WAV header")
    form = form or type_of_extension(path)
    if not form:
        raise ValueError(f"{source.name}: raw samples need --format: cf32, ci16, ci8 or cu8")
    return Layout(path, SampleType(form), None, [(0, None)])


def _read(source: Source, layout: Layout) -> Iterator[Samples]:
    for skip, size in layout.parts:
        source.skip(skip)
        yield from map(layout.type.to_samples, source.records(layout.type.dtype, 2, "sample", size))


@contextlib.contextmanager
def open_recording(
    path: str,
    form: Optional[str],
    rate: Optional[float],
    swap_iq: bool,
    pub_sub: bool,
    timeout: float,
) -> Iterator[Recording]:
    """`form` and `rate` override what the recording says."""
    if not os.path.exists(path) and os.path.exists(path + ".sigmf-meta"):
        path += ".sigmf-meta"
    name, file, stated, field = path, None, None, "--rate"
    layout: Optional[Layout] = None
    with contextlib.ExitStack() as stack:
        if sockets.is_address(path):
            kind = SampleType(form or "cf32")
            received = sockets.messages(path, pub_sub, 2 * kind.dtype.itemsize, timeout)
            chunks: Iterator[Samples] = (
                kind.to_samples(np.frombuffer(data, kind.dtype)) for data in received
            )
        else:
            layout = sigmf.read_layout(path, form) if sigmf.is_sigmf(path) else None
            source = stack.enter_context(open_source(layout.path if layout else path))
            if rate is None:
                field = "core:sample_rate" if layout else "the sample rate"
            layout = layout or _layout_of(source, path, form)
            chunks, stated = _read(source, layout), layout.rate
            name = source.name if path == "-" else path
            file = layout.path if path != "-" and source.size is not None else None
        rate = stated if rate is None else rate
        if rate is None:
            raise ValueError(
                f"{name}: {field.replace('--rate', 'the sample rate')} is missing; give --rate"
            )
        if not 2e6 <= rate <= 61.44e6:
            raise ValueError(f"{name}: {field} is {rate:g}, but it must be from 2e6 to 61.44e6")
        if swap_iq:
            chunks = map(swapped, chunks)
        gaps, frequency_hz = (layout.gaps, layout.frequency_hz) if layout else ((), None)
        yield Recording(name, rate, chunks, file, gaps, frequency_hz)


@contextlib.contextmanager
def open_destination(
    path: str, form: Optional[str], rate: float, pub_sub: bool, description: str, source: str
) -> Iterator[Callable[[Samples], object]]:
    """Yields a function that writes samples. `source` is never replaced."""
    as_wav = path.lower().endswith(".wav")
    kind = SampleType(form or type_of_extension(path) or ("ci16" if as_wav else "cf32"))
    write: Callable[[bytes], object]
    with contextlib.ExitStack() as stack:
        if sockets.is_address(path):
            write = stack.enter_context(
                sockets.sender(path, pub_sub, rate * 2 * kind.dtype.itemsize)
            )
        elif sigmf.is_sigmf(path):
            write = stack.enter_context(sigmf.open_dataset(path, kind, rate, description)).write
        elif as_wav:
            if kind.name not in ("cu8", "ci16_le") or rate != int(rate):
                raise ValueError("a WAV file needs --format ci16 or cu8, and a whole --rate")
            sound = stack.enter_context(
                wave.open(stack.enter_context(whole_file(path, source)), "wb")
            )
            sound.setparams((2, kind.dtype.itemsize, int(rate), 0, "NONE", ""))

            def write(data: bytes) -> None:
                if sound.tell() * 2 * kind.dtype.itemsize + len(data) > 2**32 - 64:
                    raise ValueError("a WAV file holds at most 4 GB; write SigMF")
                sound.writeframesraw(data)

        else:
            write = stack.enter_context(whole_file(path, source)).write
        yield lambda samples: write(kind.to_bytes(samples))
