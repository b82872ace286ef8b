# SPDX-License-Identifier: GPL-3.0-or-later
"""The demo command: a file of noisy soft bits, through a flowgraph."""

import tempfile
import time
import timeit
from pathlib import Path
from typing import Optional

import click
import numpy as np
from gnuradio import blocks, gr

from .. import tfci_python as tfci
from .code_options import code_options
from .output import whole_file

_MOST_SOFT_BITS = 1 << 27


def _decode_file(path: str, decoder: tfci.ifht_decoder_fs) -> tuple[list[int], float]:
    """Returns the values, and the seconds that the flowgraph took."""
    graph, sink = gr.top_block(), blocks.vector_sink_s()
    graph.connect(blocks.file_source(gr.sizeof_float, path), decoder, sink)
    start = time.perf_counter()
    graph.run()
    seconds = time.perf_counter() - start
    return sink.data(), seconds


@click.command()
@click.option("--words", type=click.IntRange(1), default=200_000, help="How many to send.")
@click.option("--ebn0", type=click.FloatRange(-50, 100), default=4.0, help="Eb/N0 in dB.")
@click.option("--seed", type=click.IntRange(0), default=1)
@click.option(
    "-o", "--out", type=click.Path(dir_okay=False), help="Keep the soft bits in this float32 file."
)
@code_options
def demo(code: tfci.code, words: int, ebn0: float, seed: int, out: Optional[str]) -> None:
    """Encode, add noise, write a file, and decode it in a flowgraph."""
    if words * code.n > _MOST_SOFT_BITS:
        raise ValueError(f"--words is {words}, but it must be at most {_MOST_SOFT_BITS // code.n}")
    random = np.random.default_rng(seed)
    sent = random.integers(0, 1 << code.k, words)
    bits = code.encode(sent)
    soft = random.standard_normal(bits.shape, dtype=np.float32)
    soft *= np.sqrt(code.n / (2 * code.k * 10 ** (ebn0 / 10)))
    soft += 2 * bits.astype(np.float32) - 1

    block = tfci.ifht_decoder_fs(code)
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "soft.f32")
        for name in filter(None, (path, out)):
            with whole_file(name) as file:
                file.write(soft.data)
        received, flowgraph_seconds = _decode_file(path, block)
    decoder = tfci.decoder(code)
    seconds = min(timeit.repeat(lambda: decoder.decode(soft), number=1, repeat=3))

    errors = np.count_nonzero(sent != received)
    click.echo(
        f"Sent      {words} words of {code.name} ({code.n},{code.k}) at an Eb/N0 of {ebn0:g} dB\n"
        f"Channel   {np.mean((soft > 0) != bits):.1%} of the bits arrived with the wrong sign\n"
        f"Decoded   {errors} word errors, a rate of {errors / words:.2g}\n"
        f"Kernel    {block.kernel()}\n"
        f"Speed     {seconds / words * 1e9:.0f} ns a word in the library; "
        f"{words / flowgraph_seconds / 1e6:.1f} million words a second from the file\n"
        f"Examples  {(Path(tfci.__file__).parent / tfci.examples_from_package).resolve()}",
        err=out == "-",
    )
