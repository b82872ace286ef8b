# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio in place of a recording, through gr-soapy."""

import contextlib
import math
from typing import Callable, Iterator, NamedTuple, Optional

import numpy as np

from .. import radio
from ..files.sample_type import Samples
from ..files.stored import Discontinuity
from ..flowgraph import Output, into, out_of
from ..messages import note, warn

_PREFIX = "soapy:"
_BUFFER_SECONDS = 0.25
_MOST_PAUSE_SECONDS = 10
# A driver drops what it still holds when its stream is closed, so zeros push the last frame out.
# The largest known queue is a Lime's, of 2^22 samples, and its hardware holds a few more.
_LEAST_TAIL_SAMPLES, _LEAST_TAIL_SECONDS = (1 << 22) + (1 << 17), 0.5
_LEAST_CLOCK_HZ = 16e6  # A B2xx's own default. Its filters are better with a faster clock.
_MOST_NAMED_OVERFLOWS = 5


def is_radio(path: str) -> bool:
    return path.startswith(_PREFIX)


def _master_clock_hz(rate: float) -> float:
    return float(rate * 2 ** max(0, math.ceil(math.log2(_LEAST_CLOCK_HZ / rate))))


class RadioOptions(NamedTuple):
    frequency: Optional[float] = None
    gain: Optional[float] = None
    antenna: Optional[str] = None


class Radio:
    """A radio that is open and tuned. Its stream begins with receiving() or sending()."""

    def __init__(
        self,
        path: str,
        transmits: bool,
        rate: Optional[float],
        options: RadioOptions,
        band: radio.Band,
    ) -> None:
        self.name, arguments = path, path.removeprefix(_PREFIX)
        self.discontinuities: list[Discontinuity] = []
        self.quirks = radio.quirks_of(arguments)

        def tune(arguments: str) -> None:
            self._block = radio.open_soapy(arguments, transmits)
            frequency_hz, antenna = options.frequency or 0, options.antenna or ""
            self.settings = radio.tune_soapy(
                self._block, arguments, transmits, frequency_hz, antenna, rate, band
            )

        try:
            try:
                tune(arguments)
            except radio.RateNotOffered as refusal:
                if not self.quirks.has_free_clock or "master_clock" in arguments:
                    raise
                # gr-soapy asks for no rate that is not listed, and cannot change this clock.
                refusal.__traceback__ = None  # It would keep the radio open.
                del self._block
                try:
                    tune(f"{arguments},master_clock_rate={_master_clock_hz(rate or 0):.0f}")
                except (ValueError, RuntimeError):
                    raise refusal from None  # Most USRPs have a fixed clock.
            gain = self._set_gain(options.gain)
        except (ValueError, RuntimeError) as error:
            raise ValueError(f"{path}: {error}") from None
        note(f"The radio gives {self.settings}, {gain}")

    def _set_gain(self, gain_db: Optional[float]) -> str:
        least, most = self.settings.least_gain_db, self.settings.most_gain_db
        if gain_db is not None and not least <= gain_db <= most:
            raise ValueError(
                f"the gain is {gain_db:g} dB, and the radio offers {least:g} to {most:g} dB"
            )
        if self._block.has_gain_mode(0):
            self._block.set_gain_mode(0, gain_db is None)
            if gain_db is None:
                return "automatic gain"
        self._block.set_gain(0, self.settings.usual_gain_db if gain_db is None else gain_db)
        return f"gain {self._block.get_gain(0):g} dB"

    def _on_overflow(self, sample: int, lost_samples: float) -> None:
        self.discontinuities.append(Discontinuity(sample, max(0, round(lost_samples))))
        if len(self.discontinuities) <= _MOST_NAMED_OVERFLOWS:
            is_last = len(self.discontinuities) == _MOST_NAMED_OVERFLOWS
            rest = "; later ones are only counted" if is_last else ""
            note(f" The radio overflowed at sample {sample}{rest}")  # After gr-soapy's "sO".

    def _chunks(self, outputs: Iterator[Output]) -> Iterator[Samples]:
        """Yields the samples, and notes each overflow.

        gr-soapy repeats its tags after an overflow, with the time if the radio has a clock. How far
        that clock has moved ahead of the count of samples is the number that were lost.
        """
        count = 0
        clock_at_start: Optional[float] = None
        for samples, tags, *_ in outputs:
            times = {offset: value for offset, key, value in tags if key == "rx_time"}
            for offset in (offset for offset, key, _ in tags if key == "rx_rate"):
                before: Optional[float] = clock_at_start
                clock_at_start = None
                if offset in times:
                    clock_at_start = sum(times[offset]) * self.settings.rate - count - offset
                if count + offset > 0:
                    lost = 0.0
                    if before is not None and clock_at_start is not None:
                        lost = clock_at_start - before
                    self._on_overflow(count + offset, lost)
            count += len(samples)
            yield samples
        raise ValueError(f"{self.name}: the radio has stopped giving samples")

    @contextlib.contextmanager
    def receiving(self) -> Iterator[Iterator[Samples]]:
        if not self.quirks.tells_overflows:
            note("Its driver reports no overflows, so lost samples show only as lost frames")
        self._block.set_min_output_buffer(0, int(_BUFFER_SECONDS * self.settings.rate))
        with out_of(self._block, np.complex64, _MOST_PAUSE_SECONDS) as outputs:
            try:
                yield self._chunks(outputs)
            finally:
                if self.discontinuities:
                    warn(
                        f"the radio overflowed {len(self.discontinuities)} times, and the frames"
                        " there are lost. A lower --rate may help"
                    )

    @contextlib.contextmanager
    def sending(self) -> Iterator[Callable[[Samples], object]]:
        warn(radio.LICENCE_WARNING)
        rate = self.settings.rate
        with into(self._block, np.complex64, int(_BUFFER_SECONDS * rate)) as write:
            yield write
            write(np.zeros(max(_LEAST_TAIL_SAMPLES, int(_LEAST_TAIL_SECONDS * rate)), np.complex64))
