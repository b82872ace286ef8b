# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs blocks between two Python iterators, or before or after one.

The flowgraph's threads touch nothing but queues. So a read that blocks cannot hang it, and every
error and Ctrl-C reaches the caller as an ordinary exception.
"""

import collections
import contextlib
import functools
import math
import queue
import threading
import time
from typing import Any, Callable, Iterable, Iterator, NamedTuple, Optional, Sequence

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import DTypeLike, NDArray

_END = -1
_FEEDER_BYTES = 1 << 20  # With the default, calling Python costs as much as a receiver.
_MESSAGES = pmt.intern("messages")

Tag = tuple[int, str, Any]  # An offset, a key and a value.


class Output(NamedTuple):
    items: NDArray[Any]
    tags: list[Tag]  # Offsets count from the first of these items.
    messages: list[Any]
    port: int = 0


class _Pipe:
    """A short queue whose ends give up once it is closed."""

    def __init__(self, closed: threading.Event) -> None:
        self._queue: queue.Queue[Any] = queue.Queue(4)
        self._closed = closed

    def put(self, item: Any) -> bool:
        while not self._closed.is_set():
            with contextlib.suppress(queue.Full):
                self._queue.put(item, timeout=0.1)
                return True
        return False

    def get(self, seconds: float = math.inf) -> Any:
        deadline = time.monotonic() + seconds
        while not self._closed.is_set() and time.monotonic() < deadline:
            with contextlib.suppress(queue.Empty):
                return self._queue.get(timeout=0.1)
        return None


class _Feeder(gr.sync_block):
    def __init__(self, pipe: _Pipe, dtype: DTypeLike, tags: collections.deque[Tag]) -> None:
        super().__init__("feeder", [], [dtype])
        self.set_min_output_buffer(0, _FEEDER_BYTES // np.dtype(dtype).itemsize)
        self._tags = tags
        self._pipe = pipe
        self._rest: Optional[NDArray[Any]] = np.zeros(0)

    def work(self, _: Any, outputs: list[NDArray[Any]]) -> int:
        while self._rest is not None and not len(self._rest):
            self._rest = self._pipe.get()
        if self._rest is None:
            return _END
        count = min(len(outputs[0]), len(self._rest))
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        while self._tags and self._tags[0][0] < self.nitems_written(0) + count:
            offset, key, value = self._tags.popleft()
            self.add_item_tag(0, offset, pmt.intern(key), value)
        return count


class _Collector(gr.sync_block):
    def __init__(self, pipe: _Pipe, dtype: DTypeLike, port: int = 0) -> None:
        super().__init__("collector", [dtype], [])
        self._pipe, self._dtype, self._port = pipe, dtype, port
        self.message_port_register_in(_MESSAGES)
        self.set_msg_handler(_MESSAGES, self.on_message)

    def on_message(self, message: Any) -> None:
        self._pipe.put(Output(np.zeros(0, self._dtype), [], [pmt.to_python(message)]))

    def take_last_messages(self) -> None:
        """Those that came as the block's thread ended."""
        while not self.empty_p(_MESSAGES):
            self.on_message(self.delete_head_nowait(_MESSAGES))

    def work(self, inputs: list[NDArray[Any]], _: Any) -> int:
        count, first = len(inputs[0]), self.nitems_read(0)
        tags = [
            (tag.offset - first, str(tag.key), pmt.to_python(tag.value))
            for tag in self.get_tags_in_window(0, 0, count)
        ]
        return count if self._pipe.put(Output(inputs[0].copy(), tags, [], self._port)) else _END


@contextlib.contextmanager
def through(
    chunks: Iterable[Any],
    blocks: Sequence[Any],
    types: Sequence[DTypeLike],
    tags: Optional[collections.deque[Tag]] = None,
    message_port: Optional[str] = None,
    side_type: Optional[DTypeLike] = None,
) -> Iterator[Iterator[Output]]:
    """Yields the output of these blocks in a row. `message_port` is the last one's.

    `types` are those of the input and of each output.
    `tags` go onto the input, in order, and their values are PMTs. One may be added at any time
    before its chunk is given.
    With a `side_type`, each chunk is a pair, whose second part goes to the last block's input 1.
    """
    closed = threading.Event()
    inlet, outlet = _Pipe(closed), _Pipe(closed)
    errors: list[Exception] = []
    graph, feeder, collector = (
        gr.top_block(),
        _Feeder(inlet, types[0], collections.deque() if tags is None else tags),
        _Collector(outlet, types[1]),
    )
    graph.connect(feeder, *blocks, collector)
    others = [_Collector(outlet, dtype, port) for port, dtype in enumerate(types[2:], 1)]
    for port, other in enumerate(others, 1):
        graph.connect((blocks[-1], port), other)
    side_inlet = _Pipe(closed)
    if side_type:
        side_feeder = _Feeder(side_inlet, side_type, collections.deque())
        graph.connect(side_feeder, (blocks[-1], 1))
    if message_port:
        graph.msg_connect(blocks[-1], pmt.intern(message_port), collector, _MESSAGES)

    def put(chunk: Any) -> bool:
        return inlet.put(chunk[0]) and side_inlet.put(chunk[1]) if side_type else inlet.put(chunk)

    def feed() -> None:
        try:
            all(map(put, chunks))
        except Exception as error:  # Raised again below, on the caller's thread.
            errors.append(error)
        inlet.put(None)
        side_inlet.put(None)

    def wait() -> None:
        graph.wait()
        collector.take_last_messages()
        outlet.put(None)

    def outputs() -> Iterator[Output]:
        yield from iter(outlet.get, None)
        if errors:
            raise errors[0]

    graph.start()
    waiter = threading.Thread(target=wait)
    waiter.start()
    threading.Thread(target=feed, daemon=True).start()
    try:
        yield outputs()
    finally:
        closed.set()
        graph.stop()
        waiter.join()


@contextlib.contextmanager
def _running(closed: threading.Event, *blocks: Any) -> Iterator[threading.Thread]:
    """Yields a thread that ends with the flowgraph."""
    graph = gr.top_block()
    graph.connect(*blocks)
    graph.start()
    waiter = threading.Thread(target=graph.wait)
    waiter.start()
    try:
        yield waiter
    finally:
        closed.set()
        graph.stop()
        waiter.join()


@contextlib.contextmanager
def out_of(source: Any, dtype: DTypeLike, most_seconds: float) -> Iterator[Iterator[Output]]:
    """Yields a source's output, until it pauses for `most_seconds`.

    The source starts when the first output is asked for, on any thread: a radio would overflow
    while its reader is still being made.
    """
    closed, starting = threading.Event(), threading.Lock()
    outlet = _Pipe(closed)

    def outputs(stack: contextlib.ExitStack) -> Iterator[Output]:
        with starting:
            if not closed.is_set():
                stack.enter_context(_running(closed, source, _Collector(outlet, dtype)))
        yield from iter(functools.partial(outlet.get, most_seconds), None)

    with contextlib.ExitStack() as stack:
        try:
            yield outputs(stack)
        finally:
            with starting:
                closed.set()


@contextlib.contextmanager
def into(sink: Any, dtype: DTypeLike, buffer_items: int) -> Iterator[Callable[[Any], object]]:
    """Yields a function that gives the sink items. At the end it waits until they are taken."""
    closed = threading.Event()
    inlet = _Pipe(closed)
    feeder = _Feeder(inlet, dtype, collections.deque())
    feeder.set_min_output_buffer(0, buffer_items)
    with _running(closed, feeder, sink) as waiter:
        yield inlet.put
        inlet.put(None)
        while waiter.is_alive():  # In steps, so that Ctrl-C leaves the thread as it is.
            time.sleep(0.02)
