# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that transmit, cells and receive share."""

from typing import Any, NamedTuple, Optional

import click
from click.core import ParameterSource

from .. import tfci_python as tfci
from . import options
from .code_options import head_and_steps
from .output import warn
from .word import Word

WORD_BITS = 32
_SLOTS, _MOST_GAP_SLOTS = 15, 7
_GAP_LENGTHS = (3, 4, 5, 7, 10, 14)  # TS 25.212 4.4.3
_STANDARD_CUT = 2  # A frame of 30 bits costs the standard's code this much distance.
_ONE_LINK_ONLY = {
    "uplink": ("dpdch_sf",),
    "downlink": ("channel", "sf", "ovsf", "offset", "level"),
}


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
    click.option("--link", type=click.Choice(["uplink", "downlink"]), default="downlink"),
    click.option(
        "--scrambling-code",
        type=options.Integer(),
        help="The uplink's long code, or the downlink's primary code from 0 to 511.",
    ),
    click.option(
        "--channel",
        type=click.Choice(["s-ccpch", "dpch"], case_sensitive=False),
        help="The downlink channel.  [default: s-ccpch; dpch at --sf 512 or with --gap]",
    ),
    click.option("--sf", type=options.Integer(), default=64, help="Its spreading factor."),
    click.option("--ovsf", type=options.Integer(), default=1, help="Its channelisation code."),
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


def is_given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) == ParameterSource.COMMANDLINE


def noise_levels(pattern: Optional[int], ebn0: Optional[list[float]]) -> list[Optional[float]]:
    """In the order in which they are sent: the highest first, so that the receiver finds lock."""
    levels: list[Optional[float]] = [*sorted(set(ebn0), reverse=True)] if ebn0 else [None]
    if len(levels) > 1 and not pattern:
        raise click.UsageError("several levels of --ebn0 need --pattern N, with N above 0")
    if len(levels) * (pattern or 0) > 10**9:
        raise click.UsageError("--pattern and --ebn0 may ask for 1e9 frames in all")
    return levels


class Link(NamedTuple):
    """What the link options say."""

    name: str
    scrambling_code: Optional[int]
    channel: tfci.downlink_channel
    slot_format: int
    gap: tuple[int, ...]

    @classmethod
    def take(cls, given: dict[str, Any], usual_offset: int) -> "Link":
        """Removes these options from the others, and refuses those of the other link."""
        name, gap, slot_format = given.pop("link"), given.pop("gap"), given.pop("slot_format")
        other = "uplink" if name == "downlink" else "downlink"
        for option in filter(is_given, _ONE_LINK_ONLY[other]):
            raise click.UsageError(f"--{option.replace('_', '-')} needs --link {other}")
        kind, sf, ovsf, offset = (given.pop(key) for key in ("channel", "sf", "ovsf", "offset"))
        if gap and (kind == "s-ccpch" or sf == 512):
            raise click.UsageError("--gap needs the uplink, or a DPCH with an --sf up to 256")
        channel = tfci.downlink_channel(
            kind or ("dpch" if sf == 512 or gap else "s-ccpch"),
            sf,
            ovsf,
            usual_offset if offset is None else offset,
        )
        if slot_format is None:
            slot_format = 0 if name == "uplink" else -1
        return cls(name, given.pop("scrambling_code"), channel, slot_format, gap or ())

    @property
    def frame_bits(self) -> int:
        return 30 if self.name == "uplink" else self.channel.frame_bits()

    def sent_word(self, word: Word) -> Word:
        """At a frame's length; or with a gap, at the 32 bits that the frame mapper takes."""
        _check_length(self.frame_bits)
        sent = word.resized(WORD_BITS if self.gap else self.frame_bits)
        whole, cut = word.code.min_distance, sent.resized(self.frame_bits).code.min_distance
        if cut < whole - _STANDARD_CUT or cut == 0 < whole:
            kept = min(sent.code.n, self.frame_bits)
            warn(
                f"a frame has room for {kept} of the code's {word.code.n} bits, which cuts its"
                f" distance from {whole} to {cut}" + ", so some values share a word" * (cut == 0)
            )
        return sent


def _check_length(frame_bits: int) -> None:
    given = click.get_current_context().params
    if given["length"] not in (0, frame_bits):
        raise click.UsageError(
            f"--length is {given['length']}, but this frame has {frame_bits} TFCI bits"
        )
    head, steps = head_and_steps(given["parts"])
    if steps and steps[-1].isdecimal():
        whole_bits = tfci.code(":".join(head + steps[:-1])).n
        if int(steps[-1]) not in (0, whole_bits, frame_bits):
            raise click.UsageError(
                f"--code has length {steps[-1]}, but this frame has {frame_bits} TFCI bits"
            )
