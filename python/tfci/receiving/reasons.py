# SPDX-License-Identifier: GPL-3.0-or-later
"""Says why frames were not passed on."""

from typing import Any

_REASONS = {
    "no_pilot": "had no pilot",
    "discontinuity": "lay across a gap in the samples",
    "overrun": "came faster than they could be read",
    "other_gap": "did not fit --gap, or need it",
    "carrier": "had the carrier in doubt",
    "pilot_misfit": "had a pilot that changed too fast",
    "open_offset": "had the frame offset in doubt",
    "no_burst": "had no burst",
    "other_sf": "had another spreading factor",
    "no_codeword": "had no word of the code",
    "repeated_noise": "had a word that the last frame's noise made",
    "ambiguous": "could have another value",
}


def reasons_in(status: dict[str, Any]) -> str:
    """The most frequent first, each with its name in a receiver's status."""
    counts = sorted((status.get("reasons") or {}).items(), key=lambda item: (-item[1], item[0]))
    return ", ".join(f"{count} {_REASONS[name]} ({name})" for name, count in counts)


def missing_frames(status: dict[str, Any]) -> str:
    """The end of a summary that has counted the frames which came."""
    kinds = {"doubtful": "of them in doubt", "withheld": "more withheld", "lost": "lost"}
    return "".join(f", {status[key]} {words}" for key, words in kinds.items() if status.get(key))
