# SPDX-License-Identifier: GPL-3.0-or-later
"""This project's own codes, beside the proposals'."""

from typing import Any

from .. import tfci_python as tfci
from ..plots import code_label, draw_curve, draw_wer_axes
from .report import MEASURED, Bench, Claim, Section, gain

_FADING: dict[str, Any] = {"channel": "rayleigh", "timing": "tdd"}
_RATE = 1e-3
# Title, the proposal's family, bits, the simulator's settings, and the first and step of Eb/N0.
_CURVES: list[tuple[str, str, int, dict[str, Any], float, float]] = [
    ("BPSK, AWGN", "split", 6, {}, 3, 0.5),
    ("BPSK, AWGN", "tdd-8psk", 10, {}, 2.5, 0.5),
    ("8PSK, AWGN", "tdd-8psk", 10, {"modulation": "8psk", "symbols": True}, 2.5, 0.5),
    ("BPSK, AWGN", "split", 8, {}, 3, 0.5),
    ("BPSK, fading", "tdd-8psk", 10, _FADING, 10, 2),
    ("8PSK, fading", "tdd-8psk", 10, {"modulation": "8psk", "symbols": True, **_FADING}, 10, 2),
]


def _distance_claim(name: str, most_bits: int) -> Claim:
    sizes = range(1, most_bits + 1)
    theirs, ours = ([tfci.code(one, bits) for bits in sizes] for one in (name, name + "-optimal"))
    rows = [" ".join(str(code.min_distance) for code in codes) for codes in (theirs, ours)]
    bounds = " ".join(str(tfci.distance_bound(code.n, code.k).distance) for code in ours)
    claim = f"Own distances from 1 bit up: {name}-optimal, beside {name}"
    return Claim(claim, rows[0], rows[1], MEASURED, f"Upper bounds: {bounds}")


def section(bench: Bench) -> Section:
    out = Section(
        "Better codes, which are this project's own and no standard's",
        (
            "A search chose other bits of the same mother words, and put the 8PSK code's bits in"
            " an order that gives each half of the word a distance of its own."
        ),
    )
    caption = (
        "The proposals' codes beside those that a search found. 8PSK is decoded from its symbols."
        " Fading is one path at 30 km/h, with a word's halves 5 ms apart."
    )
    panels = out.add_picture("better_codes", caption, 2, 3, height=3.8)
    out.add(_distance_claim("split", 9))
    out.add(_distance_claim("tdd-8psk", 10))
    awgn_gains_db: list[float] = []
    fading_gains_db: list[float] = []
    for axes, (title, name, bits, settings, first, step) in zip(panels, _CURVES):
        curves = []
        for code in (tfci.code(name, bits), tfci.code(name + "-optimal", bits)):
            curves.append(bench.down_to(_RATE, code, first, step, **settings))
            draw_curve(axes, curves[-1], code_label(code))
        draw_wer_axes(axes, title)
        gained = gain(curves[0], curves[1], _RATE)
        claim = f"Gain of {code_label(code)}, {title}, at {_RATE:g}"
        note = gained.note()
        if abs(gained.db) < gained.margin_db:
            note += " So it is nil, as far as this run can tell."
        out.add(Claim(claim, "", f"{gained.db:.2f} dB", MEASURED, note))
        if "channel" in settings:
            fading_gains_db.append(gained.db)
        else:
            awgn_gains_db.append(gained.db)
    out.finding = (
        f"More distance gains at most {max(awgn_gains_db):.1f} dB in AWGN. A better order of the"
        f" 8PSK code's bits gains {min(fading_gains_db):.1f} dB in fading."
    )
    return out
