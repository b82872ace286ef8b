# SPDX-License-Identifier: GPL-3.0-or-later
"""What every word block promises, shown on the encoder and the decoder."""

import numpy as np
import pytest
from gnuradio import blocks, gr, tfci
from numpy.testing import assert_array_equal
from support import Feeder, Stream, bpsk, finish, run, running, wait_for

CODE = tfci.code("fdd", 10, 30)


def soft_words(values):
    return bpsk(CODE.encode(values)).ravel()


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


@pytest.mark.parametrize("chunk", [11, 10**7])
def test_words_in_a_packet_that_starts_inside_a_word_are_tagged(chunk):
    soft = np.delete(soft_words(range(1, 9)), [58, 59])
    tags = [(0, "packet_len", 30), (30, "packet_len", 28), (58, "packet_len", 180)]
    out = run(tfci.ifht_decoder_fs(CODE), Stream(soft, tags), chunk=chunk)
    assert set(out.offsets("tfci_error")) == set(range(1, 7))
    out = run(tfci.ifht_decoder_fs(CODE, start_tag="packet_len"), Stream(soft, tags), chunk=chunk)
    assert out.data.tolist() == [1, 3, 4, 5, 6, 7, 8]
    assert (out.values("packet_len"), out.offsets("tfci_error")) == ([1, 6], [1])


def test_the_longest_word():
    long = tfci.code("nr", 11, 8192)
    bits = run(tfci.encoder_sb(long), [2047, 3, 9], limit_output=True).data
    assert run(tfci.ifht_decoder_fs(long), bpsk(bits)).data.tolist() == [2047, 3, 9]


def test_one_word_needs_no_second_and_the_settings_change_while_running():
    feeder, decoder, sink = Feeder(), tfci.ifht_decoder_fs(CODE), blocks.vector_sink_s()
    with running(feeder, decoder, sink):
        feeder.send(soft_words([700]))
        wait_for(lambda: sink.data() == [700])
        decoder.set_invert(True)
        feeder.send(soft_words([700]))
        wait_for(lambda: sink.data() == [700, 700 ^ 32])
        decoder.set_allowed([9])
        with pytest.raises(ValueError):
            decoder.set_allowed([5000])
        feeder.send(soft_words([700]))
        wait_for(lambda: sink.data() == [700, 700 ^ 32, 9])
    decoder.set_false_alarm(1)
    assert run(decoder, soft_words([700]), outputs=3)[2].data.tolist() == [1]


@pytest.mark.parametrize("limit", [1, 1024])
def test_a_limit_on_output_items_is_obeyed(limit):
    channel, values = tfci.downlink_channel(), [1, 2, 3]
    stream = Stream(values)
    for block in (
        tfci.encoder_sb(tfci.code()),
        tfci.frame_mapper_bb(120),
        tfci.downlink_transmitter_bc(5e6, 0, channel),
        tfci.downlink_receiver_cf(5e6, 0, channel),
        tfci.frame_demapper_ff(120),
        tfci.ifht_decoder_fs(tfci.code()),
    ):
        block.set_max_noutput_items(limit)
        stream = run(block, stream)
    assert stream.data.tolist() == values


def test_no_more_waits_in_a_slow_flowgraph_than_with_a_stock_block():
    def buffered(block):
        source, sink = blocks.null_source(2), blocks.null_sink(1)
        with running(source, block, blocks.throttle(1, 1e7), sink):
            return source.max_output_buffer(0), block.max_output_buffer(0)

    assert buffered(tfci.encoder_sb(CODE)) == buffered(blocks.short_to_char())


def test_frames_that_are_shorter_than_a_word_are_named_and_forgotten(capfd):
    frames = 20_000
    tags = [(30 * i, key, i) for i in range(frames + 1) for key in ("tfci_start", "tfci_frame")]
    out = run(tfci.ifht_decoder_fs(tfci.code()), Stream(np.ones(30 * frames + 32), tags))
    assert len(out.data) == 1 and len(out.tags) < 1100 and out.values("tfci_frame")[-1] == frames
    assert "".join(capfd.readouterr()).count("30 items apart, but a word has 32") == 1


def test_a_second_run_forgets_the_partial_word():
    source = blocks.vector_source_f(soft_words([1, 2, 3])[:-4].tolist())
    graph, sink = gr.top_block(), blocks.vector_sink_s()
    graph.connect(source, tfci.ifht_decoder_fs(CODE), sink)
    finish(graph)
    source.rewind()
    finish(graph)
    assert sink.data() == [1, 2, 1, 2]


def test_a_second_run_starts_from_the_parameters():
    for make, items, control in [
        (lambda: tfci.first_interleaver_bb([2, 2]), range(12), (0, "tfci_segments", (3, 3))),
        (lambda: tfci.first_deinterleaver_bb([3, 1]), range(12), (0, "tfci_prune", "bottom")),
        (lambda: tfci.frame_mapper_bb(), [1] * 32, (0, "tfci_gap", (13, 5))),
        (lambda: tfci.uplink_transmitter_bc(5.00001e6, 1, dpdch_sf=64), [1] * 30, (0, "x", 1)),
    ]:
        block = make()
        run(block, Stream(items, [control]))
        again, fresh = run(block, items), run(make(), items)
        assert_array_equal(again.data, fresh.data)
        assert again.tags == fresh.tags


def test_a_length_tag_counts_the_samples_at_any_rate():
    packets = Stream(np.ones(30 * 9), [(30 * first, "packet_len", 90) for first in (0, 3, 6)])
    out = run(tfci.uplink_transmitter_bc(5_000_070, 1), packets)
    assert out.values("packet_len") == np.diff([*out.offsets("packet_len"), len(out.data)]).tolist()
    assert len(set(out.values("packet_len"))) > 1 and not out.offsets("tfci_error")


@pytest.mark.parametrize(
    "block, inputs, said",
    [
        (
            lambda: tfci.ifht_decoder_fs(CODE),
            [np.ones(67)],
            "input 0 ended inside a word, so its last 7 ",
        ),
        (lambda: tfci.first_interleaver_bb([9, 9]), [np.ones(35)], "its last 17 items"),
        (
            lambda: tfci.uplink_transmitter_bc(5e6, 1, dpdch_sf=64),
            [np.ones(60), np.ones(611)],
            "input 1 ended inside a word, so its last 11 ",
        ),
        (lambda: tfci.ifht_decoder_fs(CODE), [np.ones(60)], ""),
    ],
    ids=range(4),
)
def test_a_partial_word_at_the_end_is_logged(block, inputs, said, capfd):
    run(block(), *inputs)
    lines = "".join(capfd.readouterr()).splitlines()
    assert len(lines) == bool(said) and all(said in line for line in lines)
