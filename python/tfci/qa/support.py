# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests share: flowgraphs from arrays, and where things are."""

import contextlib
import os
import subprocess
import threading
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr

ROOT = Path(__file__).resolve().parents[3]
PREFIX = Path(os.environ["TFCI_PREFIX"])
TYPES = {"b": np.uint8, "s": np.int16, "f": np.float32, "c": np.complex64}
SUFFIX = {np.dtype(kind).itemsize: suffix for suffix, kind in TYPES.items()}


def quick_or_long(quick, long):
    """The size of a statistical run: in tools/test, or in tools/long_test."""
    return long if os.environ.get("TFCI_LONG") else quick


def data_file(name):
    if "TFCI_TEST_DATA" not in os.environ:
        pytest.skip(f"TFCI_TEST_DATA is not set, so {name} was not read")
    return Path(os.environ["TFCI_TEST_DATA"]) / name


def build_with_cmake(project):
    """Builds a project against the installed module, and returns its build folder."""
    build = project.resolve() / "build"
    search = os.pathsep.join([str(PREFIX), os.environ.get("CMAKE_PREFIX_PATH", "")])
    environment = {**os.environ, "CMAKE_PREFIX_PATH": search}
    subprocess.run(
        ["cmake", "-G", "Ninja", "-S", project, "-B", build, "-DCMAKE_CXX_FLAGS_RELEASE=-O0"],
        check=True,
        env=environment,
    )
    subprocess.run(["cmake", "--build", build], check=True)
    return build


def column(table, name, kind=int):
    header, *rows = [line.split(",") for line in table.splitlines()]
    return [kind(row[header.index(name)]) for row in rows]


def bpsk(bits):
    return np.array([-1, 1, 0], np.float32)[np.asarray(bits)]


def tag(offset, key, value=True):
    made = gr.tag_t()
    made.offset, made.key = int(offset), pmt.intern(key)
    made.value = value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)
    return made


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


class Feeder(gr.sync_block):
    """A source that sends what it is given, and then waits."""

    def __init__(self, kind=np.float32):
        super().__init__("feeder", [], [kind])
        self._left = np.zeros(0, kind)

    def send(self, items):
        self._left = np.ravel(items)
        wait_for(lambda: len(self._left) == 0)

    def work(self, _, outputs):
        count = min(len(self._left), len(outputs[0]))
        if count == 0:
            time.sleep(0.001)
            return 0
        outputs[0][:count], self._left = self._left[:count], self._left[count:]
        return count


@contextlib.contextmanager
def running(*links):
    """A flowgraph of these blocks in a row, which runs until the `with` ends."""
    graph = gr.top_block()
    graph.connect(*links)
    graph.start()
    try:
        yield graph
    finally:
        graph.stop()
        graph.wait()


def finish(graph):
    """Runs a flowgraph, and fails if it hangs."""
    graph.start()
    wait_for_end(graph)


def wait_for_end(graph):
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    waiter.join(120)
    assert not waiter.is_alive(), "the flowgraph hangs"


class Stream:
    """Items and their tags, as (offset, key, value)."""

    def __init__(self, data, tags=()):
        self.data, self.tags = np.ravel(data), list(tags)

    @classmethod
    def of(cls, sink, kind=None):
        tags = [(t.offset, str(t.key), pmt.to_python(t.value)) for t in sink.tags()]
        return cls(np.array(sink.data(), kind), tags)

    def offsets(self, key):
        return [offset for offset, name, _ in self.tags if name == key]

    def values(self, key):
        return [value for _, name, value in self.tags if name == key]


class _ArraySource(gr.sync_block):
    """A vector source without the Python list, which takes seconds for a second of samples."""

    def __init__(self, items, tags):
        super().__init__("array_source", [], [items.dtype])
        self.set_min_output_buffer(0, 1 << 15)
        self._items, self._tags = items, tags

    def work(self, _, outputs):
        first = self.nitems_written(0)
        part = self._items[first : first + len(outputs[0])]
        outputs[0][: len(part)] = part
        for own in self._tags:
            if first <= own.offset < first + len(part):
                self.add_item_tag(0, own)
        return len(part) or -1


class _ArraySink(gr.sync_block):
    """The same for a vector sink."""

    def __init__(self, kind):
        super().__init__("array_sink", [kind], [])
        self._parts, self._tags = [np.zeros(0, kind)], []

    def work(self, inputs, _):
        self._parts.append(inputs[0].copy())
        self._tags += self.get_tags_in_window(0, 0, len(inputs[0]))
        return len(inputs[0])

    def data(self):
        return np.concatenate(self._parts)

    def tags(self):
        return self._tags


def source_of(items, tags=()):
    if items.dtype == np.complex64:
        return _ArraySource(items, tags)
    make = getattr(blocks, "vector_source_" + SUFFIX[items.itemsize])
    return make(items.tolist(), False, 1, tags)


def _sink_of(suffix):
    return (
        _ArraySink(TYPES[suffix]) if suffix == "c" else getattr(blocks, "vector_sink_" + suffix)()
    )


def run(block, *inputs, outputs=1, chunk=None, limit_output=False):
    """Sends Streams or arrays through a block, at most `chunk` items at a time."""
    graph, sources = gr.top_block(), []  # A Python block lives only as long as its name.
    for port, given in enumerate(inputs):
        stream = given if isinstance(given, Stream) else Stream(given)
        suffix = SUFFIX[block.input_signature().sizeof_stream_item(port)]
        source = source_of(stream.data.astype(TYPES[suffix]), [tag(*t) for t in stream.tags])
        sources.append(source)
        links = [source]
        if chunk:  # The flowgraph's own limit reaches only sinks.
            links.append(blocks.head(source.output_signature().sizeof_stream_item(0), 1 << 40))
            links[-1].set_max_noutput_items(int(chunk))
            block.set_max_noutput_items(int(chunk))
        graph.connect(*links, (block, port))
    if limit_output:
        block.set_max_output_buffer(4096)
    sinks = []
    for port in range(outputs):
        suffix = SUFFIX[block.output_signature().sizeof_stream_item(port)]
        sinks.append((_sink_of(suffix), TYPES[suffix]))
        graph.connect((block, port), sinks[-1][0])
    finish(graph)
    streams = [Stream.of(sink, kind) for sink, kind in sinks]
    return streams[0] if outputs == 1 else streams
