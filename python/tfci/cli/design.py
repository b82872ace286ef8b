# SPDX-License-Identifier: GPL-3.0-or-later
"""The design command."""

from typing import Any, Optional

import click

from .. import tfci_python as tfci
from ..messages import note, progress, warn
from ..plots import code_label, draw_union_bounds, draw_weights
from . import options
from .code_options import TEXT_HELP, CodeText, Shape, one_code
from .output import table
from .plot_file import plot_file


def _search(code: tfci.code, **settings: Any) -> tuple[tfci.designed, bool]:
    """Returns the best code found, and whether Ctrl-C has cut the search short."""
    latest: list[tfci.designed] = []
    form = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    with progress(total=1.0, bar_format=form) as bar:

        def report(done: float, best: tfci.designed) -> None:
            latest[:] = [best]
            bar.set_postfix_str(f"distance {best.min_distance}, {best.nearest} nearest", False)
            bar.update(done - bar.n)

        try:
            return tfci.design(code, progress=report, **settings), False
        except KeyboardInterrupt:
            if not latest:
                raise
            return latest[0], True


def _comment(found: tfci.designed, bound: tfci.bound, is_cut_short: bool) -> None:
    is_at_bound = found.min_distance == bound.distance
    if found.exhaustive:
        note("The search was exhaustive: no choice of distinct bits of this mother word is better.")
    elif not is_at_bound:
        note("The search was not exhaustive, so a better code may exist.")
    else:
        note("The search was not exhaustive, but no code of this size has a larger distance.")
    if bound.source == "proposal":
        note("The bound is the optimal one that the proposals give.")
    else:
        doubt = "" if is_at_bound else ", and there may be no code that reaches it"
        note(f"The bound is {bound.source}'s upper bound{doubt}.")
    if len(found.part_distances) > 1:
        listed = ", ".join(map(str, found.part_distances))
        so_far = ", so far" if is_cut_short else ""
        note(f"The parts by themselves have the distances {listed}{so_far}.")
    if found.min_distance == 0:
        warn("some values share a word")


@click.command()
@click.option("--code", "text", type=CodeText(), default="fdd", help=TEXT_HELP)
@click.option(
    "--bits",
    type=options.Integer(),
    help="Information bits.  [default: 10, or the most that the code has]",
)
@click.option(
    "--length",
    type=options.Integer(),
    default=0,
    help="The bits to send; 0 is the code's own length.",
)
@click.option(
    "--subcode", is_flag=True, help="Choose the rows too, from the family's largest code."
)
@click.option(
    "--parts",
    type=click.IntRange(1, 256),
    default=1,
    help="Order the bits so that each of this many equal parts has the most distance by itself.",
)
@click.option("--steps", type=options.Count(), default=200_000, help="The moves of the search.")
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), default=1)
@click.option("--threads", type=click.IntRange(0, 1024), default=0, help="0 is every core.")
@click.option("--plot", metavar="FILE", help="Draw its weights and union bound as PNG, SVG or PDF.")
@options.table_options
def design(
    text: list[str],
    bits: Optional[int],
    length: int,
    plot: Optional[str],
    out: str,
    as_json: bool,
    **settings: Any,
) -> None:
    """Choose which bits of a code to send. Ctrl-C keeps the best so far."""
    shape = Shape(bits, length=0, mother=False, positions=None, masks=(), ones=True)
    named = one_code(text, shape)
    columns = "code,bits,length,min_distance,nearest,bound"
    with plot_file(plot) as figure, table(out, columns, as_json) as rows:
        found, is_cut_short = _search(named, length=length, **settings)
        code = found.code
        bound = tfci.distance_bound(code.n, code.k)
        rows.row(str(code), code.k, code.n, found.min_distance, found.nearest, bound.distance)
        if figure is not None:
            named = named.resized(code.n)
            both = {code_label(named): named, f"designed ({code.n},{code.k})": code}
            figure.set_size_inches(10, 4.5)
            weights, bounds = figure.subplots(1, 2)
            draw_weights(weights, both)
            draw_union_bounds(bounds, both)
    _comment(found, bound, is_cut_short)
    if is_cut_short:
        raise KeyboardInterrupt
