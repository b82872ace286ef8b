# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws one word's Hadamard transform as its network of butterflies. See tfci.plots."""

from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import tfci_python as tfci

_MOST_POINTS = 64
_ADDED, _SUBTRACTED, _UNUSED, _WINNER = "#0072b2", "#d55e00", "#d8d8d8", "#009e73"


def _is_power_of_two(number: int) -> bool:
    return (number & (number - 1)) == 0


def _draw_network(axes: Any, points: int, used_points: int) -> None:
    """Draws the butterflies. Each turns a pair of points a and b into a + b and a - b."""
    lines: dict[str, list[tuple[float, float]]] = {_UNUSED: [], _ADDED: [], _SUBTRACTED: []}
    for stage in range(points.bit_length() - 1):
        span = 1 << stage
        for point in range(points):
            for source in (point, point ^ span):
                colour = _SUBTRACTED if source == point and point & span else _ADDED
                is_used = point < used_points and span < used_points
                lines[colour if is_used else _UNUSED] += [
                    (stage, source),
                    (stage + 1, point),
                    (np.nan, np.nan),  # Matplotlib breaks the line here.
                ]
    for colour, ends in lines.items():
        style = "--" if colour == _SUBTRACTED else "-"
        axes.plot(*np.reshape(ends, (-1, 2)).T, style, color=colour, linewidth=1)


def _outcome(decoder: tfci.decoder, word: ArrayLike, winner: int) -> str:
    correlations = decoder.correlations(np.ravel(word))
    rivals = [
        value
        for value in decoder.allowed
        if value != winner and np.isclose(correlations[value], correlations[winner], 1e-6, 0)
    ]
    is_restricted = len(decoder.allowed) < len(correlations)
    outcome = f"{winner} wins among the allowed values" if is_restricted else f"{winner} wins"
    if len(rivals) > 3:
        return f"{outcome}, in a tie with {len(rivals)} others"
    if rivals:
        return f"{outcome}, in a tie with {' and '.join(map(str, rivals))}"
    return outcome


def draw_stages(
    axes: Any, decoder: tfci.decoder, word: ArrayLike, mask: Optional[int] = None, within: int = 0
) -> None:
    """Draws one word's points before the transform and after each stage, and rings the winner.

    Solid lines add, and dashed ones subtract. `mask` is the winner's unless it is given. A short
    code needs only the corner of a larger transform: `within` draws one of so many points in grey
    around it. That is the nested transform.
    """
    decoder.stages(word)  # It refuses anything but one word.
    winner = int(decoder.decode(np.ravel(word)).value[0])
    place = decoder.place(winner)
    mask = place.mask if mask is None else mask
    stages = decoder.stages(word, mask)
    used_points = stages.shape[1]
    points = within or used_points
    if used_points > _MOST_POINTS:
        raise ValueError(f"the transform has {used_points} points, but {_MOST_POINTS} can be drawn")
    if not (used_points <= points <= _MOST_POINTS and _is_power_of_two(points)):
        raise ValueError(
            f"within is {within}, but it must be a power of two from {used_points} to"
            f" {_MOST_POINTS}"
        )

    _draw_network(axes, points, used_points)
    row_height_pt = axes.bbox.height * 72 / axes.figure.dpi / points
    size_pt = float(np.clip(0.75 * row_height_pt, 4, 12))
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
    ring = box | {"boxstyle": "round,pad=0.3", "edgecolor": _WINNER, "linewidth": 2}
    has_plain_size = 0.5 <= np.abs(stages[0]).max() and np.abs(stages).max() < 1000
    for (stage, point), number in np.ndenumerate(stages):
        is_winner = (mask, stage, point) == (place.mask, len(stages) - 1, place.point)
        text = f"{number:.1f}" if has_plain_size else f"{number:.2g}"
        axes.text(
            stage,
            point,
            "0" if float(text) == 0 else text.removesuffix(".0"),  # Never "-0".
            size=size_pt,
            ha="center",
            va="center",
            bbox=ring if is_winner else box,
            zorder=4 if is_winner else 3,
        )

    columns = points.bit_length()
    outcome = _outcome(decoder, word, winner)
    if mask != place.mask:
        outcome += f", under mask {place.mask}"
    axes.set(xlim=(-0.3, columns - 0.7), ylim=(points - 0.4, -0.6), ylabel="Point")
    axes.set_title(f"Mask {mask}: {outcome}" if decoder.masks > 1 else outcome)
    axes.set_xticks(range(columns), ["Input", *(f"Stage {stage}" for stage in range(1, columns))])
    axes.set_yticks(range(0, points, max(1, points // 16)))
