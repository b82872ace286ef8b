# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples over ZeroMQ, as GNU Radio's blocks send them without tags."""

import contextlib
import time
from typing import Any, Callable, Iterator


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
    """gr-zeromq's magic number and version, an offset, and a count of tags."""
    tags = int.from_bytes(message[11:19], "little")
    return message.startswith(b"\xf0\x5f\x01") and len(message) >= 19 and tags < len(message)


def messages(address: str, subscribe: bool, timeout: float) -> Iterator[bytes]:
    """Until an empty message, or `timeout` seconds of silence."""
    with _socket("SUB" if subscribe else "PULL", address) as socket:
        while socket.poll(timeout * 1000 if timeout else None):
            message = socket.recv_multipart()[-1]
            if not message:
                break
            if _has_tag_header(message):
                raise ValueError(
                    f"{address} sends a ZeroMQ stream with tags; set its sink's Pass Tags to No"
                )
            yield message


@contextlib.contextmanager
def sender(address: str, publish: bool, bytes_a_second: float) -> Iterator[Callable[[bytes], None]]:
    """Sends at the pace of a radio. An empty message ends the stream."""
    due = 0.0

    def send(data: bytes) -> None:
        nonlocal due
        time.sleep(max(0, due - time.monotonic()))
        socket.send(data)
        due = max(due, time.monotonic() - 0.05) + len(data) / bytes_a_second

    with _socket("PUB" if publish else "PUSH", address) as socket:
        yield send
        socket.linger = 5000
        if socket.poll(1000, 2):  # POLLOUT: the receiver is still there.
            socket.send(b"")
    socket.context.term()
