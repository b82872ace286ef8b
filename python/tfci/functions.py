# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands receive, channels and broadcast do, for an array or a path."""

import contextlib
import functools
import json
import math
import os
from typing import Any, ContextManager, Optional, Sequence, Union

import numpy as np

from . import tfci_python as tfci
from .broadcasts import blocks
from .columns import Columns, ragged
from .iq.recording import Recording, array_recording, is_stream, open_recording
from .iq.soapy import is_radio
from .link import LinkOptions, links_needed_by
from .radio import FDD, TDD, Band
from .receiving import block_reception, channel_list
from .receiving.broadcasts import BroadcastPass
from .receiving.tfci_reception import Decoding, TfciReception, frame_columns, frame_row
from .receiving.tuning import Tuning
from .word import Word

_SOCKET_SECONDS = 10


def _opened(
    samples: Any,
    rate: Optional[float],
    form: Optional[str],
    variable: Optional[str],
    band: Band = FDD,
) -> ContextManager[Recording]:
    if isinstance(samples, (str, os.PathLike)):
        if is_radio(os.fspath(samples)):
            raise ValueError(f"{samples} is a radio, which only the gr_tfci commands can tune")
        return open_recording(
            os.fspath(samples), form, rate, False, False, _SOCKET_SECONDS, variable, band=band
        )
    if form or variable:
        raise ValueError("format and variable need a path, and not an array")
    return contextlib.nullcontext(array_recording(samples, rate, band))


def _link_options(link: str, given: dict[str, Any], symbols: bool) -> LinkOptions:
    if link not in ("uplink", "downlink", "tdd"):
        raise ValueError(f"link is {link!r}, but it must be uplink, downlink or tdd")
    given = {name: value for name, value in given.items() if value is not None}
    for name in [*given, "symbols"] if symbols else given:
        if links := links_needed_by(name, link):
            raise ValueError(f"{name} needs the link {links}")
    if link == "uplink" and "scrambling_code" not in given:
        raise ValueError("the uplink needs a scrambling_code")
    if given.get("channel", "dpch") not in ("s-ccpch", "dpch", "p-ccpch"):
        raise ValueError(
            f"channel is {given['channel']!r}, but it must be s-ccpch, dpch or p-ccpch"
        )
    given["gap"] = tuple(given.get("gap", ())) or None
    return LinkOptions(link, **given)


def _word(code: Union[tfci.code, str, None], dch_bits: Optional[int], link: str) -> Word:
    if dch_bits is None:
        named = code or ("tdd-8psk" if link == "tdd" else "fdd")
        return Word(tfci.code(named) if isinstance(named, str) else named)
    if code not in (None, "split", "split-draft"):
        raise ValueError("dch_bits needs the code 'split' or 'split-draft'")
    return Word.split(dch_bits, code == "split-draft")


def receive(
    samples: Any,
    rate: Optional[float] = None,
    *,
    link: str = "downlink",
    scrambling_code: Optional[int] = None,
    channel: Optional[str] = None,
    sf: Optional[int] = None,
    ovsf: Optional[int] = None,
    offset: Optional[int] = None,
    slot_format: Optional[int] = None,
    gap: Optional[Sequence[int]] = None,
    timeslot: Optional[int] = None,
    midamble: Optional[int] = None,
    midambles: Optional[int] = None,
    ss_tpc_symbols: Optional[int] = None,
    code: Union[tfci.code, str, None] = None,
    dch_bits: Optional[int] = None,
    allowed: Optional[Sequence[int]] = None,
    false_alarm: Optional[float] = None,
    symbols: bool = False,
    transport: Union[tfci.transport_formats, str, "os.PathLike[str]", None] = None,
    prune: str = "top",
    frames: Optional[int] = None,
    keep_doubtful: bool = False,
    freq_offset: float = 0,
    ppm: float = 0,
    format: Optional[str] = None,
    variable: Optional[str] = None,
) -> Columns:
    """Reads the TFCIs or the transport blocks in an array or a file, as `gr_tfci receive` does.

    The result has that command's columns with its details, and `soft` for each frame's TFCI bits.
    Its attribute `status` is the receiver's last, with the reasons for missing frames.
    """
    arguments = locals()
    options = _link_options(
        link, {name: arguments[name] for name in LinkOptions._fields[1:]}, symbols
    )
    if frames is not None and frames < 1:
        raise ValueError(f"frames is {frames}, but it must be 1 or more")
    opener = functools.partial(
        _opened, samples, rate, format, variable, TDD if link == "tdd" else FDD
    )
    tuning = Tuning(freq_offset, ppm)
    if transport is not None or channel == "p-ccpch":
        for name in ("code", "dch_bits", "allowed", "false_alarm"):
            if arguments[name] is not None:
                raise ValueError(f"{name} cannot be used with transport")
        formats = os.fspath(transport) if isinstance(transport, os.PathLike) else transport or "bch"
        with block_reception.with_formats(opener, formats, options, tuning, prune) as opened:
            run = block_reception.BlockReception(*opened, tuning, keep_doubtful)
            found = Columns.of(block_reception.COLUMNS, list(run.rows(frames)))
        run.conclude()
        found.status = run.reception.status
        return found

    word = _word(code, dch_bits, link)
    if symbols and dch_bits:
        raise ValueError("symbols cannot be used with dch_bits")
    made = options.make(word, -1)
    decoding = Decoding(
        made.sent_word(word),
        None if allowed is None else list(allowed),
        false_alarm,
        symbols,
        keep_doubtful,
    )
    with opener() as recording:
        reception = TfciReception(recording, made, tuning, decoding, options.names_no_channel)
        readings, error_hz = list(reception.readings(frames)), tuning.oscillator_hz(recording)
    rows = (frame_row(*one, error_hz, bool(made.gap)) for one in readings)
    found = Columns.of(frame_columns(word, True, bool(made.gap)), rows)
    # As masks, these must not be numbers.
    found.update(
        {
            name: own.astype(bool)
            for name, own in found.items()
            if name.endswith(("valid", "compressed"))
        }
    )
    found["soft"] = ragged([frame.soft for frame, _ in readings])
    found.status = reception.reception.status
    return found


def _seconds_of(samples: Any, seconds: Optional[float]) -> float:
    if seconds is None and isinstance(samples, str) and is_stream(samples):
        raise ValueError("a stream may never end, so give seconds")
    if seconds is not None and not seconds > 0:
        raise ValueError(f"seconds is {seconds}, but it must be above 0")
    return seconds or math.inf


def channel_arrays(found: channel_list.ChannelList) -> Columns:
    arrays = Columns.of(channel_list.COLUMNS, found.rows())
    arrays["has_tfci"] = arrays["has_tfci"].astype(bool)
    arrays.symbols = [one.symbols for one in found.channels]
    arrays.cells = found.pictures
    return arrays


def channels(
    samples: Any,
    rate: Optional[float] = None,
    *,
    scrambling_code: Optional[int] = None,
    seconds: Optional[float] = None,
    freq_offset: float = 0,
    ppm: float = 0,
    format: Optional[str] = None,
    variable: Optional[str] = None,
) -> Columns:
    """Lists the code channels in an array or a file, as `gr_tfci channels` does.

    The result has that command's columns. Its attribute `symbols` has some of each channel's, and
    `cells` has each cell's `code_power_db` and `delay_profile_db`.
    """
    seconds = _seconds_of(samples, seconds)
    with _opened(samples, rate, format, variable) as recording:
        return channel_arrays(
            channel_list.list_channels(
                recording, scrambling_code, Tuning(freq_offset, ppm), seconds
            )
        )


def broadcast(
    samples: Any,
    rate: Optional[float] = None,
    *,
    scrambling_code: Optional[int] = None,
    seconds: Optional[float] = None,
    freq_offset: float = 0,
    ppm: float = 0,
    format: Optional[str] = None,
    variable: Optional[str] = None,
) -> Columns:
    """Decodes the broadcast in an array or a file, as `gr_tfci broadcast` does.

    The result has that command's columns, and each block's `bits`. Its attribute `formats` is a
    function that gives the transport formats in SIB5.
    """
    seconds = _seconds_of(samples, seconds)
    with _opened(samples, rate, format, variable) as recording:
        run = BroadcastPass(recording, scrambling_code, Tuning(freq_offset, ppm))
        passed = list(run.read(seconds))
    found = Columns.of(blocks.COLUMNS, (block.row() for block in passed))
    found["bits"] = np.array([block.bits for block in passed])
    found.formats = lambda: tfci.transport_formats(json.dumps(run.common_channels()[1][0].formats))
    return found
