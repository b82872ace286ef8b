# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a recording through a receiver, and says what happens to it."""

import collections
import contextlib
import itertools
from typing import Any, Iterator, NamedTuple, Optional

import numpy as np
import pmt
from numpy.typing import NDArray

from ..cli.output import note, warn
from ..files.sample_type import Samples
from ..flowgraph import Output, Tag, through
from ..iq.recording import Recording
from ..link import Link
from ..tfci_python import frame_map


class Frame(NamedTuple):
    cell: int
    number: int
    sample: int
    snr_db: float
    carrier_offset_hz: float
    gap: tuple[int, ...]  # Empty in a normal frame.
    soft: NDArray[np.float32]
    # Empty but in TDD.
    symbols: NDArray[np.complex64]
    gains: NDArray[np.complex64]


# A receiver's outputs: the TFCI and the data, and in TDD the symbols and their gains.
_PORT_TYPES: tuple[Any, ...] = (np.float32, np.float32, np.complex64, np.complex64)
_FRAME_TAGS = ("tfci_cell", "tfci_frame", "tfci_sample", "tfci_snr_db", "tfci_freq_offset")


class Tuning(NamedTuple):
    """What the user knows of the radio's errors."""

    freq_offset_hz: float
    ppm: float

    def oscillator_hz(self, recording: Recording) -> float:
        """How far a clock that runs fast has moved every carrier: down, as the radio tunes high."""
        return -self.ppm / 1e6 * (recording.frequency_hz or 0)

    def arguments(self, recording: Recording) -> tuple[float, float]:
        """`freq_offset` and `ppm`, for a receiver or a cell finder."""
        if abs(self.freq_offset_hz) > recording.rate / 2:
            raise ValueError(
                f"--freq-offset is {self.freq_offset_hz:g}, but at {recording.rate / 1e6:g} MS/s"
                f" it must be within {recording.rate / 2:g} Hz of the centre"
            )
        return self.freq_offset_hz + self.oscillator_hz(recording), self.ppm


def wrong_rate(recording: Recording, measured_rate: float) -> str:
    rate, ppm = round(measured_rate, -1), (measured_rate / recording.rate - 1) * 1e6
    advice = f"--ppm {ppm:.0f}" if recording.is_radio else f"--rate {rate:.0f}, without --ppm"
    return (
        f"the sample rate seems to be {rate / 1e6:.4f} MS/s, not {recording.rate / 1e6:g}: the"
        f" signal repeats every {rate / 100:.1f} samples, and a frame is 10 ms. Try {advice}"
    )


def nothing_found(
    recording: Recording,
    samples: int,
    link: str,
    code: Optional[int],
    tuning: Tuning,
    measured_rate: Optional[float],
) -> ValueError:
    """Says what was looked for, and what to check."""
    if measured_rate:
        return ValueError(f"{recording.name}: {wrong_rate(recording, measured_rate)}.")
    target = f"{'TDD' if link == 'tdd' else link} signal on scrambling code {code}"
    checks = "--frequency, --gain, --antenna" if recording.is_radio else "--rate, --format"
    checks += ", --swap-iq and --freq-offset, then --link"
    if code is None and link == "tdd":
        target = "TDD cell"
    elif code is None:
        target = "cell on any of the 512 primary codes"
        checks += "; TDD needs --link tdd"
        checks += "; a signal without an SCH needs receive --scrambling-code"
    elif link == "uplink":
        checks += ", --scrambling-code and --slot-format"
    else:
        checks += " and --scrambling-code"
    if samples < recording.rate / 50 and link == "tdd":
        checks = "its length: two whole frames of 10 ms must be in it"
    elif samples < recording.rate / 100:
        checks = "its length: a whole frame of 10 ms must be in it"
    elif samples < recording.rate / 50 and link == "downlink":
        checks += "; under 20 ms, receive needs --offset too"
    place = f"{tuning.freq_offset_hz:+g} Hz" if tuning.freq_offset_hz else "the centre"
    return ValueError(
        f"{recording.name}: found no {target} within 120 kHz of {place}, in"
        f" {samples / recording.rate:.3g} s at {recording.rate / 1e6:g} MS/s. Check {checks}."
    )


class Commentary:
    """Turns a receiver's status messages into lines on standard error."""

    def __init__(self, recording: Recording, any_cell: bool, given_offset: Optional[int]) -> None:
        self._recording, self._any_cell, self._given_offset = recording, any_cell, given_offset
        self._lost_at: Optional[int] = None
        self._said_offsets: Optional[list[int]] = None
        self._said_rate = False
        self.status: dict[str, Any] = {}
        self.tells_of_lock = True

    def on_status(self, status: dict[str, Any]) -> None:
        before, self.status = self.status, status
        sample = self._recording.first_sample + status.get("sample", 0)
        if self.tells_of_lock and before.get("state") == "locked" != status["state"]:
            self._lost_at = sample
            note(f"Lock lost at sample {sample}")
        elif self._lost_at is not None and status["state"] == "locked":
            # Another cell's first frame may begin inside the last one's.
            note(f"Lock regained at sample {max(self._lost_at, sample)}")
            self._lost_at, self._said_rate = None, False
        if status.get("cell") != before.get("cell"):
            self._said_offsets = None
            if self._any_cell:
                note(f"Receiving cell {status['cell']}, the strongest")
        if "fitting_offsets" in status:
            self._on_offsets(list(map(int, status["fitting_offsets"])), status["offset"])
        # Without any frame, the rate is named in the error at the end. A stream has no end.
        is_news = "cell" in status or self._recording.is_live
        if "measured_rate" in status and is_news and not self._said_rate:
            self._said_rate = True
            warn(wrong_rate(self._recording, status["measured_rate"]))

    def _on_offsets(self, offsets: list[int], used: int) -> None:
        said, self._said_offsets = self._said_offsets, offsets
        if said is not None and (offsets == said or min(len(offsets), len(said)) > 1):
            return
        if self._given_offset is not None:
            if offsets != [self._given_offset]:
                warn(
                    f"the signal fits frame offset {offsets[0]}, not {self._given_offset}, so the"
                    " values may be wrong. Check --offset, or leave it out"
                )
        elif len(offsets) == 1:
            note(f"The frame offset is {offsets[0]}")
        elif offsets:
            offsets = sorted(offsets, key=lambda offset: (offset % 10 != used % 10, offset))
            listed = ", ".join(map(str, offsets[:15])) + " and more" * (len(offsets) > 15)
            warn(
                f"the signal cannot settle the frame offset: {listed} fit alike. The TFCI hardly "
                f"changes, or this is a pilot and no TFCI. Using {used} for the frames on which "
                "they agree; give --offset if you know it, and check --channel and --gap"
            )
        else:
            warn(
                "the signal cannot settle the frame offset, as none gives a valid TFCI."
                f" Using {used}"
            )


class Reception:
    """One run of a receiver block over a recording."""

    def __init__(
        self, recording: Recording, block: Any, link: Link, commentary: Commentary
    ) -> None:
        self.recording, self.block = recording, block
        self._link, self.commentary = link, commentary
        self.samples_read = self._samples_at_last_frame = 0

    @property
    def status(self) -> dict[str, Any]:
        return self.commentary.status

    def _chunks(self, tags: collections.deque[Tag]) -> Iterator[Samples]:
        """Adds the recording's gaps to `tags` as they become known, as a radio would tag them."""
        recording, seconds, last_sample, gaps_done = self.recording, 0.0, 0, 0
        tags.append((0, "rx_time", pmt.from_double(seconds)))
        for chunk in recording.chunks:
            for sample, lost in recording.gaps[gaps_done:]:
                # A clock that is set back declares a gap of unknown length.
                seconds += (sample - last_sample + lost) / recording.rate - (lost == 0)
                tags.append((sample, "rx_time", pmt.from_double(seconds)))
                last_sample, gaps_done = sample, gaps_done + 1
            self.samples_read += len(chunk)
            yield chunk
            idle_seconds = (self.samples_read - self._samples_at_last_frame) / recording.rate
            if 0 < recording.timeout_seconds < idle_seconds:
                note(f"No frame for {recording.timeout_seconds:g} s; --timeout 0 would wait on")
                return

    def _sizes(self, gap: Any) -> list[int]:
        """A frame's soft bits, symbols and gains."""
        bits = self._link.frame_bits
        if self._link.name != "tdd":
            return [len(frame_map(bits, self._link.name, *gap)), 0, 0]
        return [bits, *[bits // (3 if self._link.modulation == "8psk" else 2)] * 2]

    def _split(self, outputs: Iterator[Output]) -> Iterator[Frame]:
        """A frame's size follows from its tags, and it may come in several parts."""
        held = {port: np.zeros(0, _PORT_TYPES[port]) for port in (0, 2, 3)}
        heads: collections.deque[dict[str, Any]] = collections.deque()
        for items, tags, messages, port in outputs:
            for status in messages:
                self.commentary.on_status(status)
            if port in held:
                held[port] = np.append(held[port], items)
            for _, group in itertools.groupby(tags * (port == 0), lambda tag: tag[0]):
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
                parts = [held[own][:size] for own, size in sizes.items()]
                yield Frame(cell, number, sample, snr_db, carrier_hz, gap, *parts)
                held = {own: held[own][size:] for own, size in sizes.items()}

    @contextlib.contextmanager
    def frames(self) -> Iterator[Iterator[Frame]]:
        tags: collections.deque[Tag] = collections.deque()
        with through(
            self._chunks(tags),
            [self.block],
            (np.complex64, *_PORT_TYPES[: 4 if self._link.name == "tdd" else 1]),
            tags,
            "status",
        ) as outputs:
            yield self._split(outputs)
