# SPDX-License-Identifier: GPL-3.0-or-later
"""What the example flowgraphs call: it makes their input, and prints their results."""

import sys
import threading
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pmt
from gnuradio import blocks, gr
from numpy.typing import NDArray

from . import tfci_python as tfci
from .grc import is_editing

_SHOWN = 10
_SPEECH_BITS, _SPEECH_BYTES = 244, 29  # A speech block has 12 bits left for its number.


def _make_values(path: str) -> str:
    np.random.default_rng(1).integers(0, 1024, 200).astype("<i2").tofile(path)
    return "200 random values"


def _make_soft_bits(path: str) -> str:
    bits = tfci.code().encode(range(1000))
    noise = np.random.default_rng(1).normal(0, 0.8, bits.shape)
    (2.0 * bits - 1 + noise).astype("<f4").tofile(path)
    return "the values 0 to 999, at an Eb/N0 of 4 dB"


def _make_recording(path: str) -> str:
    graph, sink = gr.top_block(), blocks.file_sink(gr.sizeof_gr_complex, path)
    graph.connect(
        blocks.vector_source_s(range(20)),
        tfci.encoder_sb(tfci.code("fdd", 10, 120)),
        tfci.downlink_transmitter_bc(7.68e6, 137, tfci.downlink_channel(offset=30)),
        sink,
    )
    graph.run()
    sink.close()
    return "20 downlink frames with the values 0 to 19"


def _make_message(path: str) -> str:
    Path(path).write_text(
        "A phone needs a few silent slots to listen to other cells.\n"
        "So a compressed frame holds fewer bits than the other frames of its TTI,\n"
        "and the pruned interleaver gives each frame as many as it has room for.\n"
    )
    return "three lines of text"


_MAKERS = {
    "message.txt": _make_message,
    "values.i16": _make_values,
    "soft.f32": _make_soft_bits,
    "downlink.cf32": _make_recording,
}


def input_file(path: str) -> str:
    """Returns `path`, after making the file if it is an example's default input and is missing.

    Any other missing file ends the program, since its name may be a typo.
    """
    if is_editing() or (Path(path).exists() and not _is_empty(path)):
        return path
    if path not in _MAKERS:
        sys.exit(f"{path} is empty or does not exist.")
    unfinished = Path(path + ".part")
    try:
        made = _MAKERS[path](str(unfinished))
        unfinished.replace(path)
    except OSError as error:
        sys.exit(f"{path} cannot be made in {Path.cwd()}: {error.strerror}.")
    print(f"Made {path}, with {made}.")
    return path


def _is_empty(path: str) -> bool:
    return Path(path).is_file() and Path(path).stat().st_size == 0


def _first(values: NDArray[Any]) -> str:
    shown = " ".join(map(str, values[:_SHOWN]))
    return f"{shown} ..." if len(values) > _SHOWN else shown


def padded_bytes(path: str, multiple: int) -> list[int]:
    """A file's bytes, padded with zeros until their count is a multiple of `multiple`."""
    content = b"" if is_editing() else Path(input_file(path)).read_bytes()
    return list(content + bytes(-len(content) % multiple))


def _print_text(content: bytes) -> None:
    text = content[:1000].decode(errors="replace")
    if "".join(text.split()).isprintable():
        print(text.rstrip())


def show_message(sent_path: str, received_path: str) -> None:
    """Cuts the padding from the received file, and prints its text and its count of errors."""
    sent = Path(sent_path).read_bytes()
    received = Path(received_path).read_bytes()[: len(sent)]
    Path(received_path).write_bytes(received)
    _print_text(received)
    wrong = sum(a != b for a, b in zip(sent, received))
    print(f"{received_path}: {len(received)} of {len(sent)} bytes came, {wrong} of them wrong.")


def speech_blocks(path: str) -> list[int]:
    """A file as the bits of speech blocks. Each ends in its number, so that a lost one shows."""
    rows = np.array(padded_bytes(path, _SPEECH_BYTES), np.uint8).reshape(-1, _SPEECH_BYTES)
    numbers = np.arange(len(rows))[:, None] >> np.arange(_SPEECH_BITS - 8 * _SPEECH_BYTES) & 1
    return [int(bit) for bit in np.hstack([np.unpackbits(rows, 1), numbers]).ravel()]


def show_blocks(sent_path: str, store: Any, tfcis: list[int]) -> None:
    """Prints each frame's TFCI, and the text of the speech blocks in a Message Debug's store."""
    size = Path(sent_path).stat().st_size
    received = bytearray(b"_" * (size + -size % _SPEECH_BYTES))
    passed, last = {"DTCH": 0, "DCCH": 0}, 0
    for meta, bits in (pmt.to_python(store.get_message(i)) for i in range(store.num_messages())):
        passed[meta["channel"]] += meta["crc"]
        if meta["crc"] and meta["channel"] == "DTCH":
            text, number = np.split(bits, [8 * _SPEECH_BYTES])
            last += (int(number @ 2 ** np.arange(len(number))) - last) % 2 ** len(number)
            received[last * _SPEECH_BYTES : (last + 1) * _SPEECH_BYTES] = np.packbits(
                text
            ).tobytes()
    print("Each frame's TFCI (1 is text, 2 is signalling, 3 is both):")
    print("".join(map(str, tfcis[:1000])))
    _print_text(bytes(received[:size]))
    print(
        f"{passed['DTCH']} of {len(received) // _SPEECH_BYTES} text blocks and {passed['DCCH']}"
        " signalling blocks passed their CRC."
    )


def read_values(path: str) -> NDArray[np.int16]:
    return np.fromfile(path, np.int16)


def read_bits_as_values(path: str) -> NDArray[np.int16]:
    """Reads a file with one bit a byte and 10 bits a value, the lowest bit first."""
    bits = np.fromfile(path, np.uint8)
    return (bits[: len(bits) // 10 * 10].reshape(-1, 10) @ 2 ** np.arange(10)).astype(np.int16)


def show(values: NDArray[Any], name: str = "Decoded") -> None:
    print(f"{name} {len(values)} values: {_first(values)}")


def compare(sent: NDArray[Any], decoded: NDArray[Any], title: str = "") -> None:
    both = min(len(sent), len(decoded))
    wrong = np.count_nonzero(sent[:both] != decoded[:both])
    if title:
        print(f"{title}:")
    show(sent, "Sent   ")
    show(decoded)
    print(f"{wrong} wrong, {len(sent) - both} missing.")


def wait_for_words(block: Any, soft_path: str) -> None:
    """Waits until `block` has read 32 soft bits for each whole word in the file."""
    soft_bits = Path(soft_path).stat().st_size // gr.sizeof_float
    bits = soft_bits // 32 * 32
    while block.nitems_read(0) < bits:
        time.sleep(0.05)


def symbols_of(code: str) -> list[complex]:
    """The 8PSK symbols that some word of a code has."""
    made = tfci.code(code)
    triples = made.encode(range(1 << made.k)).reshape(-1, 3)
    points = tfci.tdd_constellation().points()
    return [points[index] for index in np.unique(triples @ [4, 2, 1])]


def keep_open() -> None:
    """Waits for Enter, since GRC's terminal would close with the flowgraph and hide the result."""
    if sys.stdin.isatty():
        input("Press Enter to close.")


def every_second(line: Callable[[], str]) -> None:
    """Prints a line now, and then once a second."""

    def repeat() -> None:
        while True:
            time.sleep(1)
            print(line(), flush=True)

    print(line(), flush=True)
    threading.Thread(target=repeat, daemon=True).start()
