# SPDX-License-Identifier: GPL-3.0-or-later
"""The figures command."""

import io
import os

import click

from ..figures import SECTIONS
from ..figures.page import page
from ..figures.report import Bench, Claim
from ..tfci_python import version
from . import options
from .output import note, progress, table, whole_file


@click.command()
@click.option(
    "-o",
    "--out",
    metavar="DIR",
    default="figures",
    help="The folder for index.html and the pictures.",
)
@click.option(
    "--errors", type=click.IntRange(20, 10**6), default=1000, help="Word errors a point."
)
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), default=1)
@click.option("--threads", type=click.IntRange(0, 1024), default=0, help="0 is every core.")
@options.json_option
def figures(out: str, errors: int, seed: int, threads: int, as_json: bool) -> None:
    """Redraw the five proposals' results, and check each claim."""
    os.makedirs(out, exist_ok=True)
    index = os.path.join(out, "index.html")
    sections, images = [], {}
    with whole_file(index) as file, table("-", ",".join(Claim._fields), as_json) as rows:
        with progress(unit=" points") as bar:
            for build in SECTIONS:
                sections.append(build(Bench(errors, seed, threads, bar.update)))
                for claim in sections[-1].claims:
                    rows.row(*claim)
        for picture in (picture for section in sections for picture in section.pictures):
            image = io.BytesIO()
            picture.figure.savefig(image, format="png", dpi=100)
            images[picture.name] = image.getvalue()
            with whole_file(os.path.join(out, picture.name + ".png")) as png:
                png.write(image.getvalue())
        made_by = f"Made by gr_tfci {version}, with seed {seed} and {errors} errors a point."
        file.write(page(sections, images, made_by).encode())
    note(f"Wrote {index}")
