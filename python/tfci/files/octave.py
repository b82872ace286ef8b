# SPDX-License-Identifier: GPL-3.0-or-later
"""Octave's text format, in which comments begin each variable."""

import io
import re
import tempfile
from typing import NamedTuple

from .source import Source
from .stored import Request, Stored, choose
from .text.lines import read_blocks

_FIELD = re.compile(r"# (name|type|ndims): (.*?)\s*")
_PLAIN_TYPE = re.compile(r"(global )?((bool|float|u?int\d+) )?(scalar|matrix)|bool")
_MOST_VARIABLES = 10_000


class _Variable(NamedTuple):
    lines: list[int]  # The first, and the one after the last if another variable follows.
    fields: dict[str, str]


def _variables(source: Source) -> dict[str, _Variable]:
    found: dict[str, _Variable] = {}
    last = _Variable([], {})
    for number, line in (entry for block in read_blocks(source) for entry in block):
        if field := line.startswith("#") and _FIELD.fullmatch(line):
            if field[1] == "name":
                if len(found) == _MOST_VARIABLES:
                    raise ValueError(f"{source.name} has more than {_MOST_VARIABLES} variables")
                last.lines.append(number)
                last = _Variable([number], {})
                # `save -append` can give a name twice.
                found[f"{field[2]}:{number}" if field[2] in found else field[2]] = last
            last.fields[field[1]] = field[2]
    return found


def read_octave(source: Source, request: Request) -> Stored:
    """The chosen variable as plain text. Other lines are left blank, so line numbers hold."""
    source = source.on_disk()
    start = source.tell()
    variables = _variables(source)
    name = choose(source, list(variables), request.variable, "variables")
    lines, fields = variables[name]
    if not _PLAIN_TYPE.fullmatch(kind := fields.get("type", "")):
        raise ValueError(f"{source.name}: {name!r} is of the type {kind!r}; save it with -v7")

    source.seek(start)
    copy = source.stack.enter_context(tempfile.TemporaryFile())
    follows_ndims = False
    for number, line in (entry for block in read_blocks(source) for entry in block):
        if lines[1:] and number >= lines[1]:
            break
        is_own = number >= lines[0]
        # Such an array's sizes come first, and then its numbers, column by column.
        if is_own and follows_ndims and sum(size != "1" for size in line.split()) > 1:
            raise ValueError(f"{source.name}: {name!r} lies column by column; save it with -v7")
        is_data = is_own and not follows_ndims and not line.startswith("#")
        copy.write((line if is_data else "").encode() + b"\n")
        follows_ndims = line.startswith("# ndims:")
    copy.seek(0)
    text = Source(io.FileIO(copy.fileno(), closefd=False), source.name, source.path, source)
    return Stored(text, "text", text.pieces())
