# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio Companion's own canvas, without its window. It needs a display."""

import inspect
from pathlib import Path
from typing import Any, Callable, TypeVar

Result = TypeVar("Result")


def with_companion(use: Callable[[Any], Result]) -> Result:
    """Calls `use` with GRC's platform, inside its application, where flowgraphs can be drawn."""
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
    results = []

    def on_start(application: Any) -> None:
        application.quit()
        results.append(use(platform))

    application = Application([], platform)
    application.connect_after("activate", on_start)
    application.run()
    if not results:  # GTK prints an exception, and goes on.
        raise SystemExit("GRC's application failed.")
    return results[0]


def open_graph(platform: Any, path: Path) -> Any:
    """With its comments shown, and every shape made."""
    from gi.repository import Gtk
    from gnuradio.grc.gui import Actions

    Actions.TOGGLE_SHOW_BLOCK_COMMENTS.set_active(True)
    graph = platform.make_flow_graph(str(path))
    graph.drawing_area = Gtk.DrawingArea()
    graph.update()
    return graph
