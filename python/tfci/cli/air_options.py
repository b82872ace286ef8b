# SPDX-License-Identifier: GPL-3.0-or-later
"""The options for samples, radios and the link test, which several commands share."""

from typing import Any, Optional

import click

from ..files.sample_type import SAMPLE_FORMATS
from ..iq.soapy import RadioOptions, is_radio
from ..radio import LICENCE_WARNING
from . import options

sample_options = options.together(
    click.option(
        "--format",
        "form",
        metavar="TYPE",
        help=f"{SAMPLE_FORMATS}; add _be for big-endian.  [default: by the file]",
    ),
    click.option("--swap-iq", is_flag=True, help="Exchange I and Q."),
    click.option("--pub-sub", is_flag=True, help="Use ZeroMQ's PUB and SUB, not PUSH and PULL."),
    click.option("--frequency", metavar="HZ", type=float, help="A radio's centre, as in 2140e6."),
    click.option(
        "--gain",
        metavar="DB",
        type=float,
        help="A radio's gain.  [default: to receive, automatic or else about mid-range]",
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
    """The levels of Eb/N0 as they are sent: the highest first, so that the receiver finds lock."""
    levels: list[Optional[float]] = [*sorted(set(ebn0), reverse=True)] if ebn0 else [None]
    if len(levels) > 1 and not pattern:
        raise click.UsageError("several levels of --ebn0 need --pattern N, with N above 0")
    if len(levels) * (pattern or 0) > 10**9:
        raise click.UsageError("--pattern and --ebn0 may ask for 1e9 frames in all")
    return levels


def take_radio_options(given: dict[str, Any], path: str, transmits: bool) -> RadioOptions:
    """Removes a radio's options from `given`, and checks that they suit `path`."""
    taken = RadioOptions(*(given.pop(name) for name in RadioOptions._fields))
    if not is_radio(path):
        for name, value in taken._asdict().items():
            if value is not None:
                raise click.UsageError(f"--{name} needs a radio, as in soapy:driver=hackrf")
    elif transmits and None in (taken.frequency, taken.gain):
        raise click.UsageError(f"a radio needs --frequency and --gain. {LICENCE_WARNING}")
    elif taken.frequency is None:
        raise click.UsageError("a radio needs --frequency, as in 2140e6")
    elif given["form"] is not None:
        raise click.UsageError("--format does not apply to a radio")
    return taken
