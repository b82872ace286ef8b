# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples over ZeroMQ, as GNU Radio's blocks send them without tags."""

import contextlib
import time
from typing import Any, Callable, Iterator

_TAG_MAGIC = b"\xf0\x5f\x01"  # gr-zeromq's magic number and version.
_TAG_HEADER_BYTES = 19  # Those 3 bytes, an offset of 8, and a count of tags of 8.
_MOST_LAG_SECONDS = 0.05  # A sender that has fallen behind catches up by only this much.
_POLLOUT = 2  # zmq.POLLOUT. That package is imported only when a socket is opened.


def is_address(path: str) -> bool:
    return path.startswith(("tcp://", "ipc://"))


@contextlib.contextmanager
def _socket(kind: str, address: str) -> Iterator[Any]:
    try:
        import zmq
    except ImportError:
        raise ValueError(f"{address} needs the Python package zmq (python3-zmq)") from None
    socket = zmq.Context.instance().socket(getattr(zmq, kind))
    socket.hwm = 100
    socket.linger = 0
    try:
        if kind == "SUB":
            socket.subscribe(b"")
        (socket.bind if kind in ("PUSH", "PUB") else socket.connect)(address)
        yield socket
    except zmq.ZMQError as error:
        raise ValueError(f"{address}: {error.strerror}") from None
    finally:
        socket.close()


def _has_tag_header(message: bytes) -> bool:
    """Whether a message starts with the header that gr-zeromq adds when it passes tags."""
    if len(message) < _TAG_HEADER_BYTES or not message.startswith(_TAG_MAGIC):
        return False
    tags = int.from_bytes(message[_TAG_HEADER_BYTES - 8 : _TAG_HEADER_BYTES], "little")
    return tags < len(message)


def messages(address: str, subscribe: bool, timeout: float) -> Iterator[bytes]:
    """Yields messages until an empty one comes, or `timeout` seconds of silence; 0 waits on."""
    has_samples = False
    with _socket("SUB" if subscribe else "PULL", address) as socket:
        while socket.poll(timeout * 1000 if timeout else None):
            message = socket.recv_multipart()[-1]
            if not message:
                break
            if _has_tag_header(message):
                raise ValueError(
                    f"{address} sends a ZeroMQ stream with tags; set its sink's Pass Tags to No"
                )
            has_samples = True
            yield message
    if not has_samples:
        advice = "a PUSH sink needs no --pub-sub" if subscribe else "a PUB sink needs --pub-sub"
        raise ValueError(f"no samples came from {address}. Check that its sender runs; {advice}")


@contextlib.contextmanager
def sender(address: str, publish: bool, bytes_a_second: float) -> Iterator[Callable[[bytes], None]]:
    """Yields a function that sends at the pace of a radio. An empty message ends the stream."""
    due = 0.0

    def send(data: bytes) -> None:
        nonlocal due
        time.sleep(max(0, due - time.monotonic()))
        socket.send(data)
        due = max(due, time.monotonic() - _MOST_LAG_SECONDS) + len(data) / bytes_a_second

    with _socket("PUB" if publish else "PUSH", address) as socket:
        yield send
        socket.linger = 5000
        if socket.poll(1000, _POLLOUT):  # The receiver is still there.
            socket.send(b"")
    socket.context.term()
