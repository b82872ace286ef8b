# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws a link test's measured curve over the ideal decoder's."""

from typing import Any

import numpy as np

from ..plots import draw_curve, draw_wer_axes
from ..simulation import simulate
from .link_test import LinkTest

_IDEAL_POINTS = 17
_LEAST_DRAWN_ERRORS = 20


def _ideal_curve(test: LinkTest, lowest_wer: float) -> list[tuple[float, float]]:
    """Simulates pairs of Eb/N0 and error rate, from just under the test's levels to just over."""
    levels_db, decoder = [level.ebn0_db or 0 for level in test.levels], test.decoder
    curve = []
    points_db = np.linspace(min(levels_db) - 0.5, max(levels_db) + 0.5, _IDEAL_POINTS)
    for ebn0_db in points_db.clip(-100, 100):  # The range that simulate() takes.
        (point,) = simulate(
            decoder.word.code,
            ebn0_db,
            errors=2000,
            words=int(min(2e6, 1000 / lowest_wer)),
            modulation=decoder.modulation,
            symbols=decoder.from_symbols,
        )
        if point.errors >= _LEAST_DRAWN_ERRORS:
            curve.append((point.ebn0_db, point.wer))
        if point.wer < lowest_wer:
            break
    return curve


def draw_link_curve(figure: Any, test: LinkTest, title: str) -> None:
    points = [level.point() for level in test.levels if level.right + level.wrong]
    lowest_wer = min(point.wer or point.high for point in points) / 10
    axes = figure.subplots()
    ideal = np.reshape(_ideal_curve(test, lowest_wer), (-1, 2))
    axes.plot(*ideal.T, color="grey", label="ideal decoder")
    draw_curve(axes, points, "measured")
    draw_wer_axes(axes, title)
