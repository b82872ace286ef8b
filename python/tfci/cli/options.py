# SPDX-License-Identifier: GPL-3.0-or-later
"""Options that several commands share."""

import math
import re
from typing import Any, Callable

import click
from click.core import ParameterSource

from ..files.text.dialect import parse_integer

Command = Callable[..., None]

_LARGEST = 2**31 - 1
_MOST_LISTED = 1 << 16
_MOST_POINTS = 10_000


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
        tight = re.sub(r"\s*-\s*", "-", value)  # "0 - 5" is one range.
        for part in re.findall(r"[^,\s\[\]]+", tight):  # Commas, blanks and brackets separate.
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


class Decibels(click.ParamType):
    """Numbers and ranges of first:last:step, with commas between."""

    name = "range"

    def convert(self, value: Any, param: Any, ctx: Any) -> list[float]:
        points: list[float] = []
        for part in value.split(","):
            try:
                numbers = [float(number) for number in part.split(":")]
            except ValueError:
                numbers = []
            if not 1 <= len(numbers) <= 3 or not all(abs(number) <= 100 for number in numbers):
                self.fail(f"{part!r} is not a number or first:last:step, each from -100 to 100")
            first = numbers[0]
            last = numbers[1] if len(numbers) > 1 else first
            step = numbers[2] if len(numbers) > 2 else 1
            if step <= 0:
                self.fail(f"the step of {part} must be above zero")
            if last < first:
                self.fail(f"the range {part} is reversed; write first:last:step")
            if len(points) + (last - first) / step >= _MOST_POINTS:
                self.fail(f"there may be at most {_MOST_POINTS} points")
            count = math.floor((last - first) / step + 1e-9) + 1  # Rounding must not lose `last`.
            points += [round(first + i * step, 9) for i in range(count)]
        return points


class Count(click.ParamType):
    """A positive whole number, which may be written as 1e6."""

    name = "count"

    def convert(self, value: Any, param: Any, ctx: Any) -> int:
        number = click.FLOAT.convert(value, param, ctx)
        if not (1 <= number <= 1e15 and number.is_integer()):
            self.fail(f"{value} is not a whole number from 1 to 1e15")
        return int(number)


def is_given(name: str) -> bool:
    return click.get_current_context().get_parameter_source(name) == ParameterSource.COMMANDLINE


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator that adds the options in the order given."""

    def add_all(command: Command) -> Command:
        for add in reversed(options):
            command = add(command)
        return command

    return add_all


allowed_option = click.option(
    "--allowed", type=IntegerList(), help="The values that may have been sent, as in 0-5,9."
)
symbols_option = click.option(
    "--symbols",
    is_flag=True,
    help="Decode straight from QPSK or 8PSK symbols. In 8PSK that gains 0.5 dB.",
)
false_alarm_option = click.option(
    "--false-alarm",
    type=float,
    help="How often noise alone may be called valid.  [default: 0.01; 1 under 16 bits]",
)
variable_option = click.option(
    "--variable",
    metavar="NAME",
    help="The array, file or recording to read, where there are several.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON Lines, not CSV.")
table_options = together(
    click.option("-o", "--out", metavar="FILE", default="-", help="Where the results go."),
    json_option,
)
