# SPDX-License-Identifier: GPL-3.0-or-later
"""What a word carries: one TFCI, or the two fields of the hard split."""

from dataclasses import dataclass, replace
from typing import Any, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from . import tfci_python as tfci

_MOTHER_BITS = 32
_SPLIT_BITS = 10


@dataclass(frozen=True)
class Word:
    """A code, and the fields that its values hold.

    Without `dch_bits` a value is one TFCI. With it, the lowest `dch_bits` bits of a value are the
    dedicated channel's (DCH) field, and the rest are the shared channel's (DSCH).
    """

    code: tfci.code
    dch_bits: Optional[int] = None
    is_draft: bool = False
    sources: Sequence[int] = ()  # As in hard_split_map, for each bit of the code.

    @classmethod
    def split(cls, dch_bits: int, is_draft: bool) -> "Word":
        sources = tfci.hard_split_map(dch_bits, is_draft)
        return cls(tfci.hard_split_word(dch_bits, is_draft), dch_bits, is_draft, sources)

    @property
    def fields(self) -> dict[str, int]:
        """Each field's column name, with its number of bits."""
        if self.dch_bits is None:
            return {"tfci": self.code.k}
        return {"dch": self.dch_bits, "dsch": _SPLIT_BITS - self.dch_bits}

    @property
    def decoded_columns(self) -> str:
        if self.dch_bits is None:
            return "tfci,confidence,valid"
        return "dch,dsch,dch_confidence,dsch_confidence,dch_valid,dsch_valid"

    def select(self, positions: Sequence[int]) -> "Word":
        sources = [self.sources[position] for position in positions] if self.sources else ()
        return replace(self, code=self.code.select(positions), sources=sources)

    def resized(self, length: int) -> "Word":
        length = self.code.resized(length).n
        return self.select([i % self.code.n for i in range(length)])

    def split_values(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        """Splits the code's values into one array for each field."""
        if self.dch_bits is None:
            return [values]
        dsch, dch = divmod(values, 1 << self.dch_bits)
        return [dch, dsch]

    def joined_value(self, values: Sequence[Any]) -> Any:
        """The inverse of split_values(). Each field may be one number, or an array."""
        if self.dch_bits is None:
            return values[0]
        dch, dsch = values
        return dch + (dsch << self.dch_bits)

    def field_codes(self) -> list[tuple[tfci.code, Any]]:
        """Each field's code, and the index of its bits in the word."""
        if self.dch_bits is None:
            return [(self.code, slice(None))]
        fields, own = np.divmod(self.sources, _MOTHER_BITS)
        if len(set(fields)) == 1:
            raise ValueError(f"a word of {self.code.n} bits has none of one of the fields")
        name = "split-draft" if self.is_draft else "split"
        return [
            (tfci.code(name, bits).mother().select(own[fields == i]), fields == i)
            for i, bits in enumerate(self.fields.values())
        ]


class FieldDecoder:
    def __init__(self, word: Word, allowed: Optional[list[int]] = None, **options: Any) -> None:
        if allowed is not None and word.dch_bits is not None:
            raise ValueError("--allowed cannot be used with --dch-bits")
        self._fields = [
            (tfci.decoder(code, allowed, **options), places) for code, places in word.field_codes()
        ]

    def decode(self, soft: NDArray[Any]) -> tuple[Sequence[NDArray[Any]], ...]:
        """The values, confidences and validities of (N, n) words, each as one array a field."""
        return tuple(zip(*(decoder.decode(soft[:, places]) for decoder, places in self._fields)))

    def posterior(self, llrs: NDArray[Any], scale: float) -> list[tfci.posteriors]:
        """The posterior probabilities of each field, from log-likelihood ratios."""
        return [decoder.posterior(llrs[:, places], scale) for decoder, places in self._fields]
