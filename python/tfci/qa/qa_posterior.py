# SPDX-License-Identifier: GPL-3.0-or-later
"""How sure a value is: in Python, in a flowgraph and from the shell."""

import json
import re

import numpy as np
import pytest
from gnuradio import blocks, gr, tfci
from numpy.testing import assert_allclose, assert_array_equal
from program import gr_tfci, refusal
from scipy.special import logsumexp
from support import bpsk, column, finish, run

CODE = tfci.code("fdd", 10, 30)
BOOK = bpsk(CODE.encode(np.arange(1024)))
VARIANCE = 0.8
RANDOM = np.random.default_rng(1)
SENT = RANDOM.integers(0, 1024, 2000)
SOFT = (BOOK[SENT] + RANDOM.normal(0, np.sqrt(VARIANCE), (2000, 30))).astype(np.float32)
# From the Gaussian density itself.
LOGS = SOFT.astype(float) @ BOOK.T / VARIANCE
CHANCES = np.exp(LOGS.max(1) - logsumexp(LOGS, 1))
SECONDS = np.argsort(LOGS)[:, -2]


def test_the_arrays_keep_the_words_shape():
    found = tfci.decoder(CODE).posterior(SOFT.reshape(40, 50, 30), scale=2 / VARIANCE)
    assert [part.shape for part in found] == [(40, 50)] * 3 + [(40, 50, 10)]
    assert_allclose(found.probability.ravel(), CHANCES, atol=1e-4)
    assert_array_equal(found.runner_up.ravel(), SECONDS)
    is_odd = np.arange(1024) % 2 == 1
    lowest = logsumexp(LOGS[:, is_odd], 1) - logsumexp(LOGS[:, ~is_odd], 1)
    assert_allclose(found.bit_llrs[..., 0].ravel(), lowest, atol=1e-3)
    with pytest.raises(ValueError, match="scale is 0"):
        tfci.decoder(CODE).posterior(SOFT, 0)


def test_correlations_take_a_batch_and_one_word_stays_flat():
    decoder = tfci.decoder(CODE)
    assert_allclose(decoder.correlations(SOFT), SOFT @ BOOK.T, atol=1e-4)
    assert decoder.correlations(SOFT[:3].ravel()).shape == (3, 1024)
    assert decoder.correlations(SOFT[0]).shape == decoder.correlations(SOFT[:1]).shape == (1024,)


def test_a_masked_entry_is_an_erasure():
    decoder, is_masked = tfci.decoder(CODE), np.arange(30) < 8
    soft = np.ma.array(np.where(is_masked, -9, 1) * BOOK[145], mask=is_masked)
    bits = np.ma.array(soft.data > 0, mask=is_masked)
    assert decoder.decode(soft).value == decoder.posterior(soft).value == 145
    assert decoder.decode(bits, hard=True).confidence == 1


@pytest.mark.parametrize("scale", [1e-60, 1e60])
def test_correlations_beyond_float32_are_refused(scale):
    with pytest.raises(ValueError, match="range of float32"):
        tfci.decoder(CODE).correlations(BOOK[145].astype(float) * scale)


def test_each_word_of_doubles_is_scaled_on_its_own():
    decoder, llrs = tfci.decoder(CODE), 0.4 * BOOK[145].astype(float)
    usual = decoder.posterior(llrs)
    found = decoder.posterior(np.outer([1e-300, 1, 1e300], llrs))
    assert found.value.tolist() == [145] * 3
    assert found.probability == pytest.approx([1 / 1024, usual.probability[0], 1], rel=1e-4)
    assert abs(found.bit_llrs[0]).max() < 1e-4 and np.isinf(found.bit_llrs[2]).all()
    for size in (1e-45, 1e45):
        scale = 1e30 if size < 1 else 1e-30
        found = decoder.posterior(llrs * size, scale)
        expected = decoder.posterior(llrs * size * scale)
        assert found.probability == pytest.approx(expected.probability, rel=1e-4)
        assert found.bit_llrs == pytest.approx(expected.bit_llrs, rel=1e-4, abs=1e-4)


def test_each_word_of_double_symbols_and_gains_is_scaled_on_its_own():
    code, sizes = tfci.code("tdd-8psk", 10), np.array([[1e-300], [1e-42], [1], [1e300]])
    symbols = run(tfci.psk8_mapper_bc(), code.encode([700])).data.astype(complex)
    gains = np.exp(1j * np.arange(len(symbols)))
    for found in (
        tfci.decoder(code).decode_symbols(sizes * symbols),
        tfci.decoder(code).decode_symbols(sizes * gains * symbols, sizes[::-1] * gains),
    ):
        assert found.value.tolist() == [700] * 4 and found.confidence == pytest.approx(1)


def test_the_block_has_four_outputs():
    graph, block = gr.top_block(), tfci.posterior_decoder_fs(CODE, range(0, 1024, 2), invert=True)
    block.set_scale(2 / VARIANCE)
    sinks = [
        blocks.vector_sink_s(),
        blocks.vector_sink_f(),
        blocks.vector_sink_s(),
        blocks.vector_sink_f(10),
    ]
    graph.connect(blocks.vector_source_f(-SOFT.ravel()), block)
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    finish(graph)
    expected = tfci.decoder(CODE, range(0, 1024, 2)).posterior(SOFT, 2 / VARIANCE)
    for sink, part in zip(sinks, expected):
        assert_array_equal(sink.data(), part.ravel())
    assert (expected.bit_llrs[:, 0] == -np.inf).all()


def decode(*options, soft=SOFT):
    return gr_tfci("decode", "--format", "f32", "--probability", *options, stdin=soft.tobytes())


def test_the_columns():
    out, said = decode("--length", 30, "--scale", 2 / VARIANCE)
    assert (
        out.startswith("word,tfci,confidence,valid,probability,runner_up\n")
        and "warning" not in said
    )
    assert_allclose(column(out, "probability", float), CHANCES, atol=2e-4)
    assert column(out, "runner_up") == SECONDS.tolist()
    row = json.loads(decode("--length", 30, "--allowed", 5, "--json", soft=SOFT[:1])[0])
    assert (row["tfci"], row["probability"], row["runner_up"]) == (5, 1, -1)
    assert "needs --probability" in refusal("decode", "--scale", 2, status=2)


@pytest.mark.parametrize("scale, advice", [(1, "too low.*larger"), (8, "too high.*smaller")])
def test_a_wrong_scale_is_warned_of(scale, advice):
    assert re.search(advice, decode("--length", 30, "--scale", scale)[1])


def test_each_field_of_the_split_has_its_own():
    soft = bpsk(tfci.hard_split_word(9).encode([512 + 7]))
    out, _ = decode("--code", "split", "--dch-bits", 9, "--scale", 0.5, soft=soft)
    assert (column(out, "dch"), column(out, "dsch"), column(out, "dsch_runner_up")) == (
        [7],
        [1],
        [0],
    )
    assert column(out, "dsch_probability", float) == [pytest.approx(1 / (1 + np.exp(-2)), abs=1e-4)]
