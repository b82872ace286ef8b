# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns JSON Lines, and arrays as Python, NumPy, MATLAB and R print them, into plain rows."""

import json
import re
from typing import Iterator, Sequence

from ..source import Source
from .headings import Wanted
from .lines import Block, line_error, without_comment

RECORD = re.compile(r'\s*\{\s*"')  # The start of a JSON object.
# The start of an array.
_ARRAY = re.compile(
    r'(?![\s"]*\([\d.]+\))'  # Not (0.5), which is a spreadsheet's negative number.
    r'[\s"]*(?:\w+\s*=\s*)?'  # Perhaps "name =",
    r"(?:(?:np\.|numpy\.)?array)?"  # perhaps "np.array",
    r"[\[({]"  # and an opening bracket.
)
# What is printed with an array, but is neither a bracket nor a number.
_WRAPPER = re.compile(
    r"\b(?:np\.|numpy\.)?array(?=\()"  # np.array
    r"|\bdtype=[\w.']+"  # dtype=float32
    r"|^\s*\w+\s*=\s*(?=[\[({])"  # name =
)
_R_INDEX = re.compile(
    r"^\s*\[\d+,?\]\s+(?=[-+.\d])"  # [1] or [1,] before a row
    r"|^(?:\s*\[,\d+\])+\s*$"  # [,1] [,2] above the columns
)
_SCALAR = re.compile(r"\bnp\.\w+\(([^][()]*)\)")  # As in np.float32(0.5).
_PART = re.compile(r"[][(){}]|[^][(){}]+")  # One bracket, or the text between brackets.
_NUMBER = re.compile(r"[^\s,;]+")
_MOST_RECORD_LETTERS = 1 << 21
_COUNTED_LETTERS = 1 << 19  # More than the longest word takes.
_BLOCK_ROWS = 256


def is_printed(sample: Block) -> bool:
    return any(_ARRAY.match(line) for _, line in sample)


def _record(source: Source, number: int, line: str, names: Sequence[Sequence[str]]) -> str:
    """The wanted values of one line of JSON, with commas between them."""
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


def _count_numbers(text: str) -> int:
    """Counts only as far into the text as a word can reach."""
    return len(_NUMBER.findall(text[:_COUNTED_LETTERS]))


def _rows(group: Block, width: int) -> Block:
    """Lines inside one pair of brackets are one row if that makes a word, as NumPy wraps them."""
    counts = [_count_numbers(text) for _, text in group]
    if len(group) > 1 and counts[0] > 1 and sum(counts) <= width:
        first_number, first_text = group[0]
        separator = ", " if "," in first_text else " "
        return [(first_number, separator.join(text for _, text in group))]
    return group


def plain_rows(source: Source, blocks: Iterator[Block], wanted: Wanted) -> Iterator[Block]:
    width, names = wanted.width, wanted.names
    group: Block = []  # The lines of numbers since the last bracket.
    depth = 0  # How many brackets are open.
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
            bare = _WRAPPER.sub("", _SCALAR.sub(r"\1", without_comment(line)))
            for part in _PART.finditer(bare):
                is_bracket, text = part[0][0] in "[({})]", part[0].strip(',; \t"')
                if is_bracket:
                    depth = depth + 1 if text in "[({" else max(0, depth - 1)
                elif text:
                    group.append((number, text))
                if is_bracket or not depth or len(group) > width:
                    rows += _rows(group, width)
                    group = []
                if len(rows) > _BLOCK_ROWS:
                    yield rows
                    rows = []
        yield rows
    yield _rows(group, width)
