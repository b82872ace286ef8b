# SPDX-License-Identifier: GPL-3.0-or-later
"""Splits text, as people save it, into rows of cells. It does not know what they mean."""

import codecs
import csv
import io
import itertools
import re
from typing import Iterable, Iterator, NamedTuple, Optional

from .source import Source

MAX_LINE = 1 << 24

_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|(?:^|\s)%|//")  # #N/A and #DIV/0! are cells.
_BRACKET = re.compile(r"([][(){}])")
_WRAPPER = re.compile(r"\b(?:np\.|numpy\.)?array(?=\()|\bdtype=[\w.']+|^\s*\w+\s*=\s*(?=[\[({])")
_SCALAR = re.compile(r"\bnp\.\w+\(([^][()]*)\)")
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?")
_SURELY_DECIMAL = re.compile(r"[-+]\d+,\d.*|\d+,0\d*[2-9].*")
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\ufeff": None, "\x1a": None})


class Row(NamedTuple):
    line: int
    cells: list[str]


def line_error(source: Source, line: int, cause: str) -> ValueError:
    return ValueError(f"{source.name}, line {line}: {cause}")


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


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    encoding = encoding_of(source.head()) or "utf-8"
    text = io.TextIOWrapper(io.BufferedReader(source), encoding, errors="replace")
    for number in itertools.count(1):
        line = text.readline(MAX_LINE + 1)
        if not line:
            return
        if len(line) > MAX_LINE:
            raise line_error(source, number, f"a line may have at most {MAX_LINE} characters")
        line = line if line.isascii() and "\x1a" not in line else line.translate(_TYPOGRAPHY)
        if "#" in line or "%" in line or "//" in line:
            line = _COMMENT.split(line, 1)[0]
        yield number, line.rstrip()


def _lone_commas_are_decimal(source: Source) -> bool:
    """Whether 0,5 on a line of its own is one number. Only some line such as -0,5 can tell."""
    head = source.head()
    lines = head.decode(encoding_of(head) or "utf-8", "replace").translate(_TYPOGRAPHY).split()
    lone = (line.strip(";") for line in lines)
    return any(_SURELY_DECIMAL.fullmatch(x) and _DECIMAL_COMMA.fullmatch(x) for x in lone)


def _split(text: str, lone_decimal: bool) -> list[str]:
    if text == '""':
        return ["nan"]  # How pandas writes it in a single column.
    text = text.rstrip("; \t")
    words = text.split()
    if ";" in text:
        separator = ";"
    elif "," not in text or (
        (len(words) > 1 or lone_decimal)
        and all("," not in w or _DECIMAL_COMMA.fullmatch(w) for w in words)
    ):
        separator = "\t" if "\t" in text and " " not in text else " "
    else:
        separator = ","

    if separator == " ":
        cells = words
    elif '"' in text and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    else:
        cells = text.split(separator)
    cells = [cell.strip().strip("\"'") for cell in cells]
    if separator != "," or '"' in text:
        cells = [
            c.replace(",", ".") if "," in c and _DECIMAL_COMMA.fullmatch(c) else c for c in cells
        ]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _joined(group: list[Row], width: int) -> Iterable[Row]:
    """Lines inside one pair of brackets are one row if that makes a word, as NumPy wraps them."""
    cells = [cell for row in group for cell in row.cells]
    return (
        [Row(group[0].line, cells)]
        if group and len(cells) <= width and len(group[0].cells) > 1
        else group
    )


def read_rows(source: Source, width: int) -> Iterator[Row]:
    """Yields each row that is not empty. A line of JSON with keys is a row of one cell."""
    lone_decimal = width > 2 and _lone_commas_are_decimal(source)
    group: list[Row] = []
    depth = 0
    for number, line in _lines(source):
        if re.match(r'\s*\{\s*"', line):
            yield Row(number, [line.strip()])
            continue
        parts = [line]
        if _BRACKET.search(line):
            bare = _WRAPPER.sub("", _SCALAR.sub(r"\1", line))
            # The brackets of a title such as "Run 3 (raw)" are only text.
            if depth or _BRACKET.match(bare.lstrip(' \t"')):
                parts = _BRACKET.split(bare)
        for i, part in enumerate(parts):
            if i % 2:
                yield from _joined(group, width)
                group = []
                depth = depth + 1 if part in "[({" else max(0, depth - 1)
                continue
            cells = _split(part.strip(', \t"') if depth or i else part, lone_decimal)
            if cells:
                group.append(Row(number, cells))
            if not depth or len(group) > width:
                yield from group
                group = []
    yield from _joined(group, width)
