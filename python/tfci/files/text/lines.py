# SPDX-License-Identifier: GPL-3.0-or-later
"""Text as blocks of numbered lines, in any encoding and with any line ending."""

import codecs
import io
import re
from typing import Iterator, Optional

from ..source import Source

MAX_LINE = 1 << 24
# Or the fence of a Markdown block. #N/A and #DIV/0! are cells.
COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|(?:^|\s)%|//|^```")

_BLOCK_BYTES = 1 << 18
_TYPOGRAPHY = {"\u2212": "-", "\ufeff": "", "\x1a": ""}

Block = list[tuple[int, str]]


def line_error(source: Source, line: int, cause: str) -> ValueError:
    return ValueError(f"{source.name}, line {line}: {cause}")


def without_comment(text: str) -> str:
    return COMMENT.split(text, 1)[0] if re.search("[#%/`]", text) else text


def encoding_of(head: bytes) -> Optional[str]:
    """The encoding of a file that starts so, or None if it is not text."""
    marks = {
        codecs.BOM_UTF32_LE: "utf-32",
        codecs.BOM_UTF32_BE: "utf-32",
        codecs.BOM_UTF16_LE: "utf-16",
        codecs.BOM_UTF16_BE: "utf-16",
    }
    marked = [name for mark, name in marks.items() if head.startswith(mark)]
    for name in marked + ["utf-8", "utf-16-le", "utf-16-be"]:
        text = head.decode(name, "replace")
        if re.search(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", text):
            continue
        plain = len(re.findall(r"[\d\s,;.]", text, re.ASCII))
        # Raw samples can pass for letters, but not for many digits and line ends.
        if (
            name in marked + ["utf-8"] and "\ufffd" not in text[:-1] and "\n" in text
        ) or plain >= len(text) / 4:
            return name
    return None


def is_surely_text(head: bytes) -> bool:
    """Whether it is lines of numbers, which no raw samples can pass for."""
    encoding = encoding_of(head)
    text = head.decode(encoding, "replace") if encoding else ""
    digits, others = (len(re.findall(kind, text)) for kind in ("[0-9]", "[^\0-\x7f]"))
    return bool(re.search("[\r\n]", text)) and digits > len(text) / 10 > others


def read_blocks(source: Source) -> Iterator[Block]:
    """Each block has the whole lines that have arrived."""
    letters = codecs.getincrementaldecoder(encoding_of(source.head()) or "utf-8")("replace")
    decoder = io.IncrementalNewlineDecoder(letters, translate=True)
    number, rest, data = 1, "", b"start"
    while data:
        data = source.read(_BLOCK_BYTES)
        text = decoder.decode(data, final=not data)
        for mark, plain in _TYPOGRAPHY.items():
            text = text.replace(mark, plain)
        lines = text.split("\n")
        if len(rest) + len(lines[0]) > MAX_LINE:
            raise line_error(source, number, f"a line may have at most {MAX_LINE} characters")
        lines[0] = rest + lines[0]
        rest = lines.pop() if data else ""
        if lines:
            yield list(enumerate(lines, number))
        number += len(lines)
