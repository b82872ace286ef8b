# SPDX-License-Identifier: GPL-3.0-or-later
"""--code, and the options that give the parts of a code one by one."""

import functools
from dataclasses import dataclass, fields
from typing import Any, Optional, Sequence

import click

from ..messages import warn
from ..simulation import read_code
from ..tfci_python import code, code_families
from ..word import Word
from .options import Command, Integer, IntegerList, is_given, together

NAMES = [family.name for family in code_families()] + ["walsh", "custom"]
TEXT_HELP = "NAME[:BITS[:LENGTH]] as in fdd:10:30, or any other text of a code."


class CodeText(click.ParamType):
    """Splits a code's text at its colons. Only the code's name is checked here."""

    name = "code"

    def __init__(self, names: Sequence[str] = NAMES) -> None:
        self._names = names

    def convert(self, value: Any, param: Any, ctx: Any) -> list[str]:
        parts = [part.strip() for part in value.lower().split(":")]
        if parts[0] not in self._names:
            self.fail(f"{value!r} does not start with one of {', '.join(self._names)}")
        return parts


def head_and_steps(parts: list[str]) -> tuple[list[str], list[str]]:
    """Splits a code's parts into the name with its bits or masks, and the steps that follow."""
    if parts[0] == "custom":
        size = 3 if parts[2:3] == ["no-ones"] else 2
    else:
        has_bits = len(parts) > 1 and parts[1].isdecimal()
        size = 2 if has_bits else 1
    return parts[:size], parts[size:]


@dataclass
class Shape:
    """The options beside --code. The text's own bits and length come before these."""

    bits: Optional[int]
    length: int
    mother: bool
    positions: Optional[list[int]]
    masks: tuple[str, ...]
    ones: bool

    @classmethod
    def take(cls, options: dict[str, Any]) -> "Shape":
        return cls(*(options.pop(field.name) for field in fields(cls)))

    def text(self, parts: list[str]) -> str:
        """The text of the code that --code and these options describe, but for --positions."""
        head, steps = head_and_steps(parts)
        if self.masks:
            head = self._custom_head(head)
        elif head[0] == "custom" and not self.ones:
            head = [*head[:2], "no-ones"]
        elif len(head) == 1 and head != ["custom"] and self.bits is not None:
            head.append(str(self.bits))
        if self.length and set(steps) <= {"mother"}:
            if len(head) == 1:  # The length must not be read as the bits.
                head.append(str(read_code(head[0]).k))
            steps.append(str(self.length))
        if self.mother:
            steps = ["mother", *steps]
        return ":".join(head + steps)

    def build(self, parts: list[str]) -> code:
        built = code(self.text(parts))
        if not self.ones and built.name != "custom":
            warn("--no-ones does nothing without --mask or a custom code")
        if self.masks and parts[0] not in ("fdd", "custom"):
            warn(f"--mask takes the place of --code {parts[0]}")
        if self.mother and built != built.mother() and built == built.mother().resized(built.n):
            warn(f"the length acts after --mother, so its {built.mother().n} bits become {built.n}")
        return built.select(self.positions) if self.positions else built

    def overruled(self, parts: list[str]) -> list[str]:
        """A sentence for each option that the text contradicts."""
        shaped, text = read_code(self.text(parts)), ":".join(parts)
        return [
            f"{option} is {given}, but --code {text} has {own}"
            for option, given, own in [
                ("--bits", self.bits, shaped.k),
                ("--length", self.length or None, shaped.n),
            ]
            if given not in (None, own)
        ]

    def _custom_head(self, head: list[str]) -> list[str]:
        if head[0] == "custom" and len(head) > 1:
            raise click.UsageError("--mask cannot be used with a --code that has its own masks")
        for mask in self.masks:
            if set(mask) - set("01"):
                raise ValueError(f"a mask is {mask!r}, but it must hold only 0 and 1")
        custom = ["custom", ",".join(self.masks)]
        if not self.ones:
            custom.append("no-ones")
        bits = int(head[1]) if len(head) > 1 else self.bits
        own = code(":".join(custom)).k
        if bits not in (None, own):
            raise ValueError(
                f"{bits} bits are asked for, but these masks make a code of {own} bits"
            )
        return custom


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


def one_code(parts: list[str], shape: Shape) -> code:
    """The code of a command that takes only one, where a contradiction is a mistake."""
    if sentences := shape.overruled(parts):
        raise click.UsageError(sentences[0])
    return shape.build(parts)


_code_option = click.option("--code", "parts", type=CodeText(), default="fdd", help=TEXT_HELP)


def _warn_of_distance(built: code) -> None:
    if built.min_distance == 0:
        warn(f"in these {built.n} bits some values share a word, and decode as the lowest")


def code_options(command: Command) -> Command:
    """Adds the options that describe a code, and passes the command `code` in their place."""

    @_code_option
    @shape_options
    @functools.wraps(command)
    def with_code(parts: list[str], **options: Any) -> None:
        built = one_code(parts, Shape.take(options))
        _warn_of_distance(built)
        command(code=built, **options)

    return with_code


dch_bits_option = click.option(
    "--dch-bits",
    type=click.IntRange(1, 9),
    help="With --code split or split-draft: the whole word, with this many bits for the DCH.",
)


def split_word(parts: list[str], shape: Shape, dch_bits: int) -> Word:
    if parts not in (["split"], ["split-draft"]):
        raise click.UsageError("--dch-bits needs --code split or --code split-draft, with no more")
    if shape.bits is not None or shape.mother or shape.positions or shape.masks:
        raise click.UsageError("--dch-bits takes no --bits, --mother, --positions or --mask")
    return Word.split(dch_bits, parts == ["split-draft"]).resized(shape.length)


def word_options(command: Command) -> Command:
    """Adds a code's options and --dch-bits, and passes the command `word` in their place."""

    @_code_option
    @dch_bits_option
    @shape_options
    @functools.wraps(command)
    def with_word(parts: list[str], dch_bits: Optional[int], **options: Any) -> None:
        shape = Shape.take(options)
        if options.get("link") == "tdd" and not is_given("parts") and not shape.masks:
            parts = ["tdd-8psk"]
        word = split_word(parts, shape, dch_bits) if dch_bits else Word(one_code(parts, shape))
        _warn_of_distance(word.code)
        command(word=word, **options)

    return with_word
