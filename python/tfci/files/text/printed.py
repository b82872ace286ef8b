# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns JSON Lines, and arrays as Python, NumPy, MATLAB and R print them, into plain rows."""

import json
import re
from typing import Iterator, Sequence

from ..source import Source
from .headings import Wanted
from .lines import Block, line_error, without_comment

RECORD = re.compile(r'\s*\{\s*"')
# (0.5) is no array: a spreadsheet may write a negative number so.
_ARRAY = re.compile(r'(?![\s"]*\([\d.]+\))[\s"]*(?:\w+\s*=\s*)?(?:(?:np\.|numpy\.)?array)?[\[({]')
_WRAPPER = re.compile(r"\b(?:np\.|numpy\.)?array(?=\()|\bdtype=[\w.']+|^\s*\w+\s*=\s*(?=[\[({])")
_R_INDEX = re.compile(r"^\s*\[\d+,?\]\s+(?=[-+.\d])|^(?:\s*\[,\d+\])+\s*$")
_SCALAR = re.compile(r"\bnp\.\w+\(([^][()]*)\)")
_PART = re.compile(r"[][(){}]|[^][(){}]+")
_NUMBER = re.compile(r"[^\s,;]+")
_MOST_RECORD_LETTERS = 1 << 21


def is_printed(sample: Block) -> bool:
    return any(_ARRAY.match(line) for _, line in sample)


def _record(source: Source, number: int, line: str, names: Sequence[Sequence[str]]) -> str:
    if len(line) > _MOST_RECORD_LETTERS:
        raise line_error(
            source, number, f"a line of JSON may have {_MOST_RECORD_LETTERS} characters"
        )
    try:
        record = json.loads(line.rstrip(", \t"))
        keys = next(keys for keys in names if all(key in record for key in keys))
        value = record[keys[0]] if len(keys) == 1 else [record[key] for key in keys]
    except (ValueError, RecursionError):
        raise line_error(source, number, "this is not a line of JSON") from None
    except StopIteration:
        raise line_error(
            source, number, "there is no key " + " and ".join(map(repr, names[0]))
        ) from None
    return ", ".join(map(json.dumps, value if isinstance(value, list) else [value]))


def _count(text: str) -> int:
    """Of its numbers, but only as far as a word can reach."""
    return len(_NUMBER.findall(text[: 1 << 19]))


def _rows(group: Block, width: int) -> Block:
    """Lines inside one pair of brackets are one row if that makes a word, as NumPy wraps them."""
    counts = [_count(text) for _, text in group]
    if len(group) > 1 and counts[0] > 1 and sum(counts) <= width:
        return [
            (group[0][0], (", " if "," in group[0][1] else " ").join(text for _, text in group))
        ]
    return group


def plain_rows(source: Source, blocks: Iterator[Block], wanted: Wanted) -> Iterator[Block]:
    width, names = wanted.width, wanted.names
    group: Block = []
    depth = 0
    for block in blocks:
        rows: Block = []
        for number, line in block:
            if RECORD.match(line):
                rows.append((number, _record(source, number, line, names)))
                continue
            line = line if depth else _R_INDEX.sub("", line)
            if not (depth or _ARRAY.match(line)):  # A title such as "Run 3 (raw)" is only text.
                rows.append((number, line))
                continue
            for part in _PART.finditer(_WRAPPER.sub("", _SCALAR.sub(r"\1", without_comment(line)))):
                is_bracket, text = part[0][0] in "[({})]", part[0].strip(',; \t"')
                if is_bracket:
                    depth = depth + 1 if text in "[({" else max(0, depth - 1)
                elif text:
                    group.append((number, text))
                if is_bracket or not depth or len(group) > width:
                    rows, group = rows + _rows(group, width), []
                if len(rows) > 256:
                    yield rows
                    rows = []
        yield rows
    yield _rows(group, width)
