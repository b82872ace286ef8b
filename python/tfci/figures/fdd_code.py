# SPDX-License-Identifier: GPL-3.0-or-later
"""The proposal of the (32,10) code: its weights, curves and gains."""

import math
from typing import Any

import numpy as np


from .. import tfci_python as tfci
from ..plots import draw_curve, draw_wer_axes
from ..simulation import Code, union_bound, weights
from .published import CURVES, Curve
from .report import DIFFERS, EXCEEDED, HOLDS, Bench, Claim, Gain, Points, Section, gain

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
_ALTERNATING = (
    "The paper's gain needs the pair sent back to back. With alternating bits each (16,5) word"
    " also spans the frame, and much of the gain goes."
)
_LEGEND = "Solid lines are measured, and crosses are the paper's points."
_INTRODUCTION = (
    "The proposal [1] sends up to 10 bits as one word of 32, of which a frame has room for 30."
    " The pair is the scheme that it replaced: a value was split over two (16,5) words, which"
    " were decoded apart, so that an error in either lost the value. Weights are written as"
    " weight:number of words."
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


def _is_eb_inferred(curve: Curve) -> bool:
    """Whether the curve fits only if Eb is counted over more bits than its code has."""
    return curve.eb_bits != code_of(curve.name).k


def _label(name: str) -> str:
    code = code_of(name)
    sizes = f"({code.n},{code.k})"
    return f"pair {sizes}" if name.startswith("pair") else sizes


def _inference(curve: Curve, ebn0: float, bench: Bench) -> str:
    code, settings = code_of(curve.name), settings_of(curve.channel)
    channel = " --channel rayleigh" if settings else ""
    command = (
        f"gr_tfci simulate --code {code} --eb-bits {curve.eb_bits} --ebn0 {ebn0:g}{channel}"
        f" --errors {bench.errors} --words {bench.most_words} --seed {bench.seed}"
    )
    return (
        f"Eb is counted over {curve.eb_bits} bits here. The paper does not say so: it is inferred,"
        f" because it fits. Over the code's own {code.k} bits the rate is"
        f" {bench.point(code, ebn0, **settings).wer:.2g}. The measured figure is from `{command}`."
    )


def _compare(curve: Curve, points: Points, bench: Bench) -> Claim:
    """Judges a curve at its point nearest to a rate of 0.004. It holds within 25 %."""
    at = min(range(len(points)), key=lambda i: abs(math.log(curve.wer[i] / 0.004)))
    ebn0, published, measured = curve.ebn0_db[at], curve.wer[at], points[at].wer
    verdict, note = HOLDS, ""
    if not 0.75 <= measured / published <= 1.25:
        verdict = EXCEEDED if measured < published else DIFFERS
        note = _UNSTATED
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
    if _is_eb_inferred(curve):
        note = f"{_inference(curve, ebn0, bench)} {note}".strip()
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
    out.expect_equal(
        "The word of value 145 in fdd-draft",
        "11111110110011011001001011000111",
        word,
        (
            "The code fdd-draft has the proposal's order of bits. The standard's word, that of"
            " fdd, differs."
        ),
    )


def _gain_of(bench: Bench, worse: Code, better: str, channel: str) -> Gain:
    wer, first, step = (1e-3, 3, 0.5) if channel == "awgn" else (1e-2, 4, 2)
    curves = (
        bench.down_to(wer, code, first, step, **settings_of(channel))
        for code in (worse, code_of(better))
    )
    return gain(next(curves), next(curves), wer)


def _add_curve(out: Section, bench: Bench, axes: Any, curve: Curve) -> None:
    code, settings = code_of(curve.name), settings_of(curve.channel)
    points = [bench.point(code, ebn0, eb_bits=curve.eb_bits, **settings) for ebn0 in curve.ebn0_db]
    label = _label(curve.name)
    if _is_eb_inferred(curve):
        label += f", Eb over {curve.eb_bits} bits (inferred)"
    colour = draw_curve(axes, points, label)
    axes.plot(curve.ebn0_db, curve.wer, "x", color=colour)
    if curve.channel == "awgn":
        ebn0_db = np.linspace(curve.ebn0_db[0], curve.ebn0_db[-1])
        axes.plot(ebn0_db, union_bound(code, ebn0_db, curve.eb_bits), ":", color=colour)
    out.add(_compare(curve, points, bench))


def _add_awgn(out: Section, bench: Bench) -> float:
    """Returns the gain over the pair, in dB."""
    caption = (
        f"AWGN. {_LEGEND} Dotted lines are the union bound, above which no exact decoder's rate"
        " lies."
    )
    short, long = out.add_picture("awgn", caption, 1, 2)
    _add_tables(out)
    for curve in CURVES:
        if curve.channel == "awgn":
            _add_curve(out, bench, long if curve.eb_bits == 10 else short, curve)
    for axes, title in ((short, "AWGN, up to 7 bits"), (long, "AWGN, the code and the pair")):
        axes.plot([], [], "x", color="grey", label="published")
        axes.plot([], [], ":", color="grey", label="union bound")
        draw_wer_axes(axes, title)

    over_pair = _gain_of(bench, code_of("pair-32x10"), "32x10", "awgn")
    out.expect_gain(
        "Gain of (32,10) over the pair, AWGN, at 0.001", 0.6, 0.6, over_pair, _BEATS_PAPER
    )
    out.expect_gain(
        "Loss from cutting (32,7) to 30 bits, AWGN, at 0.001",
        0.1,
        0.1,
        _gain_of(bench, code_of("30x7"), "32x7", "awgn"),
        "The paper does not say how it counts Eb.",
    )
    out.expect_gain(
        "Gain of (32,6) over (16,5), AWGN, at 0.001",
        0.8,
        math.inf,
        _gain_of(bench, code_of("16x5"), "32x6", "awgn"),
        "The paper's own points show about 0.4 dB at this rate; it names no rate for its 0.8 dB.",
    )
    return over_pair.db


def _add_fading(out: Section, bench: Bench) -> list[float]:
    """Returns the gains in dB over the pair, sent back to back and with alternating bits."""
    caption = f"Rayleigh fading, with the inferred settings that are listed at the end. {_LEGEND}"
    for channel, axes in zip(list(_CHANNELS)[1:], out.add_picture("fading", caption, 2, 2)):
        for curve in CURVES:
            if curve.channel == channel:
                _add_curve(out, bench, axes, curve)
        axes.plot([], [], "x", color="grey", label="published")
        draw_wer_axes(axes, _CHANNELS[channel])

    gains_db = []
    for alternating, order, why in (
        (False, "sent back to back", _UNSTATED),
        (True, "with alternating bits", _ALTERNATING),
    ):
        over_pair = _gain_of(bench, tfci.code_pair(10, 30, alternating), "30x10", "1-path")
        gains_db.append(over_pair.db)
        claim = f"Gain of (30,10) over the pair {order}, 1 path, at 0.01"
        out.expect_gain(claim, 3.5, 3.5, over_pair, why)
    return gains_db


def section(bench: Bench) -> Section:
    out = Section("The (32,10) code", _INTRODUCTION)
    awgn = _add_awgn(out, bench)
    back_to_back, alternating = _add_fading(out, bench)
    out.finding = (
        f"One long word gains {awgn:.1f} dB over the pair of short ones in AWGN. In fading it gains"
        f" {back_to_back:.1f} dB if the pair is sent back to back, and {alternating:.1f} dB if the"
        " pair's bits alternate."
    )
    return out
