# SPDX-License-Identifier: GPL-3.0-or-later
"""The proposal of the (32,10) code: its weights, curves and gains."""

import math
from typing import Any

from .. import tfci_python as tfci
from ..plots import draw_curve, draw_wer_axes
from ..simulation import Code, union_bound, weights
from .published import CURVES, Curve
from .report import DIFFERS, EXCEEDED, HOLDS, Bench, Claim, Points, Section, gain

_CHANNELS = {
    "awgn": "AWGN",
    "1-path": "1 path",
    "2-path": "2 paths",
    "1-path-power-control": "1 path, power control",
    "2-path-power-control": "2 paths, power control",
}
_BEATS_PAPER = (
    "Exact maximum-likelihood decoding does better than the paper's curve, which lies above the"
    " union bound."
)
_UNSTATED = (
    "The paper does not state its fading model, power control loop or bit order; ours is one"
    " plausible choice."
)


def code_of(name: str) -> Code:
    length, bits = map(int, name.removeprefix("pair-").split("x"))
    if name.startswith("pair-"):
        return tfci.code_pair(bits, length)
    return tfci.code("split", bits) if length == 16 else tfci.code("fdd", bits, length)


def settings_of(channel: str) -> dict[str, Any]:
    if channel == "awgn":
        return {}
    return {"channel": "rayleigh", "paths": int(channel[0]), "power_control": "power" in channel}


def _label(name: str) -> str:
    code = code_of(name)
    return "pair " * name.startswith("pair") + f"({code.n},{code.k})"


def _compare(curve: Curve, points: Points) -> Claim:
    """Judges a curve at its point nearest to a rate of 0.004. It holds within 25 %."""
    at = min(range(len(points)), key=lambda i: abs(math.log(curve.wer[i] / 0.004)))
    ebn0, published, measured = curve.ebn0_db[at], curve.wer[at], points[at].wer
    verdict, note = HOLDS, ""
    if not 0.75 <= measured / published <= 1.25:
        verdict, note = EXCEEDED if measured < published else DIFFERS, _UNSTATED
        if curve.channel == "awgn":
            bound = float(union_bound(code_of(curve.name), ebn0, curve.eb_bits))
            note = "The paper does not say how it counts Eb, or which values its decoder searches."
            if published > bound:
                note = f"{_BEATS_PAPER} The bound is {bound:.2g} here."
            if curve.name.startswith("30x"):
                note += (
                    " The paper also seems to charge these 30 bits the energy of 32, which is"
                    " 0.28 dB."
                )
    claim = f"Error rate of {_label(curve.name)}, {_CHANNELS[curve.channel]}, {ebn0:g} dB"
    return Claim(claim, f"{published:.2g}", f"{measured:.2g}", verdict, note)


def _add_tables(out: Section) -> None:
    def text(table: dict[int, int]) -> str:
        return " ".join(f"{weight}:{count}" for weight, count in table.items())

    draft = tfci.code("fdd-draft")
    for name, published, code in (
        ("(32,6)", "0:1 16:62 32:1", code_of("32x6")),
        ("the pair of (16,5) words", "0:1 8:60 16:902 24:60 32:1", code_of("pair-32x10")),
        ("(32,10)", "0:1 12:240 16:542 20:240 32:1", draft),
    ):
        out.expect_equal(f"Weights of {name}", published, text(weights(code)))
    word = "".join(map(str, draft.encode(145)[0].tolist()))
    out.expect_equal("The word of value 145", "11111110110011011001001011000111", word)


def _add_gains(out: Section, bench: Bench) -> None:
    def gain_of(worse: Code, better: str, channel: str, **more: float) -> float:
        wer, first, step = (1e-3, 3, 0.5) if channel == "awgn" else (1e-2, 4, 2)
        curves = (
            bench.down_to(wer, code, first, step, **settings_of(channel), **more)
            for code in (worse, code_of(better))
        )
        return gain(next(curves), next(curves), wer)

    awgn = gain_of(code_of("pair-32x10"), "32x10", "awgn")
    out.expect_gain("Gain of (32,10) over the pair, AWGN, at 0.001", 0.6, 0.6, awgn, _BEATS_PAPER)
    for alternating, order, why in (
        (False, "sent back to back", _UNSTATED),
        (
            True,
            "with alternating bits",
            (
                "The paper's gain needs the pair sent back to back. With alternating bits each"
                " (16,5) word also spans the frame, and much of the gain goes."
            ),
        ),
    ):
        fading = gain_of(tfci.code_pair(10, 30, alternating), "30x10", "1-path")
        out.expect_gain(
            f"Gain of (30,10) over the pair {order}, 1 path, at 0.01", 3.5, 3.5, fading, why
        )
    out.expect_gain(
        "Loss from cutting (32,7) to 30 bits, AWGN, at 0.001",
        0.1,
        0.1,
        gain_of(code_of("30x7"), "32x7", "awgn"),
        "The paper does not say how it counts Eb.",
    )
    out.expect_gain(
        "Gain of (32,6) over (16,5), AWGN, at 0.001",
        0.8,
        math.inf,
        gain_of(code_of("16x5"), "32x6", "awgn"),
        "The paper's own points show about 0.4 dB at this rate; it names no rate for its 0.8 dB.",
    )


def section(bench: Bench) -> Section:
    out = Section("The (32,10) code")
    _add_tables(out)
    legend = "Lines are measured, and crosses are the paper's points."
    short, long = out.add_picture("awgn", f"AWGN. {legend}", 1, 2)
    fading = out.add_picture("fading", f"Rayleigh fading at 30 km/h and 2 GHz. {legend}", 2, 2)
    panels = dict(zip(list(_CHANNELS)[1:], fading))
    for curve in CURVES:
        settings = {"eb_bits": curve.eb_bits, **settings_of(curve.channel)}
        points = [bench.point(code_of(curve.name), ebn0, **settings) for ebn0 in curve.ebn0_db]
        axes = panels.get(curve.channel, long if curve.eb_bits == 10 else short)
        axes.plot(curve.ebn0_db, curve.wer, "x", color=draw_curve(axes, points, _label(curve.name)))
        out.claims.append(_compare(curve, points))
    for title, axes in [
        ("AWGN, up to 7 bits", short),
        ("AWGN, the code and the pair", long),
        *((_CHANNELS[name], axes) for name, axes in panels.items()),
    ]:
        axes.plot([], [], "x", color="grey", label="published")
        draw_wer_axes(axes, title)
    _add_gains(out, bench)
    return out
