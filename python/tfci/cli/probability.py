# SPDX-License-Identifier: GPL-3.0-or-later
"""The columns of decode --probability."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..messages import warn
from ..word import FieldDecoder, Word
from . import as_text

_CHECKED_BITS = 100_000
_LEAST_WRONG_BITS = 30
_MOST_RATIO = 1.5


class Probabilities:
    """Makes the columns, and checks that the soft bits behave like log-likelihood ratios."""

    def __init__(self, word: Word, decoder: FieldDecoder, scale: float, invert: bool) -> None:
        self._word, self._decoder, self._scale, self._invert = word, decoder, scale, invert
        # Of the bits of valid words: how many, how many should be wrong, and how many are.
        self._bits, self._expected, self._wrong = 0, 0.0, 0

    @property
    def columns(self) -> str:
        prefixes = [""] if self._word.dch_bits is None else ["dch_", "dsch_"]
        return "".join(
            f",{field}{name}" for name in ("probability", "runner_up") for field in prefixes
        )

    def cells_of(self, soft: NDArray[Any], is_valid: NDArray[np.bool_]) -> list[as_text.Cells]:
        found = self._decoder.posterior(soft, self._scale)
        if self._bits < _CHECKED_BITS:
            values = self._word.joined_value([field.value[is_valid] for field in found])
            self._count(soft[is_valid] * (-1.0 if self._invert else 1.0) * self._scale, values)
        chances = [as_text.fractions(field.probability) for field in found]
        return chances + [_with_minus_one(field.runner_up) for field in found]

    def _count(self, llrs: NDArray[Any], values: Any) -> None:
        is_known = np.abs(llrs) > 0
        self._bits += llrs.size
        # A bit whose ratio is L has the wrong sign with the probability (1 - tanh(|L| / 2)) / 2.
        self._expected += float(np.sum(1 - np.tanh(np.abs(llrs[is_known]) / 2))) / 2
        self._wrong += np.count_nonzero(((llrs > 0) != self._word.code.encode(values)) & is_known)

    def finish(self) -> None:
        most, least = max(self._expected, self._wrong), min(self._expected, self._wrong)
        if most > _MOST_RATIO * least + _LEAST_WRONG_BITS:
            side, advice = (
                ("low", "larger") if self._expected > self._wrong else ("high", "smaller")
            )
            warn(
                f"the probabilities are too {side}: as log-likelihood ratios, the soft bits should"
                f" have had {self._expected:.0f} wrong signs, and had {self._wrong}. Give a"
                f" {advice} --scale"
            )


def _with_minus_one(numbers: NDArray[np.int16]) -> as_text.Cells:
    return np.where(numbers < 0, b"-1", as_text.whole_numbers(np.maximum(numbers, 0)))
