# SPDX-License-Identifier: GPL-3.0-or-later
"""The lab's checks. Each prints "Right.", or "Not yet." with a hint that fits the answer."""

import functools
import numbers
import re
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray

from . import tfci_python as tfci
from .figures.report import Points, ebn0_at
from .simulation import simulate

Hint = Optional[str]

_CODE = tfci.code("fdd")
_PROPOSAL = tfci.code("tdd-8psk")
_HIDDEN_VALUE = 700
_MESSAGE = np.array(list(b"The largest point wins."), np.int16)
_READING_DB = 0.3  # How well a plot can be read.


class _Unreadable(ValueError):
    """An answer of the wrong kind. Its text is the hint."""


def _task(hint_for: Callable[..., Hint]) -> Callable[..., None]:
    @functools.wraps(hint_for)
    def check(*answers: Any) -> None:
        try:
            hint = hint_for(*answers)
        except _Unreadable as error:
            hint = str(error)
        print("Right." if hint is None else f"Not yet. {hint}")

    return check


def _number(answer: Any, name: str) -> float:
    if not isinstance(answer, numbers.Real):
        raise _Unreadable(f"Set {name} to a number; it is {answer!r}.")
    return float(answer)


def _numbers(answer: Any, name: str) -> list[float]:
    try:
        return [float(entry) for entry in np.ravel(np.array(list(answer), float))]
    except (TypeError, ValueError):
        raise _Unreadable(f"Set {name} to a list of numbers, as in [1, 2].") from None


def _code_of_48_bits(answer: Any) -> tfci.code:
    """A code, or the bits of the mother word that it sends."""
    if isinstance(answer, tfci.designed):
        raise _Unreadable("That is the whole result of the search. Take its .code.")
    try:
        code = answer if isinstance(answer, tfci.code) else _PROPOSAL.mother().select(answer)
    except (TypeError, ValueError):
        raise _Unreadable("Set mine to a code, or to a list of bits from 0 to 63.") from None
    if (code.n, code.k) != (48, 10):
        raise _Unreadable(f"Your code is ({code.n},{code.k}), and it must be (48,10).")
    return code


@_task
def check_word(word: Any) -> Hint:
    text = re.sub(r"^0b|\.0*", "", str(word) if np.ndim(word) == 0 else " ".join(map(str, word)))
    digits = re.findall(r"-?\d", text)
    if len(digits) != 32:
        return f"A word has 32 bits, and yours has {len(digits)}. Type them between the quotes."
    if not set(digits) <= {"0", "1"} and not set(digits) <= {"-1", "1"}:
        return "The sum is modulo 2, so 1 + 1 is 0."
    bits, right = [int(digit == "1") for digit in digits], _CODE.encode(69)[0].tolist()
    wrong = np.flatnonzero(np.not_equal(bits, right))
    if 0 < len(wrong) < 6:
        return f"Nearly. Add up column {wrong[0]} again, counting from 0."
    if len(wrong):
        return "Write 69 as a sum of powers of 2. The power 2^i switches row i on, from row 0."
    return None


@_task
def check_distance(distance: Any, corrects: Any) -> Hint:
    if _number(distance, "distance") != _CODE.min_distance:
        return "Count the ones in each row of words, and leave out row 0, which has none."
    if _number(corrects, "corrects") != (_CODE.min_distance - 1) // 2:
        return "The distance is right. The sent word must stay the nearest one, with no tie."
    return None


@_task
def check_transform(received: Any, last_stage: Any, sent: Any) -> Hint:
    right = tfci.decoder(tfci.code("walsh", 3)).stages(_numbers(received, "received"))[-1]
    given = _numbers(last_stage, "last_stage")
    if given == (-right).tolist():
        return "Every sign is turned round. Flip the soft bits before the first stage."
    if given != right.tolist():
        return "Flip the signs. Then make sums and differences of points 1, 2 and 4 apart."
    if _number(sent, "sent") != right.argmax():
        return "The transform is right. The value is the place of its largest point, from 0."
    return None


def noisy_word() -> NDArray[np.float64]:
    """The soft bits of a hidden value."""
    noise = np.random.default_rng(1).normal(0, 0.8, _CODE.n)
    return np.asarray(2.0 * _CODE.encode(_HIDDEN_VALUE)[0] - 1 + noise)


@_task
def check_place(mask: Any, value: Any) -> Hint:
    if _number(mask, "mask") != _HIDDEN_VALUE // 64:
        return "Try all 16 masks, and keep the one whose last stage has the largest magnitude."
    if _number(value, "value") != _HIDDEN_VALUE:
        return "The mask is right. The value is 64 x mask + point, and 32 more for a negative peak."
    return None


@_task
def check_hard_loss(curves: dict[str, Points], loss_db: Any) -> Hint:
    right_db = ebn0_at(curves["hard"], 0.01) - ebn0_at(curves["soft"], 0.01)
    if not abs(_number(loss_db, "loss_db") - right_db) < _READING_DB:
        return "Follow the level of 0.01 across. Take the soft curve's Eb/N0 from the hard one's."
    return None


def write_message(path: str) -> None:
    """Writes a sentence as noisy soft bits in float32, with a letter in each word."""
    bits = tfci.code("fdd", 7, 30).encode(_MESSAGE)
    noise = np.random.default_rng(1).normal(0, 0.6, bits.shape)
    (2.0 * bits - 1 + noise).astype("<f4").tofile(path)


@_task
def check_message(path: str) -> Hint:
    size = Path(path).stat().st_size if Path(path).is_file() else 0
    if size == 0:
        return f"{Path(path).resolve()} is missing or empty. Run the flowgraph to its end."
    if size > 2 * _MESSAGE.nbytes:
        return "There are too many values. Turn the File Source's Repeat and the sink's Append off."
    if size != _MESSAGE.nbytes:
        return "The count of values is wrong. Check the decoder's Length, and the files' types."
    letters = np.fromfile(path, "<i2")
    if not np.array_equal(letters, _MESSAGE):
        return "The count is right, but not the values. Check the decoder's Code, Bits and Invert."
    print("".join(map(chr, letters)))
    return None


@_task
def check_split(dch_bits: Any, lengths: Any, distances: Any) -> Hint:
    if _number(dch_bits, "dch_bits") != 7:
        return "k bits tell 2^k formats apart, and the two fields have 10 bits between them."
    fields = [tfci.code("split", bits) for bits in (7, 3)]
    if _numbers(lengths, "lengths") != [field.n for field in fields]:
        return "The ratio is right. A field of k bits is sent in 3k + 1. The DCH's comes first."
    if _numbers(distances, "distances") != [field.min_distance for field in fields]:
        return 'The lengths are right. Ask tfci.code("split", k) for its min_distance.'
    return None


@_task
def check_interleaver(short_frame: Any) -> Hint:
    def frame_with(prune: str) -> list[int]:
        return [int(bit) for bit in tfci.first_interleaving([7, 3], prune).sources[7:]]

    given = sorted(_numbers(short_frame, "short_frame"))
    if given == frame_with("bottom"):
        return "You have barred the cells at the bottom. Bar the top four."
    if given != frame_with("top"):
        return "Draw 7 rows of 2 cells, and bar the top four on the right. Fill in 0 to 9 by rows."
    return None


@_task
def check_puncturing(mine: Any) -> Hint:
    distance = _code_of_48_bits(mine).min_distance
    if distance <= _PROPOSAL.min_distance:
        return f"Its distance is {distance}. Random choices seldom pass 16, so use tfci.design."
    return None


def in_fading(code: Any) -> Points:
    """A (48,10) code's curve in the fading of TDD."""
    span_db = range(10, 23, 2)
    return simulate(code, span_db, errors=300, channel="rayleigh", timing="tdd")


@_task
def check_fading(mine: Any) -> Hint:
    code = _code_of_48_bits(mine)
    if not ebn0_at(in_fading(_PROPOSAL), 1e-3) - ebn0_at(in_fading(code), 1e-3) > 3:
        halves = [code.select(half).min_distance for half in (range(24), range(24, 48))]
        return f"Its halves have the distances {halves}. Read about `parts` in help(tfci.design)."
    return None


@_task
def check_link(point: tfci.simulation_point, ideal: Points, loss_db: Any) -> Hint:
    if not point.high < 3 * point.low:
        return f"You have {point.errors} errors, and the interval needs about 15. Send more frames."
    right_db = point.ebn0_db - ebn0_at(ideal, point.wer)
    if not abs(_number(loss_db, "loss_db") - right_db) < _READING_DB:
        return "The interval will do. How far left of your point does the curve have the same rate?"
    return None
