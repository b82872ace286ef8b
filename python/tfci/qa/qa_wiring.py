# SPDX-License-Identifier: GPL-3.0-or-later
"""What a block learns from its neighbours."""

import time

import numpy as np
import pytest
from gnuradio import blocks, digital, gr, tfci
from numpy.testing import assert_array_equal
from stock import PythonCopy
from support import Stream, finish, run, running, tag, wait_for

VALUES = [145, 0, 1023, 7]


def soft():
    return digital.chunks_to_symbols_bf([-1, 1, 0])


def through(*links, tags=()):
    graph, sink = gr.top_block(), blocks.vector_sink_s()
    graph.connect(blocks.vector_source_s(VALUES, False, 1, tags), *links, sink)
    finish(graph)
    return sink.data()


HIDERS = {
    "sync": lambda kind: blocks.throttle(np.dtype(kind).itemsize, 1e9),
    "copy": lambda kind: blocks.copy(np.dtype(kind).itemsize),
    "python": PythonCopy,
}


def air_blocks(link):
    if link == "uplink":
        return tfci.uplink_transmitter_bc(5e6, 0), tfci.uplink_receiver_cf(5e6, 0, gap=(13, 5))
    channel = tfci.downlink_channel("dpch", link, 1, 0)
    receiver = tfci.downlink_receiver_cf(5e6, 0, channel, gap=(13, 5))
    return tfci.downlink_transmitter_bc(5e6, 0, channel), receiver


@pytest.mark.parametrize("hider", HIDERS)
@pytest.mark.parametrize("link", ["uplink", 64, 128])
def test_the_frame_blocks_take_the_length_and_link_of_the_air_blocks(link, hider, capfd):
    assert VALUES == through(
        tfci.encoder_sb(tfci.code()),
        tfci.frame_mapper_bb(),
        HIDERS[hider](np.uint8),
        *air_blocks(link),
        HIDERS[hider](np.float32),
        tfci.frame_demapper_ff(),
        tfci.ifht_decoder_fs(tfci.code()),
        tags=[tag(1, "tfci_gap", (13, 5))],
    )
    warnings = "".join(capfd.readouterr()).splitlines()
    assert len(warnings) == (2 if link == "uplink" else 0)
    assert all("link is downlink" in line for line in warnings)


def test_a_demapper_takes_the_length_of_a_receiver_whose_tags_are_dropped():
    links = *air_blocks(64), blocks.tag_gate(4), tfci.frame_demapper_ff()
    sender = tfci.encoder_sb(tfci.code()), tfci.frame_mapper_bb()
    assert VALUES == through(*sender, *links, tfci.ifht_decoder_fs(tfci.code()))


@pytest.mark.parametrize("hider", HIDERS)
@pytest.mark.parametrize("gap", [(4, 3), (4, 5), (13, 5)])
def test_a_transmitter_knows_that_no_mapper_made_room_for_a_gap(gap, hider, capfd):
    code = tfci.code("fdd:10:30")
    links = tfci.encoder_sb(code), HIDERS[hider](np.uint8), *air_blocks("uplink")
    assert VALUES == through(*links, tfci.ifht_decoder_fs(code), tags=[tag(1, "tfci_gap", gap)])
    assert "no frame mapper has made room" in "".join(capfd.readouterr())


def test_a_transmitter_stays_in_step_with_frames_of_the_other_link():
    mapper = tfci.frame_mapper_bb(30, "downlink")
    mapped = run(mapper, Stream(tfci.code().encode(VALUES), [(32, "tfci_gap", (4, 3))]))
    sender, receiver = air_blocks("uplink")
    sent = run(sender, mapped)
    assert sent.offsets("tfci_error") == [50_000]
    assert (
        tfci.decoder(tfci.code("fdd:10:30")).decode(run(receiver, sent).data).value.tolist()
        == VALUES
    )


@pytest.mark.parametrize("own_segments", [[40, 24], [8, 8]])
def test_a_tag_that_changes_the_segments_is_no_wrong_wire(own_segments, capfd):
    pair = tfci.first_interleaver_bb([40, 24]), soft(), tfci.first_deinterleaver_ff(own_segments)
    links = tfci.encoder_sb(tfci.code()), *pair, tfci.ifht_decoder_fs(tfci.code())
    assert VALUES == through(*links, tags=[tag(0, "tfci_segments", (20, 12))])
    assert "warn" not in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    "links, said",
    [
        (
            lambda: [tfci.uplink_transmitter_bc(5e6, 0), tfci.uplink_receiver_cf(5e6, 0)],
            "encoder_sb gives words of 32 items in code fdd:10:32, but input 0 of this block takes "
            "words of 30 items",
        ),
        (
            lambda: [tfci.frame_mapper_bb(120), blocks.copy(1), soft()],
            "frame_mapper_bb gives words of 120 items",
        ),
        (
            lambda: [tfci.psk8_repeater_puncturer_bb(10), soft()],
            "the encoder_sb before input 0 has the wrong code. Set its Code to tdd-8psk, Bits to "
            "10 and Mother Word to Yes",
        ),
        (
            lambda: [tfci.psk8_repeater_puncturer_bb(10, "repeat"), soft()],
            "tfci.code('tdd-8psk-repeat', 10).mother()",
        ),
        (
            lambda: [soft(), tfci.psk8_combiner_ff(5)],
            "this block has the wrong code for the psk8_combiner_ff before it. Set its Code to "
            "tdd-8psk, Bits to 5 and",
        ),
    ],
    ids=range(5),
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


def test_a_decoder_with_too_few_bits_is_named(capfd):
    through(tfci.encoder_sb(tfci.code()), soft(), tfci.ifht_decoder_fs(tfci.code("fdd:5")))
    assert "takes words of 32 items in code fdd:5:32" in "".join(capfd.readouterr())


@pytest.mark.parametrize("read", ["fdd", "nr:10"])
@pytest.mark.parametrize(
    "pair",
    [
        lambda: (tfci.psk8_mapper_bc("qpsk"), tfci.psk8_demapper_cf(1, "qpsk")),
        lambda: (tfci.channel_bc(tfci.code(), 20, "qpsk"), tfci.psk8_demapper_cf(1, "qpsk")),
        lambda: (tfci.frame_mapper_bb(), soft(), tfci.frame_demapper_ff()),
        lambda: (
            tfci.first_interleaver_bb([40, 24]),
            soft(),
            tfci.first_deinterleaver_ff([40, 24]),
        ),
    ],
    ids=range(4),
)
def test_a_stage_and_its_inverse_hide_no_wrong_code(pair, read, capfd):
    through(tfci.encoder_sb(tfci.code()), *pair(), tfci.ifht_decoder_fs(tfci.code(read)))
    assert ("warn" in "".join(capfd.readouterr())) == (read != "fdd")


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


def test_a_decoder_that_was_set_alone_can_be_set_back():
    encoder, decoder = tfci.hard_split_encoder_sb(5), tfci.hard_split_decoder_fs(5)
    source, sink = blocks.vector_source_s([21], True), blocks.probe_signal_s()
    graph = gr.top_block()
    graph.connect(source, encoder, blocks.throttle(1, 1e6), soft(), decoder, sink)
    graph.connect(source, (encoder, 1))
    graph.connect((decoder, 1), blocks.null_sink(2))
    graph.start()
    try:
        for dch_bits in (5, 2, 5):
            decoder.set_dch_bits(dch_bits)
            wait_for(lambda: (sink.level() == 21) == (dch_bits == 5))
    finally:
        graph.stop()
        graph.wait()
