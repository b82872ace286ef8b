# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio's known errors, as a receiver takes them."""

from typing import NamedTuple

from ..iq.recording import Recording


class Tuning(NamedTuple):
    """What the user knows of the radio's errors."""

    freq_offset_hz: float
    ppm: float

    def oscillator_hz(self, recording: Recording) -> float:
        """How far the clock's error moves every carrier.

        A clock that runs fast tunes the radio too high, so the carriers move down.
        """
        return -self.ppm / 1e6 * (recording.frequency_hz or 0)

    def arguments(self, recording: Recording) -> tuple[float, float]:
        """`freq_offset` and `ppm`, for a receiver or a cell finder."""
        if abs(self.freq_offset_hz) > recording.rate / 2:
            raise ValueError(
                f"--freq-offset is {self.freq_offset_hz:g}, but at {recording.rate / 1e6:g} MS/s"
                f" it must be within {recording.rate / 2:g} Hz of the centre"
            )
        return self.freq_offset_hz + self.oscillator_hz(recording), self.ppm
