# SPDX-License-Identifier: GPL-3.0-or-later
"""What a block learns from its neighbours."""

import time

import numpy as np
import pytest
from gnuradio import blocks, digital, gr, tfci
from numpy.testing import assert_array_equal
from support import Stream, finish, running, wait_for

VALUES = [145, 0, 1023, 7]


def soft():
    return digital.chunks_to_symbols_bf([-1, 1, 0])


def through(*links):
    graph, sink = gr.top_block(), blocks.vector_sink_s()
    graph.connect(blocks.vector_source_s(VALUES), *links, sink)
    finish(graph)
    return sink.data()


@pytest.mark.parametrize("link", ["uplink", "downlink"])
def test_the_frame_blocks_take_the_length_of_the_air_blocks(link, capfd):
    assert VALUES == through(
        tfci.encoder_sb(tfci.code()),
        tfci.frame_mapper_bb(),
        blocks.throttle(1, 1e9),
        getattr(tfci, link + "_transmitter_bc")(7.68e6, 0),
        getattr(tfci, link + "_receiver_cf")(7.68e6, 0),
        blocks.multiply_const_ff(2),
        tfci.frame_demapper_ff(),
        tfci.ifht_decoder_fs(tfci.code()),
    )
    assert "warn" not in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    "links, said",
    [
        (
            lambda: [tfci.uplink_transmitter_bc(5e6, 0), tfci.uplink_receiver_cf(5e6, 0)],
            "encoder_sb gives words of 32 items in code fdd:10:32, but input 0 of this block takes "
            "words of 30 items",
        ),
        (lambda: [tfci.frame_mapper_bb(120), soft()], "frame_mapper_bb gives words of 120 items"),
        (lambda: [tfci.psk8_repeater_puncturer_bb(10), soft()], "in code tdd-8psk:10:mother"),
        (lambda: [tfci.psk8_repeater_puncturer_bb(10, "repeat"), soft()], "repeat:10:mother"),
    ],
    ids=range(4),
)
def test_a_wrong_wire_is_named(links, said, capfd):
    through(tfci.encoder_sb(tfci.code()), *links(), tfci.ifht_decoder_fs(tfci.code()))
    assert "".join(capfd.readouterr()).count(said) == 1


@pytest.mark.parametrize(
    "pair, said",
    [
        (
            lambda: (
                tfci.first_interleaver_bb([40, 24]),
                soft(),
                tfci.first_deinterleaver_ff([24, 40]),
            ),
            "has segments 40, 24, prune top, but this block has 24, 40, prune top",
        ),
        (
            lambda: (tfci.frame_mapper_bb(), soft(), tfci.frame_demapper_ff(link="uplink")),
            "has link downlink, but this block has uplink",
        ),
        (
            lambda: (tfci.psk8_mapper_bc("qpsk"), tfci.psk8_demapper_cf()),
            "has modulation qpsk, but this block has 8psk",
        ),
    ],
    ids=range(3),
)
def test_a_pair_with_other_parameters_is_named(pair, said, capfd):
    through(tfci.encoder_sb(tfci.code()), *pair(), tfci.ifht_decoder_fs(tfci.code()))
    assert said in "".join(capfd.readouterr())


@pytest.mark.parametrize("is_announced", [False, True])
def test_a_split_decoder_knows_the_encoders_ratio(is_announced, capfd):
    encoder, decoder = tfci.hard_split_encoder_sb(3), tfci.hard_split_decoder_fs(7)
    encoder.set_dch_bits(4 if is_announced else 3)
    graph, source = gr.top_block(), blocks.vector_source_s([1])
    graph.connect(source, encoder, soft(), decoder, blocks.null_sink(2))
    graph.connect(source, (encoder, 1))
    graph.connect((decoder, 1), blocks.null_sink(2))
    finish(graph)
    assert ("but this block has 7" in "".join(capfd.readouterr())) != is_announced


@pytest.mark.parametrize("sent, is_wrong", [("nr:10", True), ("fdd:4", False), ("fdd", False)])
def test_a_decoder_knows_the_encoders_code(sent, is_wrong, capfd):
    through(tfci.encoder_sb(tfci.code(sent)), soft(), tfci.ifht_decoder_fs(tfci.code()))
    assert ("takes words of 32 items in code fdd:10:32" in "".join(capfd.readouterr())) == is_wrong


@pytest.mark.parametrize(
    "make", [tfci.encoder_sb, tfci.ifht_decoder_fs, tfci.pdu_encoder, tfci.fec_decoder.make]
)
def test_a_code_of_distance_zero_gets_a_warning(make, capfd):
    make(tfci.code("fdd:10:16"))
    make(tfci.code("fdd:10:15"))
    said = "".join(capfd.readouterr())
    assert "fdd:10:15 has distance 0" in said and "fdd:10:16" not in said


@pytest.mark.parametrize("order", [1, -1])
def test_one_slider_on_both_interleavers_garbles_nothing(order):
    pair = tfci.first_interleaver_ff([5, 2, 5, 5]), tfci.first_deinterleaver_ff([5, 2, 5, 5])
    source, sink = blocks.vector_source_f(range(1001), True), blocks.vector_sink_f()
    with running(source, pair[0], blocks.throttle(4, 5e5), pair[1], sink):
        for name, value in [("segments", [9, 4]), ("prune", "bottom"), ("segments", [3, 8, 1, 2])]:
            for block in pair[::order]:
                getattr(block, "set_" + name)(value)
                time.sleep(0.01)
            wait_for(
                lambda: any(
                    np.array_equal(v, value) for v in Stream.of(sink).values("tfci_" + name)
                )
            )
        seen = len(sink.data())
        wait_for(lambda: len(sink.data()) > seen + 150_000)
    assert_array_equal(sink.data(), np.arange(len(sink.data())) % 1001)


def test_one_slider_on_both_split_blocks_garbles_nothing_and_one_on_the_decoder_acts():
    encoder, decoder = tfci.hard_split_encoder_sb(5), tfci.hard_split_decoder_fs(5)
    source, sinks = blocks.vector_source_s([3], True), [blocks.vector_sink_s() for _ in range(2)]
    graph = gr.top_block()
    graph.connect(source, encoder, blocks.throttle(1, 1e6), soft(), decoder, sinks[0])
    graph.connect(source, (encoder, 1))
    graph.connect((decoder, 1), sinks[1])
    graph.start()
    try:
        wait_for(lambda: sinks[0].data())
        decoder.set_dch_bits(8)
        encoder.set_dch_bits(8)
        wait_for(lambda: sinks[0].tags())
        assert set(sinks[0].data() + sinks[1].data()) == {3}
        decoder.set_dch_bits(6)
        wait_for(lambda: set(sinks[0].data() + sinks[1].data()) != {3})
    finally:
        graph.stop()
        graph.wait()
