# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes, encode and decode commands."""

import warnings
from typing import Any, Optional

import click
import numpy as np

from .. import tfci_python as tfci
from ..files.hard_bits import as_soft_bits
from ..files.read_values import read_word_values
from ..files.read_words import FORMATS, format_of_name, read_words
from ..files.source import open_source
from ..files.writing import whole_file, without_packing
from ..messages import note
from ..word import FieldDecoder, Word
from . import as_text, options
from .code_options import CodeText, Shape, one_code, shape_options, word_options
from .output import table
from .probability import Probabilities


def _listed_codes(parts: Optional[list[str]], shape: Shape) -> list[tfci.code]:
    """The codes to list. A name alone means all its bit counts, and no --code means every name."""
    wanted = [
        [family.name, str(k)]
        for family in tfci.code_families()
        for k in range(family.min_bits, family.max_bits + 1)
        if parts in (None, [family.name]) and shape.bits in (None, k) and not shape.masks
    ]
    if not wanted:
        return [one_code(parts or ["fdd"], shape)]
    return [one_code(choice, shape) for choice in wanted]


@click.command()
@click.option("--code", "parts", type=CodeText(), help="List only this name, or this text's code.")
@shape_options
@options.table_options
def codes(parts: Optional[list[str]], out: str, as_json: bool, **shape: Any) -> None:
    """List the codes, with their minimum distances and weights."""
    families = {family.name: family for family in tfci.code_families()}
    listed = _listed_codes(parts, Shape.take(shape))
    with table(
        out, "code,bits,length,min_distance,mother_length,weights,description", as_json
    ) as rows:
        for code in listed:
            weights = " ".join(f"{weight}:{count}" for weight, count in code.weights().items())
            about = families[code.name].description if code.name in families else ""
            if ":rows=" in str(code):
                about = f"A subcode of {code.name}"
            rows.row(code.name, code.k, code.n, code.min_distance, code.mother().n, weights, about)


@click.command()
@click.argument("file", default="-")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "bits", "f32"]),
    help="A table, one byte a bit, or float32 of -1 and +1.  [default: by --out, or text]",
)
@options.variable_option
@options.table_options
@word_options
def encode(
    word: Word, file: str, form: Optional[str], variable: Optional[str], out: str, as_json: bool
) -> None:
    """Encode the values in a text FILE: decimal, 0x or 0b."""
    code = word.code
    form = form or format_of_name(without_packing(out)) or "text"
    is_array_file = without_packing(out).endswith((".npy", ".npz", ".mat"))
    if form not in ("text", "bits", "f32") or is_array_file:
        raise click.UsageError(f"--out is {out!r}, but encode writes only text, .u8 and .f32")
    if as_json and form != "text":
        raise click.UsageError(f"--json cannot be used with --format {form}")
    with open_source(file) as source:
        if form != "text":
            with whole_file(out, file) as raw:
                for values in read_word_values(source, word, variable):
                    bits = code.encode(values)
                    raw.write(
                        (bits if form == "bits" else (2.0 * bits - 1).astype("<f4")).tobytes()
                    )
                    raw.flush()
            return
        with table(out, ",".join([*word.fields, "bits"]), as_json, file) as rows:
            for values in read_word_values(source, word, variable):
                rows.bulk(
                    *map(as_text.whole_numbers, word.split_values(values)),
                    as_text.bits(code.encode(values)),
                    texts=["bits"],
                )


@click.command()
@click.argument("file", default="-")
@click.option(
    "--format",
    "form",
    type=click.Choice(FORMATS),
    default="auto",
    help="i8 is signed, and u8 is centred on 128. bits is one bit a byte, and packed is eight,"
    " first bit highest. Raw numbers are little-endian.",
)
@options.variable_option
@click.option(
    "--hard/--soft",
    default=None,
    show_default=False,
    help="Whether 0 is a bit or an erasure.  [default: as the first non-zero word shows]",
)
@options.allowed_option
@click.option("--invert", is_flag=True, help="Take positive as 0, as 3GPP sends it.")
@options.false_alarm_option
@click.option(
    "--probability",
    is_flag=True,
    help="Add the columns probability and runner_up. The soft bits must be log-likelihood ratios.",
)
@click.option(
    "--scale",
    type=click.FloatRange(1e-30, 1e30),
    default=1,
    help="What the soft bits are multiplied by, to be such ratios.",
)
@click.option("--kernel", default="auto", help="One of: " + ", ".join(tfci.kernels()) + ".")
@options.table_options
@word_options
def decode(
    word: Word,
    file: str,
    form: str,
    variable: Optional[str],
    hard: Optional[bool],
    probability: bool,
    scale: float,
    out: str,
    as_json: bool,
    **decoding: Any,
) -> None:
    """Decode the soft or hard bits in FILE. Positive means 1."""
    code, decoder = word.code, FieldDecoder(word, **decoding)
    if options.is_given("scale") and not probability:
        raise click.UsageError("--scale needs --probability")
    chances = Probabilities(word, decoder, scale, decoding["invert"]) if probability else None
    columns = "word," + word.decoded_columns + (chances.columns if chances else "")
    if form == "u8" and hard is None:
        hard = False
    # as_soft_bits warns of this once, in the command line's own terms.
    warnings.filterwarnings("ignore", "soft (holds only|has the unsigned)")
    words = valid = 0
    with open_source(file) as source:
        stored = read_words(source, form, code.n, variable)
        with table(out, columns, as_json, source.paths_on_disk) as rows:
            for soft in as_soft_bits(stored, source.name, code.n, hard):
                values, confidences, validities = decoder.decode(soft)
                is_whole = np.all(validities, axis=0)
                rows.bulk(
                    as_text.whole_numbers(np.arange(words, words + len(soft))),
                    *map(as_text.whole_numbers, values),
                    *map(as_text.fractions, confidences),
                    *(as_text.bits(is_valid[:, None]) for is_valid in validities),
                    *(chances.cells_of(soft, is_whole) if chances else ()),
                )
                words += len(soft)
                valid += np.count_nonzero(is_whole)
    if chances:
        chances.finish()
    note(f"{words} words, {valid} valid")
