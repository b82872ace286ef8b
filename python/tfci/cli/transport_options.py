# SPDX-License-Identifier: GPL-3.0-or-later
"""The options for transport channels, which several commands share."""

from typing import Any, Optional

import click

from . import options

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
        " rmc-144 or rmc-384. To receive, auto takes them from the cell's broadcast.",
    ),
    click.option(
        "--prune",
        type=click.Choice(["top", "bottom", "spread", "none"], case_sensitive=False),
        default="top",
        help="With --transport, where a compressed frame's column is barred.",
    ),
)


def refuse_given(names: tuple[str, ...], rule: str) -> None:
    """Refuses the first of these parameters that is on the command line."""
    for parameter in click.get_current_context().command.params:
        if parameter.name in names and options.is_given(parameter.name):
            raise click.UsageError(f"{parameter.opts[-1]} {rule}")


def take_transport(given: dict[str, Any]) -> tuple[Optional[str], str]:
    """Removes --transport and --prune from `given`. Call it before the link's options are taken."""
    name, prune = given.pop("transport"), given.pop("prune")
    if name is None and given.get("channel") == "p-ccpch":
        name = "bch"
    if name is None:
        refuse_given(("prune",), "needs --transport")
        return None, prune
    refuse_given(
        _CODE_OPTIONS, "cannot be used with --transport, which takes the standard's TFCI code"
    )
    if given["link"] == "tdd":
        raise click.UsageError(
            "--transport needs FDD: transport channels are not built for --link tdd"
        )
    if not given["gap"]:
        refuse_given(("prune",), "needs --gap")
    return name, prune
