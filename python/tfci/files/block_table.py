# SPDX-License-Identifier: GPL-3.0-or-later
"""Transport blocks as the rows of a table."""

import csv
import itertools
import json
import re
from typing import Iterator, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from .. import tfci_python as tfci
from ..messages import warn
from .source import Source
from .text.lines import line_error, read_blocks

_LAST_FRAME = 10**7
_MOST_BITS = 1 << 28
_MOST_TITLES = 20
_FORMULA_STARTS = ("=", "+", "-", "@", "'")


class Block(NamedTuple):
    frame: Optional[int]  # The first of its TTI, or None for the earliest that has room.
    channel: str
    bits: NDArray[np.uint8]


def as_hexadecimal(bits: NDArray[np.uint8]) -> str:
    return np.packbits(bits).tobytes().hex()


def as_cell(name: str) -> str:
    """A spreadsheet shows a cell that starts with an apostrophe as text."""
    return "'" + name if name.startswith(_FORMULA_STARTS) else name


def _bits_of(
    digits: str, size: Optional[int], channel: tfci.transport_channel
) -> NDArray[np.uint8]:
    digits = re.sub(r"^(0x|')|\s", "", digits.lower())
    if not re.fullmatch("[0-9a-f]*", digits):
        raise ValueError(f"the data {digits[:20]!r} are not hexadecimal")
    sizes = sorted({bits for blocks, bits in channel.formats if blocks})
    candidates = sizes if size is None else [size]
    fitting = [bits for bits in candidates if len(digits) in (-(-bits // 4), -(-bits // 8) * 2)]
    if not fitting:
        wanted = " or ".join(map(str, candidates)) or "no"
        raise ValueError(
            f"a block of {channel.name} has {len(digits)} digits, which is {4 * len(digits)} bits,"
            f" but it must have {wanted} bits"
        )
    if len(fitting) > 1:
        sizes_text = " or ".join(map(str, fitting))
        raise ValueError(
            f"this block of {channel.name} may have {sizes_text} bits; add a column bits"
        )
    bits = np.unpackbits(np.frombuffer(bytes.fromhex(digits + "0" * (len(digits) % 2)), np.uint8))
    if bits[fitting[0] :].any():
        raise ValueError(
            f"a block of {channel.name} has {fitting[0]} bits, but its padding is not zeros"
        )
    return bits[: fitting[0]]


def _count_in(cell: str, name: str, largest: int) -> Optional[int]:
    """A spreadsheet may have added a decimal point. Three zeros after it may be thousands."""
    if not cell:
        return None
    is_plain = re.fullmatch(r"\+?[0-9]+([.,]0{1,2}|(\.[0-9]+)?[eE][-+]?[0-9]+)?", cell)
    count = float(cell.replace(",", ".")) if is_plain else -1.0
    if not (0 <= count <= largest and count.is_integer()):
        raise ValueError(
            f"{name} is {cell[:20]!r}, but it must be a whole number from 0 to {largest}"
        )
    return int(count)


def _block_of(row: dict[str, str], channels: dict[str, tfci.transport_channel]) -> Block:
    name = row["channel"]
    channel = channels.get(name) or channels.get(name.removeprefix("'"))
    if channel is None:
        raise ValueError(f"channel is {name[:70]!r}, but the formats have {', '.join(channels)}")
    if row.get("frame") == "":
        raise ValueError("its frame is empty")
    frame = _count_in(row.get("frame", ""), "frame", _LAST_FRAME)
    size = _count_in(row.get("bits", ""), "bits", 1 << 20)
    return Block(frame, channel.name, _bits_of(row["data"], size, channel))


def _cells(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=delimiter != "\t"))
    return [cell.strip() for cell in cells]


def _json_row(source: Source, number: int, line: str) -> dict[str, str]:
    try:
        row = {key: "" if cell is None else str(cell) for key, cell in json.loads(line).items()}
    except (ValueError, AttributeError, RecursionError):
        row = {}
    if "channel" not in row or "data" not in row:
        raise line_error(source, number, "it must be a JSON object with channel and data")
    return row


def _rows(source: Source) -> Iterator[tuple[int, dict[str, str]]]:
    is_json = source.head().startswith(b'{"')
    lines = (line for block in read_blocks(source) for line in block)
    if is_json:
        yield from ((n, _json_row(source, n, line)) for n, line in lines if line.strip())
        return
    for (_, line), delimiter in (
        (line, delimiter)
        for line in itertools.islice(lines, _MOST_TITLES)
        for delimiter in ",;\t| "
    ):
        header = [cell.lower() for cell in _cells(line[:1000], delimiter)]
        if "channel" in header and "data" in header:
            break
    else:
        raise ValueError(f"{source.name}: no header names the columns channel and data")
    if any(header.count(name) > 1 for name in ("frame", "channel", "data", "bits", "crc")):
        raise ValueError(f"{source.name}: the header names a column twice")
    for number, line in lines:
        try:
            cells = _cells(line, delimiter)
        except csv.Error as error:
            raise line_error(source, number, str(error)) from None
        is_comment = line.lstrip().startswith("#") and len(cells) != len(header)
        if not any(cells) or is_comment or [cell.lower() for cell in cells] == header:
            continue
        if any(cells[len(header) :]) or len(cells) < len(header) - 1:
            cause = f"a row of {len(cells)}, but the header has {len(header)} cells"
            raise line_error(source, number, cause)
        yield number, dict(itertools.zip_longest(header, cells[: len(header)], fillvalue=""))


def read_block_table(source: Source, formats: tfci.transport_formats) -> list[Block]:
    """The rows in the order of their frames. Those that failed their CRC are left out."""
    channels = {channel.name: channel for channel in formats.channels}
    blocks, places, failed, bits = [], [], 0, 0
    cells: set[str] = set()
    for number, row in _rows(source):
        try:
            if _count_in(row.get("crc", ""), "crc", 1) == 0:
                failed += 1
                continue
            blocks.append(_block_of(row, channels))
            places.append(_count_in(row.get("block", ""), "block", 1 << 20) or 0)
            cells.add(row.get("cell", ""))
            if len(cells) > 1 and "frame" in row:
                raise ValueError("its cell is another, and each cell counts its own frames")
            bits += len(blocks[-1].bits) + 1000  # Each row takes memory of its own.
            if bits > _MOST_BITS:
                raise ValueError(f"the table is too long after {len(blocks)} blocks")
        except ValueError as error:
            raise line_error(source, number, str(error)) from None
    if not blocks:
        raise ValueError(
            f"{source.name} holds no blocks" + (" that passed their CRC" if failed else "")
        )
    if failed:
        warn(f"{source.name}: {failed} blocks with a crc of 0 are not sent")
    if blocks[0].frame is None:
        return blocks
    order = sorted(range(len(blocks)), key=lambda i: (blocks[i].frame or 0, places[i]))
    return [blocks[i] for i in order]
