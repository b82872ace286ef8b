# SPDX-License-Identifier: GPL-3.0-or-later
"""The receive command."""

import itertools
from typing import Any, Iterable, Optional

import click

from ..iq.recording import open_recording
from ..link import Link
from ..messages import note
from ..receiving.frame_decoder import FrameDecoder
from ..receiving.link_curve import draw_link_curve
from ..receiving.link_test import LinkTest, least_pattern_frames
from ..receiving.reception import Frame, Reception
from ..receiving.tuning import Tuning
from ..word import Word
from . import options
from .air_options import input_options, noise_levels, pattern_options, take_radio_options
from .code_options import word_options
from .link_options import link_options, sent_word, take_link
from .output import Table, table
from .plot_file import plot_file
from .receive_blocks import COLUMNS, BlockWriter
from .transport_options import (
    Transport,
    refuse_given,
    take_transport,
    take_transport_link,
    transport_options,
)

_LINK_TEST_COLUMNS = "ebn0_db,frames,right,wrong,lost,wer,low,high"


def _write_frames(
    rows: Table,
    frames: Iterable[Frame],
    decoder: FrameDecoder,
    has_gap: bool,
    error_hz: Optional[float],
) -> tuple[int, int]:
    """Writes a row for each frame, and returns the counts of all frames and of valid ones.

    With `error_hz`, the radio's known tuning error, the rows have the columns of --details.
    """
    count = valid = 0
    for frame in frames:
        values, confidences, validities = decoder.read(frame)
        row: list[float] = [frame.cell, frame.number, frame.sample, *values]
        row += [*(round(confidence, 4) for confidence in confidences), *map(int, validities)]
        if error_hz is not None:
            row += [round(frame.snr_db, 1), round(frame.carrier_offset_hz - error_hz)]
        if has_gap:
            row.append(1 if frame.gap else 0)
        rows.row(*row)
        count += 1
        if all(validities):
            valid += 1
    return count, valid


def _check_options(link: Link, given: dict[str, Any]) -> None:
    if link.name == "uplink" and link.scrambling_code is None:
        raise click.UsageError("--link uplink needs --scrambling-code")
    for name, needed in (("ebn0", "pattern"), ("plot", "ebn0")):
        if given[name] is not None and given[needed] is None:
            raise click.UsageError(f"--{name} needs --{needed}")
    if given["symbols"] and given["dch_bits"]:
        raise click.UsageError("--symbols cannot be used with --dch-bits")
    for name in ("details", "allowed"):
        if given[name] and given["pattern"] is not None:
            raise click.UsageError(f"--{name} cannot be used with --pattern")


def _withheld(reception: Reception) -> str:
    withheld = reception.status.get("withheld")
    return f", {withheld} more withheld" if withheld else ""


def _receive_blocks(
    transport: Transport,
    word: Word,
    frames: Optional[int],
    has_pattern: bool,
    out: str,
    as_json: bool,
    given: dict[str, Any],
) -> None:
    refuse_given(
        ("details", "ebn0", "plot", "allowed", "false_alarm"), "cannot be used with --transport"
    )
    link = take_transport_link(given, transport, word, -1)
    radio = take_radio_options(given, given["path"], False)
    _check_options(link, click.get_current_context().params)
    tuning = Tuning(given.pop("freq_offset"), given.pop("ppm"))
    writer = BlockWriter(transport, has_pattern, as_json)
    settings = (
        "--transport and --slot-format"
        if link.name == "uplink"
        else "--transport, --channel, --sf, --ovsf, --offset and --slot-format"
    )
    try:
        with open_recording(**given, radio_options=radio, band=link.band) as recording, table(
            out, COLUMNS, as_json, recording.files, open_ended=True
        ) as rows:
            reception = Reception(recording, link, tuning, word.resized(link.frame_bits).code)
            writer.write(rows, reception, frames)
            if not writer.frames:
                raise reception.no_frames()
    except KeyboardInterrupt:
        if writer.frames:
            writer.conclude(settings)
        raise
    note(f"{writer.frames} frames{_withheld(reception)}; {writer.summary}")
    writer.conclude(settings + (", and --prune" if link.gap else ""))
    if link.gap and writer.has_some_failures:
        note("If the blocks fail only where there is a gap, check --prune.")


@click.command()
@link_options
@transport_options
@input_options
@click.option("--frames", type=click.IntRange(1, 2**62), help="Stop after this many.")
@click.option("--details", is_flag=True, help="Add the columns snr_db and carrier_offset_hz.")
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
    if transport := take_transport(given, given["channel"], given["sf"]):
        return _receive_blocks(transport, word, frames, pattern is not None, out, as_json, given)
    link, radio = take_link(given, word, -1), take_radio_options(given, given["path"], False)
    _check_options(link, click.get_current_context().params)
    tuning, levels = Tuning(given.pop("freq_offset"), given.pop("ppm")), noise_levels(pattern, ebn0)
    decoder = FrameDecoder(sent_word(link, word), link, allowed, false_alarm, symbols)
    if pattern is None:
        columns = f"cell,frame,sample,{word.decoded_columns}"
        if details:
            columns += ",snr_db,carrier_offset_hz"
        if link.gap:
            columns += ",compressed"
    else:
        columns = _LINK_TEST_COLUMNS

    interruption, valid = None, None
    with plot_file(plot) as figure, open_recording(
        **given, radio_options=radio, band=link.band
    ) as recording, table(out, columns, as_json, recording.files, open_ended=True) as rows:
        reception = Reception(recording, link, tuning, decoder.word.code)
        if pattern is None:
            error_hz = tuning.oscillator_hz(recording) if details else None
            with reception.frames() as received:
                wanted = itertools.islice(received, frames)
                count, valid = _write_frames(rows, wanted, decoder, bool(link.gap), error_hz)
        else:
            test = LinkTest(decoder, pattern, levels, rows.row)
            interruption, count = test.run(reception, frames), test.received
            if count and not test.has_found_pattern:
                raise ValueError(
                    f"{recording.name}: the pattern is not in its {count} frames. It takes"
                    f" {least_pattern_frames(word.code.k)} right ones in a row; check"
                    f" {link.settings_to_check}."
                )
            if count and figure is not None:
                title = f"{link.title}, {word.code.k} bits in {link.frame_bits}"
                draw_link_curve(figure, test, title)
        if not count:
            raise reception.no_frames()
    note(f"{count} frames" + ("" if valid is None else f", {valid} valid") + _withheld(reception))
    if valid == 0:
        note(
            f"The pilot was found, but no TFCI. The channel may be silent; check"
            f" {link.settings_to_check}."
        )
    if interruption:
        raise interruption
