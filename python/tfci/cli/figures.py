# SPDX-License-Identifier: GPL-3.0-or-later
"""The figures command."""

import io
import os

import click

from ..figures import SECTIONS
from ..figures.page import page
from ..figures.report import Bench, Claim
from ..files.writing import whole_file
from ..messages import note, progress
from ..tfci_python import version
from . import options
from .output import table


@click.command()
@click.option(
    "-o",
    "--out",
    metavar="DIR",
    default="figures",
    help="The folder for index.html and the pictures.",
)
@click.option(
    "--errors",
    type=click.IntRange(20, 10**6),
    default=1000,
    help="Stop a point at this many errors, or at 10000 times as many words.",
)
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), default=1)
@click.option("--threads", type=click.IntRange(0, 1024), default=0, help="0 is every core.")
@options.json_option
def figures(out: str, errors: int, seed: int, threads: int, as_json: bool) -> None:
    """Redraw the five proposals' results, and check each claim."""
    os.makedirs(out, exist_ok=True)
    index = os.path.join(out, "index.html")
    sections = []
    with whole_file(index) as file, table("-", ",".join(Claim._fields), as_json) as rows:
        with progress(unit=" points") as bar:
            bench = Bench(errors, seed, threads, bar.update)
            for build in SECTIONS:
                sections.append(build(bench))
                for claim in sections[-1].claims:
                    rows.row(*claim)
        for picture in (picture for section in sections for picture in section.pictures):
            image = io.BytesIO()
            picture.figure.savefig(image, format="png", dpi=100)
            with whole_file(os.path.join(out, picture.name + ".png")) as png:
                png.write(image.getvalue())
        made_by = (
            f"gr_tfci {version} measured every value with its own encoder and decoder, from the"
            f" seed {seed}."
        )
        file.write(page(sections, f"{made_by} {bench.stopping_rule()}").encode())
    note(f"Wrote {index}")
