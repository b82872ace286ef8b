# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that transmit, cells and receive share."""

from typing import Any, Optional

import click

from . import options

_SLOTS, _MOST_GAP_SLOTS = 15, 7
_GAP_LENGTHS = (3, 4, 5, 7, 10, 14)  # TS 25.212 4.4.3


class _Gap(click.ParamType):
    name = "first,slots"

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[int, int]:
        numbers = [options.Integer().convert(part, param, ctx) for part in value.split(",")]
        if len(numbers) != 2 or not 0 <= numbers[0] < _SLOTS or numbers[1] not in _GAP_LENGTHS:
            self.fail(f"{value!r} is not a first slot from 0 to 14, and 3, 4, 5, 7, 10 or 14 slots")
        first, slots = numbers
        here = min(slots, _SLOTS - first)
        if max(here, slots - here) > _MOST_GAP_SLOTS:
            self.fail(f"{value} takes more than {_MOST_GAP_SLOTS} slots of one frame")
        return first, slots


link_options = options.together(
    click.option(
        "--link",
        type=click.Choice(["uplink", "downlink", "tdd"]),
        default="downlink",
        help="FDD's two, or 1.28 Mcps TDD, where --code is tdd-8psk by default.",
    ),
    click.option(
        "--scrambling-code",
        type=options.Integer(),
        help="The uplink's long code, the downlink's primary code to 511, or the TDD cell to 127.",
    ),
    click.option(
        "--channel",
        type=click.Choice(["s-ccpch", "dpch"], case_sensitive=False),
        help="The downlink channel.  [default: s-ccpch; dpch at --sf 512 or with --gap]",
    ),
    click.option(
        "--sf", type=options.Integer(), help="Its spreading factor.  [default: 64; in TDD, 16]"
    ),
    click.option(
        "--ovsf",
        type=options.Integer(),
        help="Its channelisation code, from 0.  [default: 1; in TDD, 0]",
    ),
    click.option(
        "--offset",
        type=options.Integer(),
        help="Its frame offset, in 256 chips.  [default: 0 to transmit; a search to receive]",
    ),
    click.option(
        "--slot-format",
        type=options.Integer(),
        help="0 or 2 on the uplink.  [default: 0; on the downlink, the first that suits]",
    ),
    click.option(
        "--gap",
        type=_Gap(),
        help="Compressed frames: their gap's first slot and its slots, as in 4,3.",
    ),
    click.option(
        "--timeslot", type=options.Integer(), default=4, help="The TDD burst's: 0, or 2 to 6."
    ),
    click.option("--midamble", type=options.Integer(), default=1, help="Its midamble, from 1."),
    click.option(
        "--midambles",
        type=options.Integer(),
        default=8,
        help="How many its timeslot allows: 2, 4, ... 16.",
    ),
    click.option(
        "--ss-tpc-symbols",
        type=options.Integer(),
        default=0,
        help="Those of its SS field, and of its TPC field too: 0, 1 or 16 / SF.",
    ),
)
sample_options = options.together(
    click.option(
        "--format",
        "form",
        metavar="TYPE",
        help="cf32, ci16, ci8 or cu8; add _be for big-endian.  [default: by the file]",
    ),
    click.option("--swap-iq", is_flag=True, help="Exchange I and Q."),
    click.option("--pub-sub", is_flag=True, help="Use ZeroMQ's PUB and SUB, not PUSH and PULL."),
    click.option("--frequency", metavar="HZ", type=float, help="A radio's centre, as in 2140e6."),
    click.option(
        "--gain",
        metavar="DB",
        type=float,
        help="A radio's gain.  [default: to receive, automatic or else mid-range]",
    ),
    click.option("--antenna", help="A radio's antenna.  [default: the driver's]"),
)
input_options = options.together(
    click.argument("path", metavar="RECORDING"),
    click.option(
        "--rate",
        type=float,
        help="Samples a second, as in 7.68e6.  [default: by the file or the radio]",
    ),
    sample_options,
    options.variable_option,
    click.option(
        "--timeout",
        type=click.FloatRange(0, 1e6),
        default=10,
        help="Seconds of ZeroMQ silence, or without a frame from a radio, that end it; 0 is never.",
    ),
    click.option(
        "--freq-offset",
        metavar="HZ",
        type=float,
        default=0,
        help="How far the carrier is above the recording's centre, as in -2.5e6.",
    ),
    click.option(
        "--ppm",
        type=click.FloatRange(-1e4, 1e4),
        default=0,
        help="How fast the receiving radio's clock runs, in parts per million.",
    ),
)


pattern_options = options.together(
    click.option(
        "--pattern",
        metavar="N",
        type=click.IntRange(0, 10**9),
        help="The link test: N frames of pseudo-random values at each level; 0 is endless.",
    ),
    click.option(
        "--ebn0",
        type=options.Decibels(),
        help="The levels of the noise that transmit adds, in dB: first:last:step, or a list.",
    ),
)


def noise_levels(pattern: Optional[int], ebn0: Optional[list[float]]) -> list[Optional[float]]:
    """In the order in which they are sent: the highest first, so that the receiver finds lock."""
    levels: list[Optional[float]] = [*sorted(set(ebn0), reverse=True)] if ebn0 else [None]
    if len(levels) > 1 and not pattern:
        raise click.UsageError("several levels of --ebn0 need --pattern N, with N above 0")
    if len(levels) * (pattern or 0) > 10**9:
        raise click.UsageError("--pattern and --ebn0 may ask for 1e9 frames in all")
    return levels
