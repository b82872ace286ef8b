# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulate command."""

import contextlib
from typing import Any, Callable, Iterator, NamedTuple, Optional, Union

import click
import numpy as np

from .. import tfci_python as tfci
from ..files.block_table import as_cell
from ..messages import progress, warn
from ..plots import code_label, draw_curve, draw_wer_axes
from ..simulation import PAIRS, Code, read_code, union_bound
from . import options
from .code_options import (
    NAMES,
    TEXT_HELP,
    CodeText,
    Shape,
    dch_bits_option,
    shape_options,
    split_word,
)
from .output import Table, table
from .plot_file import plot_file
from .simulate_blocks import BlockStudy, block_options, take_block_study

_COLUMNS = "ebn0_db,words,errors,wer,low,high"


def _codes_of(texts: tuple[list[str], ...], shape: Shape) -> list[Code]:
    codes: list[Code] = []
    for parts in texts:
        if parts[0] not in PAIRS:
            codes.append(shape.build(parts))
        elif shape.mother or shape.positions or shape.masks:
            raise click.UsageError(f"--code {parts[0]} takes no --mother, --positions or --mask")
        else:
            codes.append(read_code(shape.text(parts)))
        for sentence in shape.overruled(parts):
            warn(f"{sentence}, which is used")
    return codes


def _label(code: Code, codes: list[Code]) -> str:
    """A code's name and sizes, or its shortened text if another of `codes` has the same ones."""
    if [code_label(other) for other in codes].count(code_label(code)) == 1:
        return code_label(code)
    text = str(code)
    return text if len(text) <= 50 else f"{codes.index(code) + 1}. {text[:30]}...{text[-15:]}"


class _Subject(NamedTuple):
    """What is simulated for one curve."""

    simulated: Union[Code, tfci.split_field]
    label: str
    cell: str  # What the column code or field says, if there are several subjects.
    # For the union bound: its own code, and its share of the word's bits and energy.
    code: Code
    bits: int
    share: float = 1
    is_hard: bool = False


def _subjects(
    texts: tuple[list[str], ...], shape: Shape, dch_bits: Optional[int]
) -> list[_Subject]:
    if dch_bits is None:
        codes = _codes_of(texts, shape)
        return [_Subject(code, _label(code, codes), str(code), code, code.k) for code in codes]
    if len(texts) > 1:
        raise click.UsageError("--dch-bits takes only one --code")
    word = split_word(texts[0], shape, dch_bits)
    return [
        _Subject(
            tfci.split_field(dch_bits, name, word.is_draft, shape.length),
            f"{name.upper()} ({code.n},{code.k})",
            name,
            code,
            word.code.k,
            code.n / word.code.n,
        )
        for name, (code, _) in zip(word.fields, word.field_codes())
    ]


def _with_decisions(subjects: list[_Subject], kinds: list[bool]) -> list[_Subject]:
    """Copies each subject for each of `kinds`: True for hard decisions, and False for soft."""
    endings = {False: ", soft", True: ", hard"} if len(kinds) > 1 else {}
    return [
        subject._replace(is_hard=is_hard, label=subject.label + endings.get(is_hard, ""))
        for subject in subjects
        for is_hard in kinds
    ]


@contextlib.contextmanager
def _progress_of(
    title: str, ebn0: float, run: dict[str, int]
) -> Iterator[Callable[[int, int], None]]:
    form = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    with progress(total=1.0, desc=f"{title} at {ebn0:g} dB", bar_format=form) as bar:

        def report(words: int, errors: int) -> None:
            bar.set_postfix_str(f"{errors} errors in {words:.3g} words", refresh=False)
            bar.update(min(1, max(words / run["words"], errors / run["errors"])) - bar.n)

        yield report


def _write(rows: Table, point: tfci.simulation_point, *more: str) -> None:
    rates = [float(f"{rate:.5g}") for rate in (point.wer, point.low, point.high)]
    rows.row(point.ebn0_db, point.words, point.errors, *rates, *more)


def _draw(
    figure: Any,
    curves: list[tuple[_Subject, list[tfci.simulation_point]]],
    settings: dict[str, Any],
) -> None:
    axes = figure.subplots()
    bounded = (
        settings["channel"] == "awgn" and settings["modulation"] != "8psk" and not settings["hard"]
    )
    for subject, points in curves:
        colour = draw_curve(axes, points, subject.label)
        if bounded and points and not subject.is_hard:
            ebn0 = np.linspace(min(points).ebn0_db, max(points).ebn0_db)
            bound = union_bound(
                subject.code, ebn0, (settings["eb_bits"] or subject.bits) * subject.share
            )
            lowest = min(point.wer or point.high for point in points) / 10
            axes.plot(ebn0, np.where((lowest < bound) & (bound < 1), bound, np.nan), ":", c=colour)
    if bounded:
        axes.plot([], [], ":", color="grey", label="union bound")
    if len({subject.is_hard for subject, _ in curves}) > 1:
        decisions = "hard and soft"
    elif settings["symbols"]:
        decisions = "from symbols"
    else:
        decisions = "hard" if settings["hard"] else "soft"
    title = [settings["modulation"].upper(), decisions]
    if settings["channel"] == "rayleigh":
        title += [f"{settings['paths']}-path Rayleigh", f"{settings['speed_kmh']:g} km/h"]
        if settings["power_control"]:
            title.append("power control")
    else:
        title.append("AWGN")
    draw_wer_axes(axes, ", ".join(title))


def _simulate_blocks(
    study: BlockStudy,
    ebn0: list[float],
    run: dict[str, int],
    plot: Optional[str],
    out: str,
    as_json: bool,
) -> None:
    interruption = None
    with plot_file(plot) as figure:
        try:
            with table(out, _COLUMNS + ",channel", as_json, open_ended=True) as rows:
                for level in ebn0:
                    with _progress_of(study.title, level, run) as report:
                        points = study.measure(level, run, report)
                    for name, point in points:
                        _write(rows, point, name if as_json else as_cell(name))
        except KeyboardInterrupt as error:
            if not study.has_points:
                raise
            interruption = error
        if figure is not None:
            study.draw(figure.subplots())
    if interruption:
        raise interruption


@click.command()
@click.option(
    "--code",
    "texts",
    type=CodeText([*NAMES, *PAIRS]),
    multiple=True,
    default=["fdd"],
    help=TEXT_HELP + " NAME may be pair or pair-alternating. Repeat it to compare codes.",
)
@dch_bits_option
@shape_options
@options.allowed_option
@click.option(
    "--ebn0", type=options.Decibels(), default="0:5:0.5", help="In dB: first:last:step, or a list."
)
@click.option(
    "--eb-bits", type=float, default=0, help="A word's energy in Eb; 0 is its information bits."
)
@click.option(
    "--modulation",
    type=click.Choice(["bpsk", "qpsk", "8psk"], case_sensitive=False),
    default="bpsk",
)
@click.option("--hard/--soft", default=False, help="Whether only each bit's sign is decoded.")
@click.option("--hard-and-soft", is_flag=True, help="Measure both, with the column decisions.")
@options.symbols_option
@click.option(
    "--channel", type=click.Choice(["awgn", "rayleigh"], case_sensitive=False), default="awgn"
)
@click.option("--paths", type=options.Integer(), default=1, help="Equal Rayleigh paths.")
@click.option("--speed", "speed_kmh", type=float, default=30, help="In km/h.")
@click.option("--carrier", "carrier_hz", type=float, default="2e9", help="In Hz.")
@click.option("--power-control", is_flag=True, help="1 dB a slot, one slot late, 4 % wrong.")
@click.option(
    "--timing",
    type=click.Choice(["fdd", "tdd"]),
    default="fdd",
    help="15 slots in 10 ms, or two halves 5 ms apart.",
)
@block_options
@click.option(
    "--errors", type=options.Count(), default=200, help="Stop a point at this many errors."
)
@click.option(
    "--words",
    type=options.Count(),
    default="1e8",
    help="Or at this many words; with --transport, at 1e5 blocks.",
)
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), default=1, show_default=True)
@click.option("--threads", type=click.IntRange(0, 1024), default=0, help="0 is every core.")
@click.option("--plot", metavar="FILE", help="Draw the curves as PNG, SVG or PDF.")
@options.table_options
def simulate(
    texts: tuple[list[str], ...],
    dch_bits: Optional[int],
    ebn0: list[float],
    hard_and_soft: bool,
    plot: Optional[str],
    out: str,
    as_json: bool,
    **settings: Any,
) -> None:
    """Measure word or block error rates. Ctrl-C keeps the finished rows."""
    run = {key: settings.pop(key) for key in ("errors", "words", "seed", "threads")}
    fading = settings["speed_kmh"], settings["carrier_hz"], settings["timing"]
    if settings["channel"] == "awgn" and fading != (30, 2e9, "fdd"):
        warn("--speed, --carrier and --timing do nothing without --channel rayleigh")
    if study := take_block_study(settings, run):
        return _simulate_blocks(study, ebn0, run, plot, out, as_json)
    subjects = _subjects(texts, Shape.take(settings), dch_bits)
    several = len(subjects) > 1
    if hard_and_soft and options.is_given("hard"):
        raise click.UsageError("--hard-and-soft takes neither --hard nor --soft")
    subjects = _with_decisions(subjects, [False, True] if hard_and_soft else [settings["hard"]])
    channel = {key: value for key, value in settings.items() if key != "hard"}
    links = [tfci.simulator(one.simulated, hard=one.is_hard, **channel) for one in subjects]

    curves: list[tuple[_Subject, list[tfci.simulation_point]]] = []
    interrupted = False
    columns = _COLUMNS
    if several:
        columns += ",field" if dch_bits else ",code"
    if hard_and_soft:
        columns += ",decisions"
    with plot_file(plot) as figure:
        try:
            with table(out, columns, as_json, open_ended=True) as rows:
                for subject, link in zip(subjects, links):
                    curves.append((subject, []))
                    last_cells = [subject.cell] if several else []
                    if hard_and_soft:
                        last_cells.append("hard" if subject.is_hard else "soft")
                    for point in ebn0:
                        with _progress_of(subject.label, point, run) as report:
                            measured = link.run(point, progress=report, **run)
                        curves[-1][1].append(measured)
                        _write(rows, measured, *last_cells)
        except KeyboardInterrupt:
            if not any(points for _, points in curves):
                raise
            interrupted = True
        if figure is not None:
            _draw(figure, curves, settings)
    if interrupted:
        raise KeyboardInterrupt
