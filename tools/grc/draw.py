#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the manual's pictures of flowgraphs, as GNU Radio Companion shows them.

Usage: xvfb-run tools/grc/draw.py, with an installed copy on PYTHONPATH and GRC_BLOCKS_PATH.
Each picture keeps a digest of what it shows, and `--check` fails if one is out of date.
"""

import hashlib
import sys
from pathlib import Path
from typing import Any

import yaml
from PIL import Image, PngImagePlugin

from companion_app import open_graph, with_companion

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ("first_flowgraph", "psk8_stages")


def digest(example: Path) -> str:
    """Of the flowgraph, and of the faces of this module's blocks in it."""
    graph = yaml.safe_load(example.read_text())
    shown = [graph]
    for block in graph["blocks"]:
        if block["id"].startswith("tfci_"):
            definition = yaml.safe_load((ROOT / "grc" / f"{block['id']}.block.yml").read_text())
            shown += [definition.get(key) for key in ("label", "parameters", "inputs", "outputs")]
    return hashlib.sha256(repr(shown).encode()).hexdigest()


def draw(platform: Any, example: Path, picture: Path) -> None:
    from gnuradio.grc.gui import Utils

    Utils.make_screenshot(open_graph(platform, example), str(picture))
    notes = PngImagePlugin.PngInfo()
    notes.add_text("source", digest(example))
    Image.open(picture).convert("RGB").save(picture, pnginfo=notes, optimize=True)


def draw_all(platform: Any, pairs: list[tuple[Path, Path]]) -> None:
    for example, picture in pairs:
        draw(platform, example, picture)


def main() -> None:
    pairs = [(ROOT / f"examples/{n}.grc", ROOT / f"docs/images/{n}.png") for n in EXAMPLES]
    if sys.argv[1:] == ["--check"]:
        for example, picture in pairs:
            if Image.open(picture).info.get("source") != digest(example):
                sys.exit(f"{picture} is out of date; run tools/grc/draw.py.")
        return
    with_companion(lambda platform: draw_all(platform, pairs))


if __name__ == "__main__":
    main()
