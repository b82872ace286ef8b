# SPDX-License-Identifier: GPL-3.0-or-later
"""The receive command."""

import contextlib
import functools
from dataclasses import dataclass
from typing import Any, ContextManager, Optional

import click

from ..files.block_table import as_cell
from ..iq.recording import Recording, open_recording
from ..link import Link, LinkOptions
from ..messages import note
from ..radio import FDD, TDD
from ..receiving import block_reception
from ..receiving.block_reception import BlockReception, Opener, with_formats
from ..receiving.frame_decoder import FrameDecoder
from ..receiving.link_curve import draw_link_curve
from ..receiving.link_test import LinkTest, least_pattern_frames
from ..receiving.reasons import missing_frames, reasons_in
from ..receiving.reception import Reception
from ..receiving.tfci_reception import Decoding, TfciReception, frame_columns, frame_row
from ..receiving.tuning import Tuning
from ..word import Word
from . import options
from .air_options import input_options, noise_levels, pattern_options, take_radio_options
from .code_options import word_options
from .link_options import link_options, sent_word, take_link_options
from .output import Table, table
from .plot_file import plot_file
from .transport_options import refuse_given, take_transport, transport_options

_LINK_TEST_COLUMNS = "ebn0_db,frames,right,wrong,lost,wer,low,high"


def _check_options(link: LinkOptions, given: dict[str, Any]) -> None:
    if link.link == "uplink" and link.scrambling_code is None:
        raise click.UsageError("--link uplink needs --scrambling-code")
    for name, needed in (("ebn0", "pattern"), ("plot", "ebn0")):
        if given[name] is not None and given[needed] is None:
            raise click.UsageError(f"--{name} needs --{needed}")
    if given["symbols"] and given["dch_bits"]:
        raise click.UsageError("--symbols cannot be used with --dch-bits")
    for name in ("details", "allowed"):
        if given[name] and given["pattern"] is not None:
            raise click.UsageError(f"--{name} cannot be used with --pattern")


@dataclass
class _Job:
    """What every kind of reception is given."""

    opener: Opener
    settings: LinkOptions
    tuning: Tuning
    most_frames: Optional[int]
    out: str
    as_json: bool

    def table(self, columns: str, recording: Recording) -> ContextManager[Table]:
        return table(self.out, columns, self.as_json, recording.files, open_ended=True)


def _summarise(
    job: _Job, frames: int, reception: Reception, counts: str = "", more: str = ""
) -> None:
    missing = missing_frames(reception.status)
    if missing and frames == job.most_frames:
        missing = "; the receiver read further, and counted" + missing[1:].replace(" of them", "")
    note(f"{frames} frames{counts}{missing}{more}")
    if reasons := reasons_in(reception.status):
        note(f"Not passed on: {reasons}")


def _receive_frames(job: _Job, link: Link, decoding: Decoding, has_details: bool) -> None:
    has_gap = bool(link.gap)
    with job.opener() as recording, job.table(
        frame_columns(decoding.word, has_details, has_gap), recording
    ) as rows:
        run = TfciReception(recording, link, job.tuning, decoding, job.settings.names_no_channel)
        error_hz = job.tuning.oscillator_hz(recording) if has_details else None
        with contextlib.closing(run.readings(job.most_frames)) as readings:
            for frame, reading in readings:
                rows.row(*frame_row(frame, reading, error_hz, has_gap))
    _summarise(job, run.count, run.reception, f", {run.valid} valid")
    if run.valid == 0 and not run.has_warned:
        note(
            f"The pilot was found, but no TFCI. The channel may be silent; check"
            f" {link.settings_to_check}."
        )


def _test_link(
    job: _Job,
    link: Link,
    decoding: Decoding,
    pattern: int,
    levels: list[Optional[float]],
    plot: Optional[str],
) -> None:
    word, _, false_alarm, from_symbols, keeps_doubtful = decoding
    decoder = FrameDecoder(word, link, None, false_alarm, from_symbols)
    with plot_file(plot) as figure, job.opener() as recording, job.table(
        _LINK_TEST_COLUMNS, recording
    ) as rows:
        reception = Reception(recording, link, job.tuning, decoder.word.code, keeps_doubtful)
        test = LinkTest(decoder, pattern, levels, rows.row)
        interruption = test.run(reception, job.most_frames)
        if not test.received:
            raise reception.no_frames()
        if not test.has_found_pattern:
            raise ValueError(
                f"{recording.name}: the pattern is not in its {test.received} frames. It takes"
                f" {least_pattern_frames(word.code.k)} right ones in a row; check"
                f" {link.settings_to_check}."
            )
        if figure is not None:
            draw_link_curve(figure, test, f"{link.title}, {word.code.k} bits in {link.frame_bits}")
    _summarise(job, test.received, reception)
    if interruption:
        raise interruption


def _receive_blocks(
    job: _Job, name: str, prune: str, keeps_doubtful: bool, has_pattern: bool
) -> None:
    with with_formats(job.opener, name, job.settings, job.tuning, prune) as (
        recording,
        transport,
        settings,
    ):
        run = BlockReception(
            recording, transport, settings, job.tuning, keeps_doubtful, has_pattern
        )
        try:
            with job.table(block_reception.COLUMNS, recording) as rows, contextlib.closing(
                run.rows(job.most_frames)
            ) as blocks:
                for cell, frame, value, channel, *rest in blocks:
                    rows.row(
                        cell, frame, value, channel if job.as_json else as_cell(channel), *rest
                    )
        except KeyboardInterrupt:
            if run.frames:
                run.conclude()
            raise
    _summarise(job, run.frames, run.reception, more=f"; {run.summary}")
    run.conclude()


@click.command()
@link_options
@transport_options
@input_options
@click.option("--frames", type=click.IntRange(1, 2**62), help="Stop after this many.")
@click.option("--details", is_flag=True, help="Add the columns snr_db and carrier_offset_hz.")
@click.option(
    "--keep-doubtful", is_flag=True, help="Withhold no frame, though its value may be wrong."
)
@pattern_options
@click.option("--plot", metavar="FILE", help="Draw the link test's curve as PNG, SVG or PDF.")
@options.symbols_option
@options.allowed_option
@options.false_alarm_option
@options.table_options
@word_options
def receive(
    word: Word,
    frames: Optional[int],
    details: bool,
    keep_doubtful: bool,
    pattern: Optional[int],
    ebn0: Optional[list[float]],
    plot: Optional[str],
    symbols: bool,
    allowed: Optional[list[int]],
    false_alarm: Optional[float],
    out: str,
    as_json: bool,
    **given: Any,
) -> None:
    """Read TFCIs or blocks from a RECORDING: a file, -, a ZeroMQ address or soapy:driver=NAME."""
    (name, prune), settings = take_transport(given), take_link_options(given)
    radio = take_radio_options(given, given["path"], False)
    if name:
        refuse_given(
            ("details", "ebn0", "plot", "allowed", "false_alarm"), "cannot be used with --transport"
        )
    _check_options(settings, click.get_current_context().params)
    tuning, levels = Tuning(given.pop("freq_offset"), given.pop("ppm")), noise_levels(pattern, ebn0)
    band = TDD if settings.link == "tdd" else FDD
    opener = functools.partial(open_recording, **given, radio_options=radio, band=band)
    job = _Job(opener, settings, tuning, frames, out, as_json)
    if name:
        return _receive_blocks(job, name, prune, keep_doubtful, pattern is not None)
    link = settings.make(word, -1)
    decoding = Decoding(sent_word(link, word), allowed, false_alarm, symbols, keep_doubtful)
    FrameDecoder(
        decoding.word, link, allowed, false_alarm, symbols
    )  # It refuses before a radio is opened.
    if pattern is None:
        return _receive_frames(job, link, decoding, details)
    _test_link(job, link, decoding, pattern, levels, plot)
