# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio Companion's own model of a flowgraph, with the installed blocks."""

import functools
import inspect
import os
from pathlib import Path

import yaml
from gnuradio import gr
from gnuradio.grc.core.platform import Platform
from support import PREFIX

BLOCKS = PREFIX / "share/gnuradio/grc/blocks"
EXAMPLES = PREFIX / "share/gnuradio/examples/tfci"
DEFINITIONS = {
    path.name.split(".")[0]: yaml.safe_load(path.read_text()) for path in BLOCKS.glob("tfci_*")
}

os.environ["GRC_BLOCKS_PATH"] = str(BLOCKS)


@functools.cache
def platform():
    settings = {"prefs": gr.prefs(), "version_parts": gr.version().lstrip("v").split(".")[:3]}
    if "install_prefix" in inspect.signature(Platform.Config).parameters:  # Debian removes it.
        settings["install_prefix"] = gr.prefix()
    made = Platform(version=gr.version(), **settings)
    made.build_library()
    return made


class Canvas:
    """A flowgraph without a window, which runs to its end."""

    def __init__(self, language="python"):
        self.graph = platform().make_flow_graph()
        options = {"id": "canvas", "generate_options": "no_gui", "run_options": "run"}
        for key, value in {**options, "output_language": language}.items():
            self.graph.options_block.params[key].set_value(value)

    def add(self, kind, name=None, **fields):
        block = self.graph.new_block(kind)
        for key, value in {"id": name or f"block_{len(self.graph.blocks)}", **fields}.items():
            block.params[key].set_value(value)
        self.graph.rewrite()
        return block

    def wire(self, *blocks):
        for source, sink in zip(blocks, blocks[1:]):
            self.graph.connect(source.sources[0], sink.sinks[0])

    def errors(self):
        """All but those of open ports."""
        self.graph.rewrite()
        self.graph.validate()
        found = [text for _, text in self.graph.iter_error_messages()]
        return [text for text in found if text != "Port is not connected."]

    def generate(self, folder):
        assert self.errors() == []
        generator = platform().Generator(self.graph, str(folder))
        generator.write()
        return Path(generator.file_path)

    def load(self, folder):
        """The generated top block."""
        names = {"__name__": "canvas"}
        exec(self.generate(folder).read_text(), names)
        return names["canvas"]()
