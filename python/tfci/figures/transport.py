# SPDX-License-Identifier: GPL-3.0-or-later
"""The two questions that the proposals leave open, since they need transport channels."""

from typing import Any

from .. import tfci_python as tfci
from ..plots import draw_curve, draw_wer_axes
from .report import MEASURED, Bench, Claim, Gain, Points, Section, gain

_RATE = 0.01
_FORMATS = "rmc-12.2"
_FADING: dict[str, Any] = {"channel": "rayleigh", "paths": 2}
_GAP: dict[str, Any] = {"gap": (4, 7), "gap_every": 2}
_POLICIES = ("none", "top", "bottom", "spread")
# Title, the simulator's settings, and the first and step of Eb/N0.
_GAP_CASES: list[tuple[str, dict[str, Any], float, float]] = [
    ("AWGN", {}, 4, 0.5),
    ("AWGN, the frame 6 dB weaker", {"gap_loss_db": 6}, 5.5, 0.75),
    ("Fading", _FADING, 7, 1.5),
]
_WAYS = {
    "pair": "the pair, among all values",
    "any": "(32,10), among all values",
    "listed": "(32,10), among those listed",
    "together": "(32,10), over the TTI",
    "known": "a known TFCI",
}
_WAY_CASES: list[tuple[str, dict[str, Any], float, float]] = [
    ("AWGN", {}, 2.5, 0.5),
    ("Fading", _FADING, 5, 1.5),
]


def _speech_curve(bench: Bench, prune: str, first: float, step: float, **settings: Any) -> Points:
    """The speech channel's, with its blocks alone in every TTI, until it passes below the rate."""
    formats, link = tfci.transport_formats(_FORMATS), tfci.transport_link(prune=prune)
    simulator = tfci.transport_simulator(formats, link, allowed=[1], **settings)
    points = [bench.block_point(simulator, first)]
    while points[-1].wer >= _RATE:
        points.append(bench.block_point(simulator, points[-1].ebn0_db + step))
    while points[0].wer < _RATE:
        points.insert(0, bench.block_point(simulator, points[0].ebn0_db - step))
    return points


def _in_words(gained: Gain) -> str:
    return "nil" if not abs(gained.db) >= gained.margin_db else f"{gained.db:.2f} dB"


def _add_gain(out: Section, claim: str, gained: Gain) -> None:
    note = gained.note()
    if _in_words(gained) == "nil":
        note += f" This run's {gained.db:.2f} dB is within that."
    out.add(Claim(f"{claim}, at {_RATE:g}", "", _in_words(gained), MEASURED, note))


def _draw(axes: Any, title: str, curves: dict[str, Points]) -> None:
    for label, points in curves.items():
        draw_curve(axes, points, label)
    draw_wer_axes(axes, title)
    axes.set_ylabel("Block error rate")


def _pruning(bench: Bench, out: Section) -> dict[str, list[str]]:
    """Returns each policy's gains over `none`, in words."""
    caption = (
        "What pruning does. The first of a speech block's two frames has a gap of 7 slots, and"
        " the TFCI is known. Fading is two paths at 30 km/h."
    )
    gains: dict[str, list[str]] = {prune: [] for prune in _POLICIES[1:]}
    for axes, (title, settings, first, step) in zip(
        out.add_picture("pruning", caption, 1, 3), _GAP_CASES
    ):
        curves = {
            prune: _speech_curve(bench, prune, first, step, tfci="known", **_GAP, **settings)
            for prune in _POLICIES
        }
        _draw(axes, title, curves)
        for prune, own in gains.items():
            gained = gain(curves["none"], curves[prune], _RATE)
            _add_gain(out, f"Gain of {prune} over none, {title}", gained)
            own.append(_in_words(gained))
    return gains


def _tfci_errors(bench: Bench, out: Section) -> dict[str, Gain]:
    """Returns what each way loses to a known TFCI in fading."""
    caption = (
        "What TFCI errors cost. Alone, a frame whose value is not listed is erased, and a TTI takes"
        " the format of its first frame that has one. Curves that agree hide each other."
    )
    losses: dict[str, Gain] = {}
    for axes, (title, settings, first, step) in zip(
        out.add_picture("tfci_errors", caption, 1, 2), _WAY_CASES
    ):
        curves = {
            way: _speech_curve(bench, "top", first, step, tfci=way, **settings) for way in _WAYS
        }
        _draw(axes, title, {_WAYS[way]: points for way, points in curves.items()})
        level = curves["known"][-1].ebn0_db
        for way in list(_WAYS)[:-1]:
            losses[way] = gain(curves[way], curves["known"], _RATE)
            _add_gain(out, f"Loss of {_WAYS[way]} to a known TFCI, {title}", losses[way])
        rates = (
            next((p.wer for p in points if p.ebn0_db == level), None) for points in curves.values()
        )
        measured = ", ".join("-" if rate is None else f"{1000 * rate:.1f}" for rate in rates)
        claim = f"Blocks lost in 1000 at {level:g} dB, {title}"
        out.add(Claim(claim, "", measured, MEASURED, "In the order of the curves."))
    return losses


def section(bench: Bench) -> Section:
    out = Section(
        "What the TFCI and the pruning do to transport blocks",
        (
            "Neither proposal measures blocks. These are the 244-bit blocks of the 12.2 kbit/s"
            " reference channel on the downlink. Compressed mode by puncturing is partly"
            " unconfirmed, as the text of Release 99 was not found, and its results rest on that."
        ),
    )
    gains = "; ".join(f"{prune} {', '.join(own)}" for prune, own in _pruning(bench, out).items())
    losses = {way: _in_words(loss) for way, loss in _tfci_errors(bench, out).items()}
    out.finding = (
        "The gains of pruning in AWGN, with a compressed frame that is 6 dB weaker, and in fading"
        f" are: {gains}. In fading, the cost of TFCI errors is"
        f" {losses['pair']} with the pair, {losses['any']} with the (32,10) code, and"
        f" {losses['together']} if a TTI's TFCIs are decided together."
    )
    return out
