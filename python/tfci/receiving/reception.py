# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a recording through a receiver, and cuts its output into frames."""

import collections
import contextlib
import itertools
from typing import Any, Callable, Iterator, NamedTuple

import numpy as np
import pmt
from numpy.typing import NDArray

from ..files.sample_type import Samples
from ..flowgraph import Output, Tag, through
from ..iq.recording import Recording
from ..link import Link
from ..messages import note
from ..tfci_python import code, frame_map
from .advice import nothing_found
from .commentary import Commentary
from .reasons import reasons_in
from .tuning import Tuning


class Frame(NamedTuple):
    cell: int
    number: int
    sample: int
    snr_db: float
    carrier_offset_hz: float
    gap: tuple[int, ...]  # Empty in a normal frame.
    soft: NDArray[np.float32]
    data: NDArray[np.float32]  # Empty unless the link has data.
    # These two are empty except in TDD.
    symbols: NDArray[np.complex64]
    gains: NDArray[np.complex64]
    is_miscounted: bool  # An unknown number of frames was lost before it. Only data tell that.


# A receiver's outputs: the TFCI and the data, and in TDD the symbols and their gains.
_PORT_TYPES: tuple[Any, ...] = (np.float32, np.float32, np.complex64, np.complex64)
_TFCI_PORT, _DATA_PORT, _SYMBOL_PORT, _GAIN_PORT = range(4)
_FRAME_TAGS = ("tfci_cell", "tfci_frame", "tfci_sample", "tfci_snr_db", "tfci_freq_offset")


class Reception:
    """One run of a receiver block over a recording."""

    def __init__(
        self,
        recording: Recording,
        link: Link,
        tuning: Tuning,
        tfci_code: code,
        keeps_doubtful: bool = False,
    ) -> None:
        self.recording, self._link, self._tuning = recording, link, tuning
        self.block = link.receiver(
            recording.rate, tfci_code, recording.is_live, *tuning.arguments(recording)
        )
        self.block.set_withholding(not keeps_doubtful)
        is_any_cell = link.scrambling_code in (None, -1)
        self.commentary = Commentary(recording, is_any_cell, link.given_offset)
        self.samples_read = self._samples_at_last_frame = 0
        # It sees each status first, and can end the frames.
        self.stops_at: Callable[[dict[str, Any]], bool] = lambda status: False

    @property
    def status(self) -> dict[str, Any]:
        return self.commentary.status

    def no_frames(self) -> ValueError:
        """The error to raise if the run gave no frames."""
        recording, link = self.recording, self._link
        count, rate = self.status.get("withheld", 0) + self.status.get("lost", 0), self.status.get(
            "measured_rate"
        )
        if self.status.get("withheld") and not rate:
            return ValueError(
                f"{recording.name}: the pilot was found, but none of its {count} frames had a"
                f" TFCI that is beyond doubt: {reasons_in(self.status)}. Check"
                f" {link.settings_to_check}, or see them with --keep-doubtful."
            )
        return nothing_found(
            recording, self.samples_read, link.name, link.scrambling_code, self._tuning, rate
        )

    def _chunks(self, tags: collections.deque[Tag]) -> Iterator[Samples]:
        """Yields the samples, and adds each discontinuity to `tags` as a radio would tag it."""
        recording, seconds, last_sample, done = self.recording, 0.0, 0, 0
        tags.append((0, "rx_time", pmt.from_double(seconds)))
        for chunk in recording.chunks:
            for sample, lost in recording.discontinuities[done:]:
                step_seconds = (sample - last_sample + lost) / recording.rate
                if lost == 0:
                    step_seconds -= 1  # A clock that is set back declares a loss of unknown length.
                seconds += step_seconds
                tags.append((sample, "rx_time", pmt.from_double(seconds)))
                last_sample, done = sample, done + 1
            self.samples_read += len(chunk)
            yield chunk
            idle_seconds = (self.samples_read - self._samples_at_last_frame) / recording.rate
            if 0 < recording.timeout_seconds < idle_seconds:
                note(f"No frame for {recording.timeout_seconds:g} s; --timeout 0 would wait on")
                return

    def _sizes(self, gap: Any) -> list[int]:
        """How many TFCI bits, data bits, symbols and gains are taken of a frame with this gap."""
        bits = self._link.frame_bits
        if self._link.name != "tdd":
            bits = len(frame_map(bits, self._link.name, *gap)) if gap else bits
            return [bits, self._link.data_bits(gap), 0, 0]
        bits_a_symbol = 3 if self._link.modulation == "8psk" else 2
        symbols = bits // bits_a_symbol
        return [bits, 0, symbols, symbols]

    def _split(self, outputs: Iterator[Output]) -> Iterator[Frame]:
        """Cuts the output into frames. A frame's tags give its size, and it may come in parts."""
        held = {port: np.zeros(0, kind) for port, kind in enumerate(_PORT_TYPES)}
        has_data = self._link.data_bits(()) > 0
        # The tags of each frame that has begun, but is not yet whole.
        heads: collections.deque[dict[str, Any]] = collections.deque()
        for items, tags, messages, port in outputs:
            for status in messages:
                if self.stops_at(status):
                    return
                self.commentary.on_status(status)
            if port != _DATA_PORT or has_data:
                held[port] = np.append(held[port], items)
            if port == (_DATA_PORT if has_data else _TFCI_PORT):
                for _, group in itertools.groupby(tags, lambda tag: tag[0]):  # By their offset.
                    heads.append({key: value for _, key, value in group})
            while heads:
                gap = heads[0].get("tfci_gap", ())
                sizes = dict(zip(held, self._sizes(gap)))
                if any(len(held[own]) < size for own, size in sizes.items()):
                    break
                head = heads.popleft()
                cell, number, sample, snr_db, carrier_hz = (head[key] for key in _FRAME_TAGS)
                self._samples_at_last_frame = self.samples_read
                sample += self.recording.first_sample
                soft, data, symbols, gains = (held[own][:size] for own, size in sizes.items())
                measures = cell, number, sample, snr_db, carrier_hz
                yield Frame(*measures, gap, soft, data, symbols, gains, "tfci_error" in head)
                held = {own: held[own][size:] for own, size in sizes.items()}

    @contextlib.contextmanager
    def frames(self) -> Iterator[Iterator[Frame]]:
        tags: collections.deque[Tag] = collections.deque()
        fdd_ports = 2 if self._link.data_bits(()) else 1
        output_types = _PORT_TYPES if self._link.name == "tdd" else _PORT_TYPES[:fdd_ports]
        with through(
            self._chunks(tags),
            [self.block],
            (np.complex64, *output_types),
            tags,
            "status",
        ) as outputs:
            yield self._split(outputs)
