# SPDX-License-Identifier: GPL-3.0-or-later
"""The 8PSK proposal: puncturing against odd-bit repetition."""

import math
from typing import Any

from .. import tfci_python as tfci
from ..plots import code_label, draw_curve, draw_wer_axes
from .report import Bench, Section, gain

_FADING: dict[str, Any] = {"channel": "rayleigh", "timing": "tdd"}
# Title, bits, channel, first and step of Eb/N0, published gain, and the rates it is claimed at.
_FIGURES: list[tuple[str, int, dict[str, Any], float, float, tuple[float, float], list[float]]] = [
    ("long TFCI, AWGN", 10, {}, 2, 0.5, (0.3, 0.4), [1e-3]),
    ("long TFCI, fading", 10, _FADING, 8, 2, (1, 1), [1e-3]),
    ("short TFCI, fading", 5, _FADING, 8, 3, (4, math.inf), [1e-3, 1e-4]),
]
_WHY = (
    "The paper does not state its channel or slot timing. With a word's halves 5 ms apart, both"
    " long codes have words that differ in one half only, so a deep fade costs both the same."
)


def section(bench: Bench) -> Section:
    out = Section(
        "TFCI for 8PSK in 1.28 Mcps TDD",
        (
            "An 8PSK symbol holds 3 bits where QPSK has 2, so the word must grow by a half. The"
            " old way repeated every odd bit. The proposal [3] punctures a longer code instead."
            " The long TFCI has 10 bits, and the short one 5. The short repeated code's table is"
            " lost, so ours is inferred."
        ),
    )
    names = ("tdd-8psk-repeat", "tdd-8psk")

    caption = (
        "Puncturing against repetition, first with binary signalling and then with real 8PSK"
        " symbols. Fading is one path at 30 km/h."
    )
    panels = iter(out.add_picture("psk8", caption, 2, 3, height=3.8))
    for bits, published in ((10, (16, 18)), (5, (8, 12))):
        measured = tuple(tfci.code(name, bits).min_distance for name in names)
        out.expect_equal(f"Distances for {bits} bits, repeated and punctured", published, measured)

    gains_db = {}
    for modulation in ("bpsk", "8psk"):
        for title, bits, channel, first, step, (low, high), rates in _FIGURES:
            axes, curves = next(panels), []
            for code in (tfci.code(name, bits) for name in names):
                curves.append(
                    bench.down_to(min(rates), code, first, step, modulation=modulation, **channel)
                )
                draw_curve(axes, curves[-1], code_label(code))
            draw_wer_axes(axes, f"{modulation.upper()}, {title}")
            why = _WHY if channel else ""
            for wer in rates:
                claim = f"Gain of puncturing, {title}, {modulation.upper()}, at {wer:g}"
                out.expect_gain(claim, low, high, gain(curves[0], curves[1], wer), why)
            gains_db[title] = gain(curves[0], curves[1], 1e-3).db  # Those of 8PSK stay.
    listed = "; ".join(
        f"{gain_db:.1f} dB for the {title.replace(',', ' in')}"
        for title, gain_db in gains_db.items()
    )
    out.finding = f"With 8PSK at a rate of 0.001, puncturing gains {listed}."
    return out
