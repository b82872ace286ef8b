# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the values to encode."""

import math
import re
from typing import Iterator, Optional

import numpy as np
from numpy.typing import NDArray

from .source import Source
from .text_rows import encoding_of, line_error
from .text_table import data_rows, numbers_of

_THOUSANDS = "{} may have a thousands separator; write whole numbers without one"


def read_values(source: Source, bits: int) -> Iterator[NDArray[np.int16]]:
    """Yields the values of a text file in batches."""
    if encoding_of(source.head()) is None and not source.head().isalnum():
        raise ValueError(f"{source.name} is not text; write the values as decimal, 0x or 0b")
    batch = 4096 if source.size else 1  # A pipe may be waiting for each answer.
    values: list[float] = []
    pairs = 0.0  # Rows of two cells, if there have been no others.
    plain = False
    dotted: Optional[ValueError] = None
    for row, _ in data_rows(source, 1, ("tfci", "value", "values")):
        if re.fullmatch(r"[1-9],0\d\d", ",".join(row.cells)):
            raise line_error(source, row.line, _THOUSANDS.format(",".join(row.cells)))
        pairs = pairs + 1 if len(row.cells) == 2 else -math.inf
        if pairs == 2:
            cause = "two columns, or decimal commas; write one value a line, or a header with tfci"
            raise line_error(source, row.line, cause)
        for cell, value in zip(row.cells, numbers_of(source, row)):
            # 1.000 is one among 5.000 and 7.000, but among 5 and 7 it may be a thousand.
            plain |= cell.isdecimal()
            if not dotted and re.fullmatch(r"[1-9]\.\d{3}", cell):
                dotted = line_error(source, row.line, _THOUSANDS.format(cell))
            if plain and dotted:
                raise dotted
            if not (value.is_integer() and 0 <= value < 1 << bits):
                cause = f"{cell[:40]} is not a value of {bits} bits, 0 to {(1 << bits) - 1}"
                raise line_error(source, row.line, cause)
            values.append(value)
            if len(values) == batch:
                yield np.array(values, np.int16)
                values = []
    if values:
        yield np.array(values, np.int16)
