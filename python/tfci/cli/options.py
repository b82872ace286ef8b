# SPDX-License-Identifier: GPL-3.0-or-later
"""Options that several commands share."""

import functools
import re
from typing import Any, Callable, Optional

import click

from ..tfci_python import code, code_families, custom_code
from .output import warn

Command = Callable[..., None]

CODE_NAMES = [family.name for family in code_families()]
_LARGEST = 2**31 - 1
_MOST_LISTED = 1 << 16


def parse_integer(text: str) -> int:
    """Reads decimal, 0x or 0b. A leading zero does not mean octal."""
    return int(text, 0 if re.match(r"\s*[-+]?0[xXbB]", text) else 10)


class Integer(click.ParamType):
    """A whole number in decimal, 0x or 0b, which fits a C++ int."""

    name = "integer"

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        try:
            number = parse_integer(str(value))
        except ValueError:
            self.fail(f"{value!r} is not a whole number")
        if abs(number) > _LARGEST:
            self.fail(f"{value} is too large")
        return number


class IntegerList(click.ParamType):
    """Numbers and ranges, as in 0-5,9."""

    name = "list"

    def convert(self, value: Any, param: Any, ctx: Any) -> list[int]:
        numbers: list[int] = []
        for part in re.findall(r"[^,\s\[\]]+", re.sub(r"\s*-\s*", "-", value)):
            ends = part.split("-")
            if len(ends) > 2 or not all(ends):
                self.fail(f"{part!r} is neither a number from 0 up nor a range such as 0-5")
            first, last = (Integer().convert(ends[i], param, ctx) for i in (0, -1))
            if last < first:
                self.fail(f"the range {part} is reversed")
            if len(numbers) + last - first >= _MOST_LISTED:
                self.fail(f"the list has more than {_MOST_LISTED} entries")
            numbers += range(first, last + 1)
        if not numbers:
            self.fail("the list is empty")
        return numbers


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator that adds the options in the order given."""
    return lambda command: functools.reduce(lambda c, add: add(c), reversed(options), command)


def build_code(
    name: str,
    bits: Optional[int],
    length: int,
    mother: bool,
    positions: Optional[list[int]],
    masks: tuple[str, ...],
    ones: bool,
) -> code:
    """The code that --code and the shape options describe."""
    if masks:
        built = custom_code(masks, ones)
        if bits not in (None, built.k):
            raise ValueError(f"--bits is {bits}, but these masks make a code of {built.k} bits")
    else:
        most = next(family.max_bits for family in code_families() if family.name == name)
        built = code(name, min(10, most) if bits is None else bits)
    built = built.mother() if mother else built
    built = built.resized(length)
    return built.select(positions) if positions else built


SHAPE_KEYS = ("bits", "length", "mother", "positions", "masks", "ones")
shape_options = together(
    click.option(
        "--bits",
        type=Integer(),
        help="Information bits.  [default: 10, or the most that the code has]",
    ),
    click.option(
        "--length",
        type=Integer(),
        default=0,
        help="Cut or cyclically repeat the word; 0 is the code's own length.",
    ),
    click.option("--mother", is_flag=True, help="Use the word before puncturing or repetition."),
    click.option("--positions", type=IntegerList(), help="Send only these bits, as in 0-15,20,20."),
    click.option(
        "--mask",
        "masks",
        metavar="BITS",
        multiple=True,
        help="A mask of a custom code, 2^m digits, in place of --code. Repeat for more.",
    ),
    click.option(
        "--ones/--no-ones", default=True, help="Whether a custom code has the all-ones word."
    ),
)


def code_options(command: Command) -> Command:
    """Adds the options that describe a code, and passes the command `code` in their place."""

    @click.option(
        "--code", "name", type=click.Choice(CODE_NAMES, case_sensitive=False), default="fdd"
    )
    @shape_options
    @functools.wraps(command)
    def with_code(**options: Any) -> None:
        built = build_code(*map(options.pop, ("name", *SHAPE_KEYS)))
        if built.min_distance == 0:
            warn(f"in these {built.n} bits some values share a word, and decode as the lowest")
        command(code=built, **options)

    return with_code


allowed_option = click.option(
    "--allowed", type=IntegerList(), help="The values that may have been sent, as in 0-5,9."
)
false_alarm_option = click.option(
    "--false-alarm",
    type=float,
    help="How often noise alone may be called valid.  [default: 0.01; 1 under 16 bits]",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON Lines, not CSV.")
table_options = together(
    click.option("-o", "--out", metavar="FILE", default="-", help="Where the results go."),
    json_option,
)
