# SPDX-License-Identifier: GPL-3.0-or-later
"""What to check when a recording gives nothing."""

from typing import Optional

from ..iq.recording import Recording
from .tuning import Tuning

_FRAMES_A_SECOND = 100


def wrong_rate(recording: Recording, measured_rate: float) -> str:
    """Says that the signal shows another sample rate than the stated one, and what to try."""
    rate, ppm = round(measured_rate, -1), (measured_rate / recording.rate - 1) * 1e6
    advice = f"--ppm {ppm:.0f}" if recording.is_radio else f"--rate {rate:.0f}, without --ppm"
    return (
        f"the sample rate seems to be {rate / 1e6:.4f} MS/s, not {recording.rate / 1e6:g}: the"
        f" signal repeats every {rate / _FRAMES_A_SECOND:.1f} samples, and a frame is 10 ms."
        f" Try {advice}"
    )


def nothing_found(
    recording: Recording,
    samples: int,
    link: str,
    code: Optional[int],
    tuning: Tuning,
    measured_rate: Optional[float],
    has_links: bool = True,
) -> ValueError:
    """Says what was looked for, and what to check."""
    if samples == 0:
        return ValueError(f"{recording.name}: no samples came from it.")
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
    if not has_links:
        checks = checks.partition(", then --link")[0] + "; only an FDD downlink is read"
        checks += "" if code is not None else ", and one without an SCH needs --scrambling-code"
    frame_samples = recording.rate / _FRAMES_A_SECOND
    if samples < 2 * frame_samples and link == "tdd":
        checks = "its length: two whole frames of 10 ms must be in it"
    elif samples < frame_samples:
        checks = "its length: a whole frame of 10 ms must be in it"
    elif samples < 2 * frame_samples and link == "downlink" and has_links:
        checks += "; under 20 ms, receive needs --offset too"
    place = f"{tuning.freq_offset_hz:+g} Hz" if tuning.freq_offset_hz else "the centre"
    return ValueError(
        f"{recording.name}: found no {target} within 120 kHz of {place}, in"
        f" {samples / recording.rate:.3g} s at {recording.rate / 1e6:g} MS/s. Check {checks}."
    )
