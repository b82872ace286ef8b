# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes a receiver's frames, normal or compressed."""

import functools
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from .. import tfci_python as tfci
from ..link import Link
from ..word import FieldDecoder, Word
from .reception import Frame


class Reading(NamedTuple):
    """One frame's result. Each list has an entry for each field of the word."""

    values: list[int]
    confidences: list[float]
    validities: list[bool]


class _Shape(NamedTuple):
    """How to decode the frames that have one particular gap, or none."""

    is_sent: NDArray[np.bool_]  # False where nothing is sent (DTX).
    word: Word
    decoder: FieldDecoder
    whole: tfci.decoder  # It decodes all the fields as one value.


@functools.cache
def _points(modulation: str) -> NDArray[np.complex128]:
    return np.array(tfci.tdd_constellation(modulation).points())


class FrameDecoder:
    """Decodes the frames of one link. `word` must be the result of Link.sent_word()."""

    def __init__(
        self,
        word: Word,
        link: Link,
        allowed: Optional[list[int]],
        false_alarm: Optional[float],
        from_symbols: bool,
    ) -> None:
        self.modulation, self.from_symbols = link.modulation, from_symbols
        self.word, self._link = word.resized(link.frame_bits), link
        self._sent_word, self._allowed, self._false_alarm = word, allowed, false_alarm
        self._shapes = {(): self._shape(np.ones(link.frame_bits, bool), self.word)}

    def _shape(self, is_sent: NDArray[np.bool_], word: Word) -> Any:
        decoder = FieldDecoder(word, self._allowed, false_alarm=self._false_alarm)
        return _Shape(
            is_sent, word, decoder, tfci.decoder(word.code, self._allowed, self._false_alarm)
        )

    def _shape_of(self, gap: Any) -> _Shape:
        if gap not in self._shapes:
            sources = np.array(tfci.frame_map(self._link.frame_bits, self._link.name, *gap))
            word = self._sent_word.select(sources[sources >= 0].tolist())
            self._shapes[gap] = self._shape(sources >= 0, word)
        shape: _Shape = self._shapes[gap]
        return shape

    def read(self, frame: Frame) -> Reading:
        shape = self._shape_of(frame.gap)
        if self.from_symbols:
            found = shape.whole.decode_symbols(frame.symbols, frame.gains, self.modulation)
            return Reading(found.value.tolist(), found.confidence.tolist(), found.valid.tolist())
        soft = frame.soft[None, shape.is_sent]
        values, confidences, validities = (
            [field.item() for field in column] for column in shape.decoder.decode(soft)
        )
        # A short field cannot tell a silent frame by itself.
        if len(values) > 1 and not shape.whole.decode(soft).valid[0]:
            validities = [False] * len(values)
        return Reading(values, confidences, validities)

    def agreement(self, frame: Frame, value: int) -> NDArray[np.float64]:
        """How far each soft bit, or in TDD each symbol, agrees with the word of `value`.

        An entry is positive where the frame agrees with that word.
        """
        shape = self._shape_of(frame.gap)
        bits = shape.word.code.encode([value])[0]
        if len(frame.symbols):
            labels = bits.reshape(len(frame.symbols), -1)
            place_values = 2 ** np.arange(labels.shape[1])[::-1]  # The first bit is the highest.
            sent = _points(self.modulation)[labels @ place_values]
            return np.asarray((frame.symbols * sent.conj()).real, float)
        signs: NDArray[np.float64] = 2.0 * bits - 1
        return signs * frame.soft[shape.is_sent]
