# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples and manual commands."""

import sys
from typing import Optional

import click

from .. import installed
from .options import json_option
from .output import table


@click.command()
@click.argument("name", required=False)
@click.argument("arguments", nargs=-1)
@click.option("--run", is_flag=True, help="Run the example, and make no copy.")
@json_option
def examples(name: Optional[str], arguments: tuple[str, ...], run: bool, as_json: bool) -> None:
    """List the examples, or copy or run one.

    With a NAME, it copies that example into the current folder. With --run, ARGUMENTS after -- go
    to the flowgraph.
    """
    if arguments and not run:
        raise click.UsageError("give one name; only --run takes further arguments")
    if name is None:
        if run:
            raise click.UsageError("--run needs the name of an example")
        with table("-", "name,description", as_json) as rows:
            for entry in installed.descriptions().items():
                rows.row(*entry)
    elif run:
        status = installed.run_example(name, arguments)
        raise click.exceptions.Exit(status if status >= 0 else 128 - status)
    else:
        copy = installed.copy_example(name)
        opener = "gnuradio-companion" if copy.suffix == ".grc" else "jupyter notebook"
        click.echo(f"Copied {copy}. Open it with: {opener} {copy}", err=True)


@click.command()
@click.argument("page", default="")
def manual(page: str) -> None:
    """Open the manual, or a PAGE of it such as blocks.

    It prints the page's address, and from a terminal opens that in a browser.
    """
    address = installed.manual_page(page).as_uri()
    click.echo(address)
    if sys.stdout.isatty():
        click.launch(address)
