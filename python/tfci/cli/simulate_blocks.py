# SPDX-License-Identifier: GPL-3.0-or-later
"""The part of the simulate command that measures transport blocks."""

from typing import Any, Callable, Optional

import click

from .. import tfci_python as tfci
from ..files.transport_formats import read_transport_formats
from ..link import LinkOptions
from ..plots import draw_curve, draw_wer_axes
from ..transport import Transport
from . import options
from .link_options import Gap
from .transport_options import refuse_given, take_transport, transport_options

_USUAL_BLOCKS = 100_000
_OWN_OPTIONS = ("link", "physical", "sf", "slot_format", "gap", "gap_every", "gap_loss", "tfci")
_CHANNEL_SETTINGS = ("channel", "paths", "speed_kmh", "carrier_hz", "power_control", "allowed")

block_options = options.together(
    transport_options,
    click.option(
        "--link",
        type=click.Choice(["uplink", "downlink", "tdd"]),
        default="downlink",
        help="With --transport, FDD's link.",
    ),
    click.option(
        "--physical",
        type=click.Choice(["s-ccpch", "dpch"], case_sensitive=False),
        help="Its downlink channel.  [default: by the formats, or s-ccpch; dpch with --gap]",
    ),
    click.option(
        "--sf",
        type=options.Integer(),
        help="Its spreading factor.  [default: by the formats, or 64]",
    ),
    click.option(
        "--slot-format",
        type=options.Integer(),
        help="[default: by the formats, or the first that suits]",
    ),
    click.option(
        "--gap",
        type=Gap(),
        help="Compressed frames: their gap's first slot and its slots, as in 4,3.",
    ),
    click.option(
        "--gap-every",
        metavar="N",
        type=click.IntRange(1, 10**9),
        default=4,
        help="The gap starts in the first frame of every N.",
    ),
    click.option(
        "--gap-loss",
        metavar="DB",
        type=float,
        default=0,
        help="By how much a compressed frame is weaker.",
    ),
    click.option(
        "--tfci",
        type=click.Choice(["together", "listed", "any", "pair", "known"]),
        default="together",
        help="How the TFCI is decided: over a whole TTI; alone, among the formats' or all 1024;"
        " with the old pair of codes; or not at all.",
    ),
)


class BlockStudy:
    """Transport channels on one simulated channel."""

    def __init__(self, names: list[str], simulator: tfci.transport_simulator, title: str) -> None:
        self.names, self._simulator, self.title = names, simulator, title
        self._curves: dict[str, list[tfci.simulation_point]] = {}

    @property
    def has_points(self) -> bool:
        return bool(self._curves)

    def measure(
        self, ebn0: float, run: dict[str, int], report: Callable[[int, int], None]
    ) -> list[tuple[str, tfci.simulation_point]]:
        """A point for each channel that sends, with its name."""
        points = zip(self.names, self._simulator.run(ebn0, progress=report, **run))
        found = [(name, point) for name, point in points if point.words]
        for name, point in found:
            self._curves.setdefault(name, []).append(point)
        return found

    def draw(self, axes: Any) -> None:
        for name, points in self._curves.items():
            draw_curve(axes, points, name.replace("$", r"\$"))
        draw_wer_axes(axes, self.title)
        axes.set_ylabel("Block error rate")


def take_block_study(settings: dict[str, Any], run: dict[str, int]) -> Optional[BlockStudy]:
    """Removes the options of transport channels from `settings`. It may set a limit in `run`."""
    name, prune = take_transport(settings)
    own = {key: settings.pop(key) for key in _OWN_OPTIONS}
    if name is None:
        refuse_given(_OWN_OPTIONS, "needs --transport")
        return None
    link = LinkOptions(
        own["link"],
        channel=own["physical"],
        sf=own["sf"],
        slot_format=own["slot_format"],
        gap=own["gap"],
    )
    transport = Transport.on(read_transport_formats(name), link, prune, own["gap_every"])
    unused = ("eb_bits", "modulation", "hard", "hard_and_soft", "symbols", "timing")
    refuse_given(unused, "cannot be used with --transport")
    if not own["gap"]:
        refuse_given(("gap_every", "gap_loss"), "needs --gap")
    if own["link"] == "uplink":
        refuse_given(("physical",), "needs --link downlink")
    if transport.link.channel == "p-ccpch":
        refuse_given(("tfci",), "cannot be used with the P-CCPCH, which has no TFCI")
    if not options.is_given("words"):
        run["words"] = _USUAL_BLOCKS
    simulator = tfci.transport_simulator(
        *transport,
        gap=own["gap"],
        gap_every=own["gap_every"],
        gap_loss_db=own["gap_loss"],
        tfci=own["tfci"],
        **{name: settings[name] for name in _CHANNEL_SETTINGS},
    )
    channel = "AWGN" if settings["channel"] == "awgn" else f"{settings['paths']}-path Rayleigh"
    names = [one.name for one in transport.formats.channels]
    return BlockStudy(names, simulator, f"{own['link'].capitalize()}, {channel}")
