# SPDX-License-Identifier: GPL-3.0-or-later
"""The options for transport channels, which several commands share."""

import dataclasses
from typing import Any, NamedTuple, Optional

import click

from .. import tfci_python as tfci
from ..files.transport_formats import read_transport_formats
from ..link import FddLink
from ..word import Word
from . import options
from .link_options import take_link

_CODE_OPTIONS = (
    "parts",
    "texts",
    "dch_bits",
    "bits",
    "length",
    "mother",
    "positions",
    "masks",
    "ones",
)

transport_options = options.together(
    click.option(
        "--transport",
        metavar="NAME|FILE",
        help="Carry transport blocks, in the formats of a JSON file, or of bch, rmc-12.2, rmc-64,"
        " rmc-144 or rmc-384.",
    ),
    click.option(
        "--prune",
        type=click.Choice(["top", "bottom", "spread", "none"], case_sensitive=False),
        default="top",
        help="With --transport, where a compressed frame's column is barred.",
    ),
)


class Transport(NamedTuple):
    formats: tfci.transport_formats
    link: tfci.transport_link  # With its defaults filled in.


def refuse_given(names: tuple[str, ...], rule: str) -> None:
    """Refuses the first of these parameters that is on the command line."""
    for parameter in click.get_current_context().command.params:
        if parameter.name in names and options.is_given(parameter.name):
            raise click.UsageError(f"{parameter.opts[-1]} {rule}")


def take_transport(
    given: dict[str, Any], channel: Optional[str], sf: Optional[int], gap_every: int = 10**9
) -> Optional[Transport]:
    """Reads the formats, and removes their own options from `given`."""
    name, prune = given.pop("transport"), given.pop("prune")
    if name is None:
        refuse_given(("prune",), "needs --transport")
        return None
    refuse_given(
        _CODE_OPTIONS, "cannot be used with --transport, which takes the standard's TFCI code"
    )
    if given["link"] == "tdd":
        raise click.UsageError(
            "--transport needs FDD: transport channels are not built for --link tdd"
        )
    if not given["gap"]:
        refuse_given(("prune",), "needs --gap")
    formats = read_transport_formats(name)
    slot_format = -1 if given["slot_format"] is None else given["slot_format"]
    channel = channel or ("dpch" if given["gap"] else "")
    link = formats.complete(
        tfci.transport_link(given["link"], channel, sf or 0, slot_format, prune)
    )
    tfci.transport_sender(formats, link, given["gap"], gap_every)  # It checks the fit.
    return Transport(formats, link)


def take_transport_link(
    given: dict[str, Any], transport: Transport, word: Word, usual_offset: int
) -> FddLink:
    """As take_link(), with the defaults that the formats give."""
    physical = transport.link
    is_broadcast = physical.link == "downlink" and physical.channel == "p-ccpch"
    if is_broadcast:
        refuse_given(("sf", "ovsf", "offset", "slot_format"), "cannot be used with the P-CCPCH")
        given.update(channel="all", sf=256, offset=0)
    elif physical.link == "downlink":
        given.update(channel=physical.channel, sf=physical.sf, slot_format=physical.slot_format)
    link = take_link(given, word, usual_offset)
    assert isinstance(link, FddLink)
    dpdch_sf = physical.sf if physical.link == "uplink" else 0
    return dataclasses.replace(
        link,
        has_data=not is_broadcast,
        dpdch_sf=dpdch_sf,
        control_gain=transport.formats.control_gain,
    )
