# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a recording's TFCIs. On a downlink it looks at the cell's channels if they seem wrong."""

import dataclasses
import math
from typing import Any, Generator, Iterator, NamedTuple, Optional

from .. import tfci_python as tfci
from ..iq.recording import Recording
from ..iq.replay import Replay
from ..link import FddLink, Link
from ..messages import note, warn
from ..word import Word
from .channel_advice import ChannelAdvice
from .channel_list import code_name
from .frame_decoder import FrameDecoder, Reading
from .monitor import Monitor
from .reception import Frame, Reception
from .tuning import Tuning

_LOOK_FRAMES = 26  # Fewer than the 50 for which a receiver holds the frames of a silent channel.
_FRAMES_A_SECOND = 100


class Decoding(NamedTuple):
    word: Word  # As it is sent on the link.
    allowed: Optional[list[int]] = None
    false_alarm: Optional[float] = None
    from_symbols: bool = False
    keeps_doubtful: bool = False


class TfciReception:
    """If it `may_move`, it leaves a default channel without a TFCI for one that has one."""

    def __init__(
        self, recording: Recording, link: Link, tuning: Tuning, decoding: Decoding, may_move: bool
    ) -> None:
        self._tuning, self._decoding, self._may_move = tuning, decoding, may_move
        self._replay = Replay(recording) if link.name == "downlink" else None
        self._lock: Optional[tuple[int, int]] = None  # The cell, and the sample of its first frame.
        self._move: Optional[tuple[Recording, FddLink]] = None
        self._values: set[tuple[int, ...]] = set()
        self.count = self.valid = 0
        self.has_warned = False  # Of what the channel is.
        self._start(self._replay.recording() if self._replay else recording, link)

    def _start(self, recording: Recording, link: Link) -> None:
        word, allowed, false_alarm, from_symbols, keeps_doubtful = self._decoding
        self.link, self._decoder = link, FrameDecoder(
            word, link, allowed, false_alarm, from_symbols
        )
        self.reception = Reception(
            recording, link, self._tuning, self._decoder.word.code, keeps_doubtful
        )
        self.reception.stops_at = self._on_status

    def readings(self, most_frames: Optional[int]) -> Generator[tuple[Frame, Reading], None, None]:
        """Close it, so that its flowgraph stops."""
        yield from self._read(most_frames)
        self._look()
        if self._move:
            (recording, link), self._move = self._move, None
            self._start(recording, link)
            yield from self._read(most_frames)
        if not self.count:
            raise self.reception.no_frames()

    def _read(self, most_frames: Optional[int]) -> Iterator[tuple[Frame, Reading]]:
        with self.reception.frames() as frames:
            for frame in frames:
                reading = self._decoder.read(frame)
                self._lock = self._lock or (
                    frame.cell,
                    frame.sample - self.reception.recording.first_sample,
                )
                is_valid = all(reading.validities)
                if self._replay and is_valid:
                    self._values.add(tuple(reading.values))
                # Silence shows no channel, and other codes' idle channels can read as 0.
                if self._may_move and not (is_valid and any(reading.values)):
                    self._look()
                if self._move:
                    return
                self._may_move = False
                self.count, self.valid = self.count + 1, self.valid + is_valid
                yield frame, reading
                if self.count == most_frames:
                    return

    def _on_status(self, status: dict[str, Any]) -> bool:
        if status["state"] == "locked" and not self._lock:
            self._lock = status["cell"], status["sample"]
        if self._lock:
            frames = (
                (status["sample"] - self._lock[1])
                * _FRAMES_A_SECOND
                / self.reception.recording.rate
            )
            is_unsettled = len(status.get("fitting_offsets", [0])) != 1
            if frames > _LOOK_FRAMES or (is_unsettled and self._may_move):
                self._look()
        return self._move is not None

    def _look(self) -> None:
        """Looks once at the cell's channels, unless changing values have borne the options out."""
        replay, link = self._replay, self.link
        if not (replay and self._lock and isinstance(link, FddLink)):
            return
        self._replay = None
        doubted = (
            self.count
            - self.valid
            + self.reception.status.get("withheld", 0)
            + self.reception.status.get("doubtful", 0)
        )
        # A search for the offset takes a DPCH for an S-CCPCH that starts a little later.
        if link.given_offset is None or len(self._values) < 3 or 4 * doubted > self.valid:
            self._advise(replay, link, *self._lock)
        replay.stop_keeping()

    def _advise(self, replay: Replay, link: FddLink, cell: int, sample: int) -> None:
        frame_samples = round(self.reception.recording.rate / _FRAMES_A_SECOND)
        part = replay.recording(sample - frame_samples, sample + _LOOK_FRAMES * frame_samples)
        monitor = Monitor(part, cell, self._tuning, True)
        if not sum(1 for _ in monitor.frames(math.inf)):
            return
        advice, has_values = ChannelAdvice(link.channel, monitor.channels()), bool(self._values)
        # Values from a code on which nothing shows are those of a weak channel.
        is_in_use = (
            advice.own.has_tfci is not False
            if advice.own
            else has_values and len(advice.overlapping) != 1
        )
        if self._may_move and not is_in_use and (other := advice.other):
            note(
                f"The first frames of cell {cell} have no TFCI on {code_name(link.channel)},"
                f" so reading {advice.choice}"
            )
            channel = tfci.downlink_channel(
                other.kind, other.sf, other.ovsf, -1 if other.offset is None else other.offset
            )
            self._move = replay.recording(), dataclasses.replace(
                link, scrambling_code=cell, channel=channel
            )
            return
        knows_words = (
            not link.gap
            and self._decoding.word.code.name == "fdd"
            and not self._decoding.word.dch_bits
        )
        if warning := advice.warning(has_values, knows_words):
            warn(f"in cell {cell}, {warning}")
            self.has_warned = True


def frame_columns(word: Word, has_details: bool, has_gap: bool) -> str:
    details = ",snr_db,carrier_offset_hz" if has_details else ""
    return f"cell,frame,sample,{word.decoded_columns}{details}" + (",compressed" if has_gap else "")


def frame_row(
    frame: Frame, reading: Reading, error_hz: Optional[float], has_gap: bool
) -> list[float]:
    """With `error_hz`, the radio's known tuning error, it has the details."""
    values, confidences, validities = reading
    row: list[float] = [frame.cell, frame.number, frame.sample, *values]
    row += [*(round(confidence, 4) for confidence in confidences), *map(int, validities)]
    if error_hz is not None:
        row += [round(frame.snr_db, 1), round(frame.carrier_offset_hz - error_hz)]
    return row + [1 if frame.gap else 0] if has_gap else row
