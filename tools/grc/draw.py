#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the manual's pictures of flowgraphs, as GNU Radio Companion shows them.

Usage: xvfb-run tools/grc/draw.py, with an installed copy on PYTHONPATH and GRC_BLOCKS_PATH.
Each picture keeps a digest of what it shows, and `--check` fails if one is out of date.
"""

import hashlib
import inspect
import sys
from pathlib import Path
from typing import Any

import yaml
from PIL import Image, PngImagePlugin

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


def companion() -> Any:
    """GRC's application, which has not started yet."""
    import gi

    gi.require_versions({"Gtk": "3.0", "PangoCairo": "1.0"})
    from gnuradio import gr
    from gnuradio.grc.gui.Platform import Platform  # First, as their imports are circular.
    from gnuradio.grc.gui.Application import Application

    settings = {"prefs": gr.prefs(), "version_parts": gr.version().lstrip("v").split(".")[:3]}
    if "install_prefix" in inspect.signature(Platform.Config).parameters:  # Debian removes it.
        settings["install_prefix"] = gr.prefix()
    platform = Platform(version=gr.version(), **settings)
    platform.build_library()
    return Application([], platform)


def draw(platform: Any, example: Path, picture: Path) -> None:
    from gi.repository import Gtk
    from gnuradio.grc.gui import Actions, Utils

    Actions.TOGGLE_SHOW_BLOCK_COMMENTS.set_active(True)
    graph = platform.make_flow_graph(str(example))
    graph.drawing_area = Gtk.DrawingArea()
    graph.update()
    Utils.make_screenshot(graph, str(picture))
    notes = PngImagePlugin.PngInfo()
    notes.add_text("source", digest(example))
    Image.open(picture).convert("RGB").save(picture, pnginfo=notes, optimize=True)


def draw_all(pairs: list[tuple[Path, Path]]) -> None:
    def on_start(application: Any) -> None:
        application.quit()
        for example, picture in pairs:
            draw(application.platform, example, picture)

    application = companion()
    application.connect_after("activate", on_start)
    application.run()


def main() -> None:
    pairs = [(ROOT / f"examples/{n}.grc", ROOT / f"docs/images/{n}.png") for n in EXAMPLES]
    if sys.argv[1:] == ["--check"]:
        for example, picture in pairs:
            if Image.open(picture).info.get("source") != digest(example):
                sys.exit(f"{picture} is out of date; run tools/grc/draw.py.")
        return
    draw_all(pairs)


if __name__ == "__main__":
    main()
