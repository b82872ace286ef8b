# SPDX-License-Identifier: GPL-3.0-or-later
"""The demo command: a file of noisy soft bits, through a flowgraph."""

import math
import tempfile
import time
import timeit
from pathlib import Path
from typing import Optional

import click
import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray

from .. import tfci_python as tfci
from ..files.writing import whole_file
from ..installed import EXAMPLES
from .code_options import code_options

_MOST_SOFT_BITS = 1 << 27
_BATCH_WORDS = 4096
_TIMED_SECONDS = 0.3


def _noisy(
    code: tfci.code, bits: NDArray[np.uint8], ebn0_db: float, random: np.random.Generator
) -> NDArray[np.float32]:
    soft = random.standard_normal(bits.shape, dtype=np.float32)
    soft *= np.sqrt(code.n / (2 * code.k * 10 ** (ebn0_db / 10)))
    soft += 2 * bits.astype(np.float32) - 1
    return soft


def _decode_file(path: str, decoder: tfci.ifht_decoder_fs) -> list[int]:
    graph, sink = gr.top_block(), blocks.vector_sink_s()
    graph.connect(blocks.file_source(gr.sizeof_float, path), decoder, sink)
    graph.run()
    values: list[int] = sink.data()
    return values


def _word_seconds(decoder: tfci.decoder, batch: NDArray[np.float32]) -> float:
    """The time for one word, as the benchmark takes it: the best of many calls on one batch."""
    best, end = math.inf, time.perf_counter() + _TIMED_SECONDS
    while time.perf_counter() < end:
        best = min(best, timeit.timeit(lambda: decoder.decode(batch), number=1))
    return best / len(batch)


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
    if math.isnan(ebn0):
        raise click.UsageError("--ebn0 must be a number")
    if words * code.n > _MOST_SOFT_BITS:
        raise ValueError(f"--words is {words}, but it must be at most {_MOST_SOFT_BITS // code.n}")
    random = np.random.default_rng(seed)
    sent = random.integers(0, 1 << code.k, words)
    bits = code.encode(sent)
    soft = _noisy(code, bits, ebn0, random)

    block = tfci.ifht_decoder_fs(code)
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "soft.f32")
        for name in filter(None, (path, out)):
            with whole_file(name) as file:
                file.write(soft.data)
        received = _decode_file(path, block)
    timed = code.encode(random.integers(0, 1 << code.k, _BATCH_WORDS))
    seconds = _word_seconds(tfci.decoder(code), _noisy(code, timed, ebn0, random))

    errors = np.count_nonzero(sent != received)
    click.echo(
        f"Sent      {words} words of {code.name} ({code.n},{code.k}) at an Eb/N0 of {ebn0:g} dB\n"
        f"Channel   {np.mean((soft > 0) != bits):.1%} of the bits arrived with the wrong sign\n"
        f"Decoded   {errors} word errors, a rate of {errors / words:.2g}\n"
        f"Kernel    {block.kernel()}\n"
        f"Speed     {seconds * 1e9:.1f} ns a word, "
        f"or {1 / seconds:,.0f} words a second on one core\n"
        f"Examples  {EXAMPLES}",
        err=out == "-",
    )
