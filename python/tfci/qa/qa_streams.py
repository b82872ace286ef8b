# SPDX-License-Identifier: GPL-3.0-or-later
"""What every word block promises, shown on the encoder and the decoder."""

import time

import numpy as np
import pytest
from gnuradio import blocks, gr, tfci
from numpy.testing import assert_array_equal
from support import Stream, bpsk, finish, run

CODE = tfci.code("fdd", 10, 30)


def soft_words(values):
    return bpsk(CODE.encode(values)).ravel()


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@pytest.mark.parametrize("words", [0, 1, 17, 20001])
@pytest.mark.parametrize("chunk", [7, 10**7])
def test_every_whole_word_comes_out(words, chunk):
    random = np.random.default_rng(words)
    values = random.integers(0, 1024, words)
    assert_array_equal(
        run(tfci.encoder_sb(CODE), values, chunk=chunk).data, CODE.encode(values).ravel()
    )
    soft = soft_words(values) + random.normal(size=30 * words).astype("f4")
    got = run(tfci.ifht_decoder_fs(CODE), np.append(soft, [1] * 29), outputs=3, chunk=chunk)
    for stream, expected in zip(got, tfci.decoder(CODE).decode(soft)):
        assert_array_equal(stream.data, expected)


@pytest.mark.parametrize("chunk", [1, 13, 31, 10**7])
def test_tags_move_word_to_word(chunk):
    offsets = [0, 14, 15, 29, 30, 30, 59, 100, 299]
    tags = [(at, "mine", i) for i, at in enumerate(offsets)] + [(60, "packet_len", 90)]
    for out in run(
        tfci.ifht_decoder_fs(CODE), Stream(soft_words(range(10)), tags), outputs=3, chunk=chunk
    ):
        assert sorted(out.tags) == sorted(
            [(at // 30, "mine", i) for i, at in enumerate(offsets)] + [(2, "packet_len", 3)]
        )
    out = run(
        tfci.encoder_sb(CODE),
        Stream(range(10), [(9, "mine", 1), (2, "packet_len", 3)]),
        chunk=chunk,
        limit_output=True,
    )
    assert out.tags == [(60, "packet_len", 90), (270, "mine", 1)]


@pytest.mark.parametrize("chunk", [1, 11, 10**7])
def test_a_start_tag_realigns(chunk, capfd):
    soft = np.concatenate([np.ones(7), soft_words([1, 2]), np.ones(29), soft_words([3, 4])])
    tags = [(3, "mine", 1), (7, "tfci_start", 1), (67, "tfci_start", 1), (96, "tfci_start", 1)]
    out = run(tfci.ifht_decoder_fs(CODE), Stream(soft, tags), chunk=chunk)
    assert out.data.tolist() == [1, 2, 3, 4]
    assert out.offsets("tfci_start") == out.offsets("tfci_error") == [0, 2]
    assert out.offsets("mine") == [0]
    assert "".join(capfd.readouterr()).count("partial word") == 1
    assert len(run(tfci.ifht_decoder_fs(CODE, start_tag=""), Stream(soft, tags)).data) == 5


def test_a_bad_value_is_tagged_and_keeps_its_place(capfd):
    out = run(tfci.encoder_sb(CODE), [5, 1024, -1, 6])
    assert_array_equal(out.data, CODE.encode([5, 0, 0, 6]).ravel())
    assert out.offsets("tfci_error") == [30, 60]
    assert "".join(capfd.readouterr()).count("outside the code") == 1


@pytest.mark.parametrize("length", ["long", -30, 31])
def test_a_bad_length_tag_is_reported(length):
    out = run(tfci.ifht_decoder_fs(CODE), Stream(soft_words([1, 2]), [(30, "packet_len", length)]))
    assert out.data.tolist() == [1, 2] and out.offsets("tfci_error") == [1]


def test_the_longest_word():
    long = tfci.code("nr", 11, 8192)
    bits = run(tfci.encoder_sb(long), [2047, 3, 9], limit_output=True).data
    assert run(tfci.ifht_decoder_fs(long), bpsk(bits)).data.tolist() == [2047, 3, 9]


def test_one_word_needs_no_second_and_the_set_changes_while_running():
    class Feeder(gr.sync_block):
        def __init__(self):
            super().__init__("feeder", [], [np.float32])
            self.words = []

        def work(self, _, outputs):
            if not self.words:
                time.sleep(0.001)
                return 0
            outputs[0][:30] = self.words.pop()
            return 30

    graph, feeder, decoder, sink = (
        gr.top_block(),
        Feeder(),
        tfci.ifht_decoder_fs(CODE),
        blocks.vector_sink_s(),
    )
    graph.connect(feeder, decoder, sink)
    graph.start()
    try:
        feeder.words.append(soft_words([700]))
        wait_for(lambda: sink.data() == [700])
        decoder.set_allowed([9])
        with pytest.raises(ValueError):
            decoder.set_allowed([5000])
        feeder.words.append(soft_words([700]))
        wait_for(lambda: sink.data() == [700, 9])
    finally:
        graph.stop()
        graph.wait()


def test_a_second_run_forgets_the_partial_word():
    source = blocks.vector_source_f(soft_words([1, 2, 3])[:-4].tolist())
    graph, sink = gr.top_block(), blocks.vector_sink_s()
    graph.connect(source, tfci.ifht_decoder_fs(CODE), sink)
    finish(graph)
    source.rewind()
    finish(graph)
    assert sink.data() == [1, 2, 1, 2]
