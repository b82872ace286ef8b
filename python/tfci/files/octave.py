# SPDX-License-Identifier: GPL-3.0-or-later
"""Octave's text format, in which comments begin each variable."""

import io
import math
import re
import tempfile
from typing import IO, Iterator, NamedTuple

from ..messages import warn
from .source import Source
from .stored import Request, Stored, choose
from .text.lines import read_blocks

_FIELD = re.compile(r"# (name|type|ndims|rows|columns): (.*?)\s*")
_PLAIN_TYPE = re.compile(r"(global )?((bool|float|u?int\d+) )?(scalar|matrix)|bool")
_MOST_VARIABLES = 10_000


class _Variable(NamedTuple):
    lines: list[int]  # The first, and the one after the last if another variable follows.
    fields: dict[str, str]

    def sizes(self) -> list[int]:
        given = (self.fields.get(name, "") for name in ("rows", "columns"))
        return [int(size) for size in given if size.isdecimal()]


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    return (entry for block in read_blocks(source) for entry in block)


def _variables(source: Source) -> dict[str, _Variable]:
    found: dict[str, _Variable] = {}
    last = _Variable([], {})
    for number, line in _lines(source):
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


def _check_shape(what: str, sizes: list[int], row_size: int) -> None:
    """Text is read row by row, so it cannot have a word or a sample in each column."""
    if row_size > 1 and len(sizes) == 2 and sizes[1] not in (1, row_size):
        raise ValueError(
            f"{what} is {sizes[0]} by {sizes[1]}, but its rows must have {row_size} numbers;"
            " reshape it, or save it with -v7"
        )
    if row_size > 2 and sizes == [row_size, row_size]:
        warn(f"{what} is square, and its rows are taken for the words")


def _copy_numbers(
    what: str, lines: Iterator[tuple[int, str]], own: _Variable, out: IO[bytes]
) -> None:
    """Other lines are left blank, so that line numbers hold."""
    sizes, count, follows_ndims = own.sizes(), 0, False
    for number, line in lines:
        if own.lines[1:] and number >= own.lines[1]:
            break
        if number < own.lines[0] or line.startswith("#"):
            follows_ndims, line = line.startswith("# ndims:") and number > own.lines[0], ""
        elif follows_ndims:  # The sizes come first, and then the numbers, column by column.
            sizes = [int(size) for size in line.split() if size.isdecimal()]
            if sum(size > 1 for size in sizes) > 1:
                raise ValueError(f"{what} lies column by column; save it with -v7")
            follows_ndims, line = False, ""
        count += len(line.split())
        out.write(line.encode() + b"\n")
    if count != math.prod(sizes):
        raise ValueError(f"{what} should have {math.prod(sizes)} numbers, but has {count}")


def read_octave(source: Source, request: Request) -> Stored:
    """The chosen variable as plain text."""
    source = source.on_disk()
    start = source.tell()
    variables = _variables(source)
    name = choose(source, list(variables), request.variable, "variables")
    what, own = f"{source.name}: {name!r}", variables[name]
    if not _PLAIN_TYPE.fullmatch(kind := own.fields.get("type", "")):
        raise ValueError(f"{what} is of the type {kind!r}; save it with -v7")
    _check_shape(what, own.sizes(), request.row_size)

    source.seek(start)
    copy = source.stack.enter_context(tempfile.TemporaryFile())
    _copy_numbers(what, _lines(source), own, copy)
    copy.seek(0)
    text = Source(io.FileIO(copy.fileno(), closefd=False), source.name, source.path, source)
    return Stored(text, "text", text.pieces())
