# SPDX-License-Identifier: GPL-3.0-or-later
"""Word error rates, by Monte Carlo and by the union bound."""

import math
from collections import Counter
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import tfci_python as tfci

Code = Union[tfci.code, tfci.code_pair]
PAIRS = ("pair", "pair-alternating")


def read_code(code: Union[Code, str]) -> Code:
    """A code from its text, or a pair from NAME[:BITS[:LENGTH]]."""
    if not isinstance(code, str):
        return code
    name, *sizes = (part.strip() for part in code.lower().split(":"))
    if name not in PAIRS:
        return tfci.code(code)
    if len(sizes) > 2 or not all(size.isdecimal() and len(size) < 9 for size in sizes):
        raise ValueError(f"code is {code!r}, but a pair must be {name}[:BITS[:LENGTH]]")
    bits = int(sizes[0]) if sizes else 10
    length = int(sizes[1]) if len(sizes) == 2 else 0
    return tfci.code_pair(bits, length or 32, name != "pair")


def simulate(
    code: Union[Code, tfci.split_field, str],
    ebn0_db: ArrayLike,
    *,
    errors: int = 200,
    words: int = 100_000_000,
    seed: int = 1,
    threads: int = 0,
    **settings: Any,
) -> list[tfci.simulation_point]:
    """Measures the word error rate at each Eb/N0, until `errors` errors or `words` words.

    `code` is a code, a code_pair, the text of one, or a split_field. One seed gives one result on
    any number of threads; 0 threads is every core. The settings and their defaults are:

        modulation="bpsk"     or "qpsk" or "8psk"
        hard=False            keep only the sign of each soft bit
        symbols=False         decode straight from the QPSK or 8PSK symbols
        channel="awgn"        or "rayleigh", which the next five describe
        paths=1, speed_kmh=30, carrier_hz=2e9, power_control=False
        timing="fdd"          or "tdd"
        allowed=[]            the values that are sent and searched; empty is all
        eb_bits=0             a word's energy in units of Eb; 0 is its information bits
    """
    points = np.ravel(np.asarray(ebn0_db, float))
    if points.size == 0 or not (np.abs(points) <= 100).all():
        raise ValueError(f"ebn0_db is {ebn0_db!r}, but it must be numbers from -100 to 100")
    for name, count, least in (("errors", errors, 1), ("words", words, 1), ("seed", seed, 0)):
        if not least <= count < 2**63:
            raise ValueError(f"{name} is {count}, but it must be from {least} to 2^63 - 1")
    link = tfci.simulator(read_code(code) if isinstance(code, str) else code, **settings)
    return [link.run(point, int(errors), int(words), seed, threads) for point in points]


def weights(code: Code) -> dict[int, int]:
    """The weight table of a code, or of all the words that a pair can send."""
    if isinstance(code, tfci.code):
        return code.weights()
    half = tfci.code("split", 5, code.n // 2).weights().items()
    both: Counter[int] = Counter()
    for first, first_count in half:
        both.update({first + second: first_count * count for second, count in half})
    return dict(sorted(both.items()))


def union_bound(
    code: Union[Code, str], ebn0_db: ArrayLike, eb_bits: float = 0
) -> NDArray[np.float64]:
    """An upper bound on the word error rate, for soft BPSK or QPSK in AWGN."""
    code = read_code(code)
    esn0 = 10 ** (np.asarray(ebn0_db, float) / 10) * (eb_bits or code.k) / code.n
    others = Counter(weights(code))
    others[0] -= 1
    erfc = np.vectorize(math.erfc)
    return np.asarray(
        sum(count * erfc(np.sqrt(weight * esn0)) / 2 for weight, count in others.items()), float
    )
