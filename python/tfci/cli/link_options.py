# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that describe a link, and the link that they make."""

from typing import Any, Optional

import click

from .. import tfci_python as tfci
from ..link import FddLink, Link, TddLink
from ..word import Word
from . import options
from .code_options import head_and_steps
from .options import is_given

_SLOTS, _MOST_GAP_SLOTS = 15, 7
_GAP_LENGTHS = (3, 4, 5, 7, 10, 14)  # TS 25.212 4.4.3
_TDD_OPTIONS = ("timeslot", "midamble", "midambles", "ss_tpc_symbols")
_OPTIONS_OF_LINK = {
    "uplink": ("dpdch_sf", "slot_format", "gap"),
    "downlink": ("channel", "sf", "ovsf", "offset", "level", "slot_format", "gap"),
    "tdd": ("sf", "ovsf", "level", "symbols", *_TDD_OPTIONS),
}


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


def _refuse_other_links_options(name: str) -> None:
    for names in _OPTIONS_OF_LINK.values():
        for option in names:
            if is_given(option) and option not in _OPTIONS_OF_LINK[name]:
                links = " or ".join(link for link, own in _OPTIONS_OF_LINK.items() if option in own)
                raise click.UsageError(f"--{option.replace('_', '-')} needs --link {links}")


def _or_usual(given: Optional[int], usual: int) -> int:
    return usual if given is None else given


def take_link(given: dict[str, Any], word: Word, usual_offset: int) -> Link:
    """Makes the link from its options, which it removes from `given`.

    It refuses an option that belongs to another kind of link.
    """
    name, number, sf, ovsf = (given.pop(key) for key in ("link", "scrambling_code", "sf", "ovsf"))
    kind, offset, form, gap = (
        given.pop(key) for key in ("channel", "offset", "slot_format", "gap")
    )
    burst = {key: given.pop(key) for key in _TDD_OPTIONS}
    _refuse_other_links_options(name)
    if name == "tdd":
        place = tfci.tdd_channel(sf=_or_usual(sf, 16), ovsf=_or_usual(ovsf, 0), **burst)
        return TddLink(number, place, word.code)
    if gap and (kind == "s-ccpch" or sf == 512):
        raise click.UsageError("--gap needs the uplink, or a DPCH with an --sf up to 256")
    channel = tfci.downlink_channel(
        kind or ("dpch" if sf == 512 or gap else "s-ccpch"),
        _or_usual(sf, 64),
        _or_usual(ovsf, 1),
        _or_usual(offset, usual_offset),
    )
    usual_format = 0 if name == "uplink" else -1  # -1 asks for the first that suits.
    return FddLink(name, number, channel, _or_usual(form, usual_format), gap or ())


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
