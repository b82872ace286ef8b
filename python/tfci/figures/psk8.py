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
    out = Section("TFCI for 8PSK in 1.28 Mcps TDD")
    names = ("tdd-8psk-repeat", "tdd-8psk")
    for bits, published in ((10, (16, 18)), (5, (8, 12))):
        measured = tuple(tfci.code(name, bits).min_distance for name in names)
        out.expect_equal(f"Distances for {bits} bits, repeated and punctured", published, measured)

    caption = (
        "Puncturing against repetition, with binary signalling above and real 8PSK symbols below."
        " Fading is one path at 30 km/h."
    )
    panels = iter(out.add_picture("psk8", caption, 2, 3, height=3.8))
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
    return out
