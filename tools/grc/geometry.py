#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Says what keeps a flowgraph from being read on one screen, by GRC's own geometry.

Usage: xvfb-run tools/grc/geometry.py FILE.grc..., with an installed copy on PYTHONPATH and
GRC_BLOCKS_PATH. It prints a line for each fault, and fails if there is one.
"""

import itertools
import sys
from pathlib import Path
from typing import Any, Iterator, NamedTuple

import cairo
import numpy as np
from numpy.typing import NDArray

from companion_app import open_graph, with_companion

# On a screen of 1920 x 1080, GRC's panels leave 1646 x 762. Its tabs or a task bar take some more.
CANVAS_PIXELS = (1600, 720)
MOST_BLOCKS = 30


class Box(NamedTuple):
    name: str
    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "Box") -> bool:
        return max(self.left, other.left) < min(self.right, other.right) and (
            max(self.top, other.top) < min(self.bottom, other.bottom)
        )

    def holds_any(self, points: NDArray[np.float64]) -> bool:
        inside = (points > (self.left, self.top)) & (points < (self.right, self.bottom))
        return bool(inside.all(axis=1).any())


def boxes_of(block: Any) -> Iterator[Box]:
    """Its body, its ports and its comment."""
    x, y = block.coordinate
    yield Box(block.name, x, y, x + block.width, y + block.height)
    for port in block.active_ports():
        left, top, right, bottom = port.get_extents()
        yield Box(block.name, x + left, y + top, x + right, y + bottom)
    if block.comment:
        yield Box(f"the comment of {block.name}", *block.get_extents_comment())


def points_of(wire: Any) -> NDArray[np.float64]:
    """Along the line that GRC draws, less than a pixel apart. Its start is the port's own edge."""
    context = cairo.Context(cairo.ImageSurface(cairo.FORMAT_A8, 1, 1))
    wire._make_path(context)
    path: Any = context.copy_path_flat()
    corners = np.array([point for _, point in path])
    points = np.linspace(corners[:-1], corners[1:], 2000, axis=1).reshape(-1, 2)
    return np.asarray(points[np.abs(points).sum(axis=1) > 2] + wire.coordinate)


def faults_of(graph: Any) -> Iterator[str]:
    if len(graph.blocks) > MOST_BLOCKS:
        yield f"it has {len(graph.blocks)} blocks"
    boxes = [box for block in graph.blocks for box in boxes_of(block)]
    for box in boxes:
        if (
            min(box.left, box.top) < 0
            or box.right > CANVAS_PIXELS[0]
            or box.bottom > CANVAS_PIXELS[1]
        ):
            yield f"{box.name} is off the screen"
    for one, other in itertools.combinations(boxes, 2):
        if one.name != other.name and one.overlaps(other):
            yield f"{one.name} overlaps {other.name}"
    for wire in graph.connections:
        name = f"the wire from {wire.source_block.name} to {wire.sink_block.name}"
        points = points_of(wire)
        if points[-1, 0] <= points[0, 0] or wire.source_block.rotation or wire.sink_block.rotation:
            yield f"{name} does not run from left to right"
        yield from (f"{name} runs under {box.name}" for box in boxes if box.holds_any(points))


def main() -> None:
    paths = [Path(name) for name in sys.argv[1:]]
    faults = with_companion(
        lambda platform: {
            f"{path.name}: {fault}"
            for path in paths
            for fault in faults_of(open_graph(platform, path))
        }
    )
    print(*sorted(faults), sep="\n")
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
