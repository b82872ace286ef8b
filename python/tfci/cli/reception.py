# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a recording through a receiver, twice if the frame offset has to be found first."""

import collections
import contextlib
import itertools
import threading
from typing import Any, Iterable, Iterator, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from .. import tfci_python as tfci
from ..frame_offset import find_offsets
from .flowgraph import Output, through
from .iq.recording import Recording, open_recording
from .iq.sample_type import Samples
from .output import note, warn

_SURVEY_FRAMES = 40
_KEPT_SECONDS = 2  # Of a pipe, while its offset is looked for.


class Frame(NamedTuple):
    cell: int
    number: int
    sample: int
    soft: NDArray[np.float32]


def nothing_found(recording: Recording, samples: int, link: str, code: Optional[int]) -> ValueError:
    """Says what was looked for, and what to check."""
    target = (
        "cell on any of the 512 primary codes"
        if code is None
        else f"{link} signal on scrambling code {code}"
    )
    checks = (
        "--rate, --format, --swap-iq and the tuning"
        + ", then --link and --scrambling-code" * (code is not None)
    )
    if code is None:
        checks += "; a signal without an SCH needs receive --scrambling-code"
    if samples < recording.rate / 100:
        checks = "its length: a whole frame of 10 ms must be in it"
    return ValueError(
        f"{recording.name}: found no {target} within 50 kHz of the centre, in"
        f" {samples / recording.rate:.3g} s at {recording.rate / 1e6:g} MS/s. Check {checks}."
    )


class _Replayable:
    """Keeps the latest chunks of a stream, so that a second reader can start a little back."""

    def __init__(self, chunks: Iterator[Samples], most: float) -> None:
        self._chunks = chunks
        self._most = most
        self._kept: collections.deque[Samples] = collections.deque()
        self._first = self._end = 0
        self._lock = threading.Lock()  # The first reader's thread may be in mid-read.
        self._replaying = False

    def first_pass(self) -> Iterator[Samples]:
        while True:
            with self._lock:
                chunk = None if self._replaying else next(self._chunks, None)
                if chunk is None:
                    return
                self._kept.append(chunk)
                self._end += len(chunk)
                while self._end - self._first > self._most:
                    self._first += len(self._kept.popleft())
            yield chunk

    def replay(self) -> tuple[int, Iterator[Samples]]:
        """The index of the first sample that is left, and the stream from there."""
        self._replaying = True
        with self._lock:
            kept = (self._kept.popleft() for _ in range(len(self._kept)))
            return self._first, itertools.chain(kept, self._chunks)


class Reception(contextlib.ExitStack):
    def __init__(
        self, source: dict[str, Any], link: str, code: Optional[int], slot_format: int
    ) -> None:
        super().__init__()
        self._source, self._link, self._code, self._slot_format = source, link, code, slot_format
        self.recording = self.enter_context(open_recording(**source))
        self._first_sample = self._samples_read = 0

    def _counted(self, chunks: Iterable[Samples]) -> Iterator[Samples]:
        for chunk in chunks:
            self._samples_read += len(chunk)
            yield chunk

    def _split(self, outputs: Iterator[Output], bits: int) -> Iterator[Frame]:
        last: Optional[Frame] = None
        for soft, tags in outputs:
            cells, samples = (
                [value for _, name, value in tags if name == key]
                for key in ("tfci_cell", "tfci_sample")
            )
            for cell, sample, word in zip(cells, samples, soft.reshape(-1, bits)):
                sample += self._first_sample
                number = 0
                if last and last.cell == cell:
                    # Frames that were lost keep their numbers.
                    number = last.number + max(
                        1, round((sample - last.sample) * 100 / self.recording.rate)
                    )
                elif self._code is None:
                    note(f"Receiving cell {cell}, the strongest")
                last = Frame(cell, number, sample, word)
                yield last
        if not last:
            raise nothing_found(self.recording, self._samples_read, self._link, self._code)

    @contextlib.contextmanager
    def frames(self, channel: tfci.downlink_channel) -> Iterator[Iterator[Frame]]:
        """Yields the frames. They end in an error if there are none."""
        rate, live = self.recording.rate, self.recording.file is None
        block: Any
        if self._link == "uplink":
            block = tfci.uplink_receiver_cf(rate, self._code or 0, self._slot_format, live)
        else:
            block = tfci.downlink_receiver_cf(
                rate, -1 if self._code is None else self._code, channel, live
            )
        self._samples_read = 0
        with through(
            self._counted(self.recording.chunks),
            block,
            (np.complex64, np.float32),
            block.frame_bits(),
        ) as outputs:
            yield self._split(outputs, block.frame_bits())

    def _survey(self, channel: tfci.downlink_channel, shift: int) -> list[Frame]:
        """Every bit on the channel's code, for the first frames. Then rewinds."""
        stream = _Replayable(
            self.recording.chunks, 0 if self.recording.file else _KEPT_SECONDS * self.recording.rate
        )
        self.recording.chunks = stream.first_pass()
        with self.frames(tfci.downlink_channel("all", channel.sf, channel.ovsf, shift)) as received:
            frames = list(itertools.islice(received, _SURVEY_FRAMES))
        skipped, self.recording.chunks = stream.replay()
        if self.recording.file:
            self.close()
            self.recording = self.enter_context(open_recording(**self._source))
        else:
            self._first_sample += skipped
        self._code = frames[0].cell
        return [frame for frame in frames if frame.cell == self._code]

    def find_offset(self, channel: tfci.downlink_channel, code: tfci.code) -> tfci.downlink_channel:
        offsets: list[int] = []
        # A symbol of 512 chips may start on either half of a pilot symbol.
        for shift in range(max(1, channel.sf // 256)):
            frames = self._survey(channel, shift)
            soft = np.zeros((min(frames[-1].number, 10 * _SURVEY_FRAMES) + 1, len(frames[0].soft)))
            for frame in frames:
                soft[frame.number : frame.number + 1] = frame.soft
            found = [offset + shift for offset in find_offsets(soft, channel, code)]
            offsets = min(offsets or found, found or offsets, key=len)
        if len(offsets) == 1:
            note(f"The frame offset is {offsets[0]}")
        elif offsets:
            offsets = sorted(offsets, key=lambda offset: (offset % 10 != offsets[0] % 10, offset))
            listed = ", ".join(map(str, offsets[:15])) + " and more" * (len(offsets) > 15)
            warn(
                f"the signal cannot settle the frame offset: {listed} fit alike. The TFCI hardly "
                f"changes, or this is a pilot and no TFCI. Using {offsets[0]}; give --offset if "
                "you know it"
            )
        else:
            warn("the signal cannot settle the frame offset, as none gives a valid TFCI. Using 0")
        return tfci.downlink_channel(channel.type, channel.sf, channel.ovsf, (offsets or [0])[0])
