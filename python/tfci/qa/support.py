# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests share: flowgraphs from lists, and the installed program."""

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
PROGRAM = str(PREFIX / "bin" / "gr_tfci")
TYPES = {"b": np.uint8, "s": np.int16, "f": np.float32, "c": np.complex64}
SUFFIX = {np.dtype(kind).itemsize: suffix for suffix, kind in TYPES.items()}


def data_file(name):
    if "TFCI_TEST_DATA" not in os.environ:
        pytest.skip(f"TFCI_TEST_DATA is not set, so {name} was not read")
    return Path(os.environ["TFCI_TEST_DATA"]) / name


def gr_tfci(*arguments, stdin=b"", status=0, **options):
    """Runs the program, and returns its standard output and error as text."""
    done = subprocess.run(
        [PROGRAM, *map(str, arguments)], input=stdin, capture_output=True, timeout=600, **options
    )
    assert done.returncode == status, done.stderr.decode()
    assert b"Traceback" not in done.stderr
    return done.stdout.decode(errors="replace"), done.stderr.decode()


def refusal(*arguments, stdin=b"", status=1):
    """The one line with which the program refuses."""
    _, message = gr_tfci(*arguments, stdin=stdin, status=status)
    assert message.count("\n") == 1, message
    return message


def build_with_cmake(project):
    """Builds a project against the installed module, and returns its build folder."""
    build = project.resolve() / "build"
    search = os.pathsep.join([str(PREFIX), os.environ.get("CMAKE_PREFIX_PATH", "")])
    environment = {**os.environ, "CMAKE_PREFIX_PATH": search}
    subprocess.run(
        ["cmake", "-G", "Ninja", "-S", project, "-B", build], check=True, env=environment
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


def run(block, *inputs, outputs=1, chunk=None, limit_output=False):
    """Sends Streams or arrays through a block, at most `chunk` items at a time."""
    graph = gr.top_block()
    for port, given in enumerate(inputs):
        stream = given if isinstance(given, Stream) else Stream(given)
        suffix = SUFFIX[block.input_signature().sizeof_stream_item(port)]
        items, tags = stream.data.astype(TYPES[suffix]).tolist(), [tag(*t) for t in stream.tags]
        source = getattr(blocks, "vector_source_" + suffix)(items, False, 1, tags)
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
        sinks.append((getattr(blocks, "vector_sink_" + suffix)(), TYPES[suffix]))
        graph.connect((block, port), sinks[-1][0])
    finish(graph)
    streams = [Stream.of(sink, kind) for sink, kind in sinks]
    return streams[0] if outputs == 1 else streams
