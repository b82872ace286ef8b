# SPDX-License-Identifier: GPL-3.0-or-later
"""Text as blocks of numbered lines, in any encoding and with any line ending."""

import io
import math
import re
from typing import Iterator

import charset_normalizer

from ..source import Source

MAX_LINE = 1 << 24
# Or the fence of a Markdown block. #N/A and #DIV/0! are cells.
COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|(?:^|\s)%|//|^```")

_BLOCK_LETTERS = 1 << 18
_MOST_BYTES_A_LETTER = 4
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_TYPOGRAPHY = {"\u2212": "-", "\ufeff": "", "\x1a": ""}
# As UTF-16, such a line would pass for a title. PowerShell appends UTF-16 to any file.
_ASCII_NUMBER_LINE = re.compile(rb"[\t\r\n -~]*\d[ -~]?\r?\n")

Block = list[tuple[int, str]]


def line_error(source: Source, line: int, cause: str) -> ValueError:
    return ValueError(f"{source.name}, line {line}: {cause}")


def without_comment(text: str) -> str:
    return COMMENT.split(text, 1)[0] if re.search("[#%/`]", text) else text


def _encoding_of(head: bytes) -> str:
    """Numbers are ASCII in every encoding without zero bytes, so UTF-8 reads all of those."""
    may_be_wide = 0 in head and not _ASCII_NUMBER_LINE.match(head)
    readings = charset_normalizer.from_bytes(
        head[: len(head) // 2 * 2],
        cp_isolation=_ENCODINGS if may_be_wide else ["utf_8"],
        preemptive_behaviour=False,
        threshold=math.inf,  # Its test for plausible prose rejects tables of numbers.
    )
    most_ascii = min(readings, key=lambda reading: len(reading.output()), default=None)
    return most_ascii.encoding if most_ascii else "utf_8"


def first_text(source: Source) -> str:
    """The start of the source, which stays unread."""
    head = source.head()
    return head.decode(_encoding_of(head), "replace")


def read_blocks(source: Source) -> Iterator[Block]:
    """Each block has whole lines, and none waits for more than one line of a pipe."""
    file = io.TextIOWrapper(io.BufferedReader(source), _encoding_of(source.head()), "replace")
    number = 1
    while True:
        letters = source.ready_bytes(_BLOCK_LETTERS * _MOST_BYTES_A_LETTER) // _MOST_BYTES_A_LETTER
        text = file.read(letters) + file.readline(MAX_LINE + 1)
        if not text:
            return
        text = text.removesuffix("\n")
        if len(text.rpartition("\n")[2]) > MAX_LINE:
            cause = f"a line may have at most {MAX_LINE} characters"
            raise line_error(source, number + text.count("\n"), cause)
        for mark, plain in _TYPOGRAPHY.items():
            text = text.replace(mark, plain)
        block = list(enumerate(text.split("\n"), number))
        number += len(block)
        yield block
