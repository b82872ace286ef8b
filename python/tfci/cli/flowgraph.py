# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a block between two Python iterators.

The flowgraph's threads touch nothing but queues. So a read that blocks cannot hang it, and every
error and Ctrl-C reaches the caller as an ordinary exception.
"""

import collections
import contextlib
import queue
import threading
from typing import Any, Iterable, Iterator, NamedTuple, Optional

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import DTypeLike, NDArray

_END = -1
_MESSAGES = pmt.intern("messages")

Tag = tuple[int, str, Any]  # An offset, a key and a value.


class Output(NamedTuple):
    items: NDArray[Any]
    tags: list[Tag]  # Offsets count from the first of these items.
    messages: list[Any]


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

    def get(self) -> Any:
        while not self._closed.is_set():
            with contextlib.suppress(queue.Empty):
                return self._queue.get(timeout=0.1)
        return None


class _Feeder(gr.sync_block):
    def __init__(self, pipe: _Pipe, dtype: DTypeLike, tags: collections.deque[Tag]) -> None:
        super().__init__("feeder", [], [dtype])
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
    def __init__(self, pipe: _Pipe, dtype: DTypeLike, multiple: int) -> None:
        super().__init__("collector", [dtype], [])
        self.set_output_multiple(multiple)
        self._pipe, self._dtype = pipe, dtype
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
        return count if self._pipe.put(Output(inputs[0].copy(), tags, [])) else _END


@contextlib.contextmanager
def through(
    chunks: Iterable[NDArray[Any]],
    block: Any,
    types: tuple[DTypeLike, DTypeLike],
    multiple: int = 1,
    tags: Optional[collections.deque[Tag]] = None,
    message_port: Optional[str] = None,
) -> Iterator[Iterator[Output]]:
    """Yields the block's output, in multiples of `multiple` items.

    `tags` go onto the input, in order, and their values are PMTs. One may be added at any time
    before its chunk is given.
    """
    closed = threading.Event()
    into, out_of = _Pipe(closed), _Pipe(closed)
    errors: list[Exception] = []
    graph, feeder, collector = (
        gr.top_block(),
        _Feeder(into, types[0], collections.deque() if tags is None else tags),
        _Collector(out_of, types[1], multiple),
    )
    graph.connect(feeder, block, collector)
    if message_port:
        graph.msg_connect(block, pmt.intern(message_port), collector, _MESSAGES)

    def feed() -> None:
        try:
            all(map(into.put, chunks))
        except Exception as error:  # Raised again below, on the caller's thread.
            errors.append(error)
        into.put(None)

    def wait() -> None:
        graph.wait()
        collector.take_last_messages()
        out_of.put(None)

    def outputs() -> Iterator[Output]:
        yield from iter(out_of.get, None)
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
