# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens any source of baseband, and any destination."""

import contextlib
import os
import wave
from dataclasses import dataclass
from typing import Callable, Iterator, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..files.contents import open_contents
from ..files.kinds import may_be_text, seems_to_hold_doubles
from ..files.sample_type import SAMPLE_FORMATS, Samples, SampleType, tuning_of_name, type_of_name
from ..files.source import open_source, records
from ..files.stored import Discontinuity, Request, Stored
from ..files.text.words import text_samples
from ..files.writing import whole_file, without_packing
from ..messages import warn
from ..radio import FDD, Band, is_within
from . import sigmf_writer, sockets
from .soapy import Radio, RadioOptions, is_radio

_NOT_WRITTEN = (".npy", ".npz", ".mat", ".csv", ".tsv", ".txt", ".tar", ".tgz", ".h5", ".flac")
_MOST_WAV_BYTES = 2**32 - 64  # Its sizes have 32 bits, and the header needs some room.


@dataclass
class Recording:
    name: str
    rate: float
    chunks: Iterator[Samples]
    is_live: bool = True  # A pipe, a socket or a radio.
    files: Sequence[str] = ()
    # This may grow as chunks are read, but an entry always comes before the chunk with its sample.
    discontinuities: Sequence[Discontinuity] = ()
    frequency_hz: Optional[float] = None  # What the radio was tuned to, if the recording says.
    first_sample: int = 0  # The index that the recording gives its first sample.
    timeout_seconds: float = 0  # A radio never ends, so this long without a frame ends it.
    is_radio: bool = False


def swapped(samples: Samples) -> Samples:
    """The samples with I and Q exchanged."""
    return samples.view(np.float32).reshape(-1, 2)[:, ::-1].flatten().view(np.complex64)


def unbroken_pieces(
    recording: Recording, most_samples: float
) -> Iterator[tuple[Samples, Optional[float]]]:
    """Yields the samples, each piece with the seconds lost after it: 0 if unknown, or None."""
    discontinuities, declared, count = recording.discontinuities, 0, 0
    for chunk in recording.chunks:
        chunk = chunk[: int(min(len(chunk), most_samples - count))]
        while declared < len(discontinuities):
            sample, lost_samples = discontinuities[declared]
            if sample >= count + len(chunk):
                break  # It lies in a later chunk.
            declared += 1
            yield chunk[: sample - count], lost_samples / recording.rate
            chunk, count = chunk[sample - count :], sample
        yield chunk, None
        count += len(chunk)
        if count + 1 > most_samples:
            return


def array_recording(samples: ArrayLike, rate: Optional[float], band: Band) -> Recording:
    array = np.asarray(samples)
    if not np.iscomplexobj(array) or array.size not in array.shape:
        raise ValueError(
            f"samples is {array.dtype} with shape {array.shape}, but it must be one row or column"
            " of complex numbers, or a path"
        )
    flat, step = array.ravel(), 1 << 17
    chunks = (flat[at : at + step].astype(np.complex64) for at in range(0, len(flat), step))
    return Recording(
        "samples", _checked_rate("samples", rate, None, "the sample rate", band), chunks, False
    )


def is_stream(path: str) -> bool:
    """Whether `path` is a pipe, a device, a socket or a radio, so that writing fills no file."""
    is_device = os.path.exists(path) and not os.path.isfile(path)
    return path == "-" or sockets.is_address(path) or is_radio(path) or is_device


def _check_is_iq(stored: Stored, has_format: bool) -> None:
    name, shape = stored.source.name, stored.shape
    if shape is None:
        if not stored.is_iq:
            raise ValueError(f"{name}: {stored.type_field} is real-valued; I/Q samples are needed")
        return
    sizes = [size for size in shape if size != 1]
    if stored.is_iq and len(sizes) > 1:
        raise ValueError(f"{name} has shape {shape}, but it must be one row or column of samples")
    is_pairs = shape[-1:] == (2,) and len(sizes) <= 2
    is_interleaved = has_format and len(sizes) <= 1
    if stored.dtype == bool or not (stored.is_iq or is_pairs or is_interleaved):
        raise ValueError(
            f"{name} is real-valued with shape {shape}, but it must be complex, or have I and Q"
            " in two columns; if they take turns in it, give --format"
        )


def _samples(stored: Stored, asked: Optional[SampleType]) -> Iterator[Samples]:
    source, named = stored.source, type_of_name(stored.source.path)
    is_unknown = stored.kind == "raw" and not (asked or named)
    if stored.kind == "text" or (is_unknown and source.head() and may_be_text(source)):
        if asked:
            warn(f"{source.name} is text, and is read so, whatever --format says")
        return map(SampleType(np.dtype(float)).to_samples, text_samples(source))
    if stored.dtype is not None:
        _check_is_iq(stored, asked is not None)
        kind = SampleType(stored.dtype)
    elif asked or named:
        kind = asked or SampleType.named(str(named))
    else:
        raise ValueError(f"{source.name}: raw samples need --format: {SAMPLE_FORMATS}")
    if stored.kind == "raw" and kind.name == "cf32_le" and not source.is_live:
        if seems_to_hold_doubles(source.head()):
            warn(f"{source.name} seems to hold 64-bit floats; if so, give --format cf64")
    return map(kind.to_samples, records(stored.pieces, kind.dtype, 2, source.name, "sample"))


def _checked_rate(
    name: str, given: Optional[float], stated: Optional[float], field: str, band: Band
) -> float:
    rate = stated if given is None else given
    if rate is None:
        raise ValueError(f"{name}: {field} is missing; give --rate")
    least, most = band.received_rates
    if not is_within(rate, band.received_rates):
        if given is None:
            advice = "; if that is not the true rate, give --rate"
        else:
            field, advice = "--rate", ""
        rule = f"from {least / 1e6:g}e6 to {most / 1e6:g}e6"
        raise ValueError(f"{name}: {field} is {rate:g}, but it must be {rule}{advice}")
    return rate


@contextlib.contextmanager
def open_recording(
    path: str,
    form: Optional[str],
    rate: Optional[float],
    swap_iq: bool,
    pub_sub: bool,
    timeout: float,
    variable: Optional[str] = None,
    radio_options: RadioOptions = RadioOptions(),
    band: Band = FDD,
) -> Iterator[Recording]:
    """Opens a file, a pipe, a socket or a radio. `form` and `rate` override what a file says."""
    if not os.path.exists(path) and os.path.exists(path + ".sigmf-meta"):
        path += ".sigmf-meta"
    asked = SampleType.named(form) if form else None
    with contextlib.ExitStack() as stack:
        if is_radio(path):
            radio = Radio(path, False, rate, radio_options, band)
            recording = Recording(
                path,
                radio.settings.rate,
                stack.enter_context(radio.receiving()),
                discontinuities=radio.discontinuities,
                frequency_hz=radio.settings.frequency_hz,
                timeout_seconds=timeout,
                is_radio=True,
            )
        elif sockets.is_address(path):
            kind = asked or SampleType.named("cf32")
            pairs = records(sockets.messages(path, pub_sub, timeout), kind.dtype, 2, path, "sample")
            rate = _checked_rate(path, rate, None, "the sample rate", band)
            recording = Recording(path, rate, map(kind.to_samples, pairs))
        else:
            source = stack.enter_context(open_source(path))
            request = Request(variable, asked.dtype if asked else None, True, rate=rate)
            stored = open_contents(source, request)
            chunks = _samples(stored, asked)
            named_rate, named_hz = tuning_of_name(stored.source.path)
            stated = named_rate if stored.rate is None else stored.rate
            recording = Recording(
                source.name,
                _checked_rate(source.name, rate, stated, stored.rate_field, band),
                chunks,
                stored.source.is_live or path == "-",
                source.paths_on_disk,
                stored.discontinuities,
                stored.frequency_hz or named_hz,
                stored.first_sample,
            )
        if swap_iq:
            recording.chunks = map(swapped, recording.chunks)
        yield recording


@contextlib.contextmanager
def open_destination(
    path: str, form: Optional[str], rate: float, pub_sub: bool, description: str, source: str
) -> Iterator[Callable[[Samples], object]]:
    """Yields a function that writes samples. It refuses to replace `source`, the input file."""
    content = without_packing(path).lower()
    as_wav = content.endswith(".wav")
    is_packed = content != path.lower()
    if content.endswith(_NOT_WRITTEN) or (as_wav and is_packed):
        raise ValueError(
            f"--out is {path!r}, but only SigMF, raw samples and unpacked WAV are written"
        )
    kind = SampleType.named(form or type_of_name(content) or ("ci16" if as_wav else "cf32"))
    write: Callable[[bytes], object]
    with contextlib.ExitStack() as stack:
        if sockets.is_address(path):
            write = stack.enter_context(
                sockets.sender(path, pub_sub, rate * 2 * kind.dtype.itemsize)
            )
        elif sigmf_writer.is_sigmf(path):
            write = stack.enter_context(
                sigmf_writer.open_dataset(path, kind, rate, description)
            ).write
        elif as_wav:
            if kind.name not in ("cu8", "ci16_le") or rate != int(rate):
                raise ValueError("a WAV file needs --format ci16 or cu8, and a whole --rate")
            sound = stack.enter_context(
                wave.open(stack.enter_context(whole_file(path, source)), "wb")
            )
            sound.setparams((2, kind.dtype.itemsize, int(rate), 0, "NONE", ""))

            def write(data: bytes) -> None:
                if sound.tell() * 2 * kind.dtype.itemsize + len(data) > _MOST_WAV_BYTES:
                    raise ValueError("a WAV file holds at most 4 GB; write SigMF")
                sound.writeframesraw(data)

        else:
            write = stack.enter_context(whole_file(path, source)).write
        yield lambda samples: write(kind.to_bytes(samples))
