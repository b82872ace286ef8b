# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the frame offset of a downlink channel from its soft bits."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import tfci_python as tfci

_SLOTS = 15
_STEPS_A_SLOT = 10  # Of 256 chips.
_LIKELIHOOD_MARGIN = 25  # Parts of words at the ends can fit noise by up to 2 ln 1024.


class _Fit(NamedTuple):
    quality: float  # 1 if the fields hold nothing but codewords.
    offsets: list[int]  # Those that fit about equally, best first.


def _fit(decoder: tfci.decoder, fields: NDArray[Any], step: int) -> _Fit:
    """Tries each slot as the frame's first. `fields` has each slot's TFCI bits."""
    n, bits = decoder.code.n, fields.ravel()
    scores, valid = np.zeros(_SLOTS), np.zeros(_SLOTS, bool)
    for slot in range(_SLOTS):
        # Erasures complete the words at both ends, so that every try weighs the same bits.
        before = (_SLOTS - slot) * n // _SLOTS
        words = np.pad(bits, (before, -(before + len(bits)) % n)).reshape(-1, n)
        found = decoder.decode(words)
        scores[slot] = np.sum(words * (2.0 * decoder.code.encode(found.value) - 1))
        valid[slot] = found.valid.any()
    size, power = scores.max() / len(bits), np.mean(bits**2)
    if not valid[scores.argmax()]:
        return _Fit(0, [])
    behind = (scores.max() - scores) * 2 * size / max(power - size**2, 0.05 * size**2)
    slots = [int(slot) for slot in np.argsort(behind) if behind[slot] < _LIKELIHOOD_MARGIN]
    return _Fit(size / np.sqrt(power), [slot * _STEPS_A_SLOT + step for slot in slots])


def find_offsets(soft: NDArray[Any], channel: tfci.downlink_channel, code: tfci.code) -> list[int]:
    """The offsets that fit. There are several if the TFCI never changes, and none without one.

    `soft` holds consecutive frames of a downlink receiver whose channel type is "all".
    """
    decoder = tfci.decoder(code.resized(channel.frame_bits()), false_alarm=1e-4)
    slot_bits, size = 2 * 2560 // channel.sf, channel.frame_bits() // _SLOTS
    fits = []
    # A symbol of 512 chips starts on every second step only.
    for step in range(0, _STEPS_A_SLOT, max(1, channel.sf // 256)):
        first = step * slot_bits // _STEPS_A_SLOT + channel.tfci_position()
        starts = np.arange(first, soft.size - size + 1, slot_bits)
        fits.append(_fit(decoder, soft.ravel()[starts[:, None] + np.arange(size)], step))
    fits.sort(reverse=True)
    good = [fit for fit in fits if fit.quality > 0.85 * fits[0].quality]
    # A constant field, such as a pilot, also reads as a codeword, but it settles no slot.
    settled = [fit for fit in good if len(fit.offsets) == 1]
    return [offset for fit in settled or good for offset in fit.offsets]
