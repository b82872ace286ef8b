# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that describe a link, and the link that they make."""

from typing import Any

import click

from .. import tfci_python as tfci
from ..link import FddLink, Link, LinkOptions, links_needed_by
from ..word import Word
from . import options
from .code_options import head_and_steps
from .options import is_given

_SLOTS, _MOST_GAP_SLOTS = 15, 7
_GAP_LENGTHS = (3, 4, 5, 7, 10, 14)  # TS 25.212 4.4.4


class Gap(click.ParamType):
    name = "first,slots"

    def convert(self, value: Any, param: Any, ctx: Any) -> tuple[int, int]:
        numbers = [options.Integer().convert(part, param, ctx) for part in value.split(",")]
        if len(numbers) != 2 or not 0 <= numbers[0] < _SLOTS or numbers[1] not in _GAP_LENGTHS:
            self.fail(f"{value!r} is not a first slot from 0 to 14, and 3, 4, 5, 7, 10 or 14 slots")
        first, slots = numbers
        here = min(slots, _SLOTS - first)  # The rest of the gap lies in the next frame.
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
        type=click.Choice(["s-ccpch", "dpch", "p-ccpch"], case_sensitive=False),
        help="The downlink channel; p-ccpch is --transport bch."
        "  [default: s-ccpch; dpch at --sf 512 or with --gap]",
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
        type=Gap(),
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


def take_link_options(given: dict[str, Any]) -> LinkOptions:
    """Removes the link's options from `given`. It refuses one of another kind of link."""
    taken = LinkOptions(*(given.pop(name) for name in LinkOptions._fields))
    for option in click.get_current_context().params:
        if is_given(option) and (links := links_needed_by(option, taken.link)):
            raise click.UsageError(f"--{option.replace('_', '-')} needs --link {links}")
    if taken.gap and (taken.channel in ("s-ccpch", "p-ccpch") or taken.sf == 512):
        raise click.UsageError("--gap needs the uplink, or a DPCH with an --sf up to 256")
    return taken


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


def sent_word(link: Link, word: Word) -> Word:
    """Link.sent_word(), unless the options ask for a length that the frame does not have."""
    if isinstance(link, FddLink):
        _check_length(link.frame_bits)
    return link.sent_word(word)
