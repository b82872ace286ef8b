# SPDX-License-Identifier: GPL-3.0-or-later
"""What a section of the report is made of, and the measurements that all sections share."""

import math
from dataclasses import dataclass, field
from typing import Any, Callable, NamedTuple, Union

import numpy as np

from ..simulation import Code, simulate
from ..tfci_python import simulation_point, split_field, transport_simulator

Points = list[simulation_point]
Subject = Union[Code, split_field]

HOLDS, EXCEEDED, DIFFERS, MEASURED = "holds", "exceeded", "not reproduced", "not claimed"
_DEVIATIONS_95 = 1.96  # Half of a 95 % confidence interval, in standard deviations.


class Claim(NamedTuple):
    claim: str
    published: str
    measured: str
    verdict: str
    note: str = ""


class Gain(NamedTuple):
    db: float
    margin_db: float  # Half of its 95 % confidence interval.

    def note(self) -> str:
        return f"Chance alone can move this by {self.margin_db:.2f} dB."


class Picture(NamedTuple):
    """A plot, and the claims in the table under it."""

    name: str
    caption: str
    figure: Any
    columns: int
    claims: list[Claim]


@dataclass
class Section:
    title: str
    introduction: str
    finding: str = ""  # Its line of the summary.
    pictures: list[Picture] = field(default_factory=list)

    @property
    def claims(self) -> list[Claim]:
        return [claim for picture in self.pictures for claim in picture.claims]

    def add_picture(
        self, name: str, caption: str, rows: int = 1, columns: int = 1, height: float = 4.4
    ) -> Any:
        """Returns the new figure's axes, as a flat array. Later claims stand under it."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=(7 if columns == 1 else 11, height * rows), layout="constrained")
        self.pictures.append(Picture(name, caption, figure, columns, []))
        return figure.subplots(rows, columns, squeeze=False).ravel()

    def add(self, claim: Claim) -> None:
        self.pictures[-1].claims.append(claim)

    def expect_equal(self, claim: str, published: object, measured: object, note: str = "") -> None:
        verdict = HOLDS if published == measured else DIFFERS
        self.add(Claim(claim, str(published), str(measured), verdict, note))

    def expect_gain(self, claim: str, low: float, high: float, gain: Gain, why: str = "") -> None:
        """A gain holds within 0.15 dB or 15 %, whichever is more. `why` explains any other case."""
        slack_db = max(0.15, 0.15 * low)
        if low - slack_db <= gain.db <= high + slack_db:
            verdict, note = HOLDS, gain.note()
        else:
            verdict = EXCEEDED if gain.db > high else DIFFERS
            note = f"{gain.note()} {why}".strip()
        if high == math.inf:
            published = f"over {low:g}"
        elif high > low:
            published = f"{low:g} to {high:g}"
        else:
            published = f"{low:g}"
        self.add(Claim(claim, published + " dB", f"{gain.db:.2f} dB", verdict, note))


@dataclass
class Bench:
    """Runs every simulation with one seed and one effort."""

    errors: int
    seed: int
    threads: int
    on_point: Callable[[], object]
    points: Points = field(default_factory=list)  # All that it has measured.

    @property
    def most_words(self) -> int:
        return self.errors * 10_000

    def point(self, code: Subject, ebn0_db: float, **settings: Any) -> simulation_point:
        self.on_point()
        run = {"errors": self.errors, "words": self.most_words, "threads": self.threads}
        self.points += simulate(code, ebn0_db, seed=self.seed, **run, **settings)
        return self.points[-1]

    def block_point(self, simulator: transport_simulator, ebn0_db: float) -> simulation_point:
        """The first channel's. A block takes far longer than a word, so there are fewer."""
        self.on_point()
        limits = self.errors // 2, self.errors * 100
        return simulator.run(ebn0_db, *limits, self.seed, self.threads)[0]

    def stopping_rule(self) -> str:
        short = [point.errors for point in self.points if point.errors < self.errors]
        rule = (
            f"A point stops at {self.errors} word errors or at {self.most_words:,} words, whichever"
            f" comes first. Of the {len(self.points)} points, {len(short)} reached the limit of"
            " words"
        )
        rule += f", with as few as {min(short)} errors." if short else "."
        errors, blocks = self.errors // 2, self.errors * 100
        return f"{rule} A point of blocks stops at {errors} errors or {blocks:,} blocks."

    def down_to(
        self, wer: float, code: Subject, first: float, step: float, **settings: Any
    ) -> Points:
        """A curve from `first` dB until it passes below `wer`."""
        points = [self.point(code, first, **settings)]
        while points[-1].wer >= wer:
            points.append(self.point(code, points[-1].ebn0_db + step, **settings))
        return points


def ebn0_at(points: Points, wer: float) -> float:
    """Where a curve crosses `wer`; NaN if it does not."""
    rising = sorted((math.log(point.wer), point.ebn0_db) for point in points if point.errors)
    rates, ebn0 = zip(*rising)
    return float(np.interp(math.log(wer), rates, ebn0, left=math.nan, right=math.nan))


def _deviation_db(points: Points, wer: float) -> float:
    """The standard deviation of ebn0_at. The logarithm of a rate has the variance 1 / errors."""
    seen = sorted(point for point in points if point.errors)
    for above, below in zip(seen, seen[1:]):
        if above.wer >= wer > below.wer:
            fall = math.log(above.wer / below.wer)
            share = math.log(above.wer / wer) / fall
            variance = (1 - share) ** 2 / above.errors + share**2 / below.errors
            return math.sqrt(variance) * (below.ebn0_db - above.ebn0_db) / fall
    return math.nan


def gain(worse: Points, better: Points, wer: float) -> Gain:
    deviation_db = math.hypot(_deviation_db(worse, wer), _deviation_db(better, wer))
    return Gain(ebn0_at(worse, wer) - ebn0_at(better, wer), _DEVIATIONS_95 * deviation_db)
