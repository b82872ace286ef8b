# SPDX-License-Identifier: GPL-3.0-or-later
"""PDUs, and the FECAPI objects inside gr-fec's own blocks."""

import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fec, gr, tfci
from numpy.testing import assert_array_equal
from support import Stream, bpsk, finish, run

CODE = tfci.code("fdd", 10, 30)
VALUES = [145, 0, 1023, 77, 512, 3]
BITS = ((np.array(VALUES)[:, None] >> np.arange(10)) & 1).ravel()
WORDS = CODE.encode(VALUES).ravel()


def pdu(data, kind, **meta):
    return pmt.cons(pmt.to_pmt(meta), pmt.to_pmt(np.array(data, kind)))


def exchange(block, messages, ports=("out", "error")):
    """The messages that come out of each port."""
    graph, sinks = gr.top_block(), [blocks.message_debug() for _ in ports]
    for port, sink in zip(ports, sinks):
        graph.msg_connect(block, port, sink, "store")
    graph.start()
    for message in messages:
        block.to_basic_block()._post(pmt.intern("in"), message)
    deadline = time.monotonic() + 30
    while (
        sum(sink.num_messages() for sink in sinks) < len(messages) and time.monotonic() < deadline
    ):
        time.sleep(0.005)
    graph.stop()
    graph.wait()
    return [[sink.get_message(i) for i in range(sink.num_messages())] for sink in sinks]


def test_pdus_keep_their_metadata_and_survive_malformed_ones():
    bad = [
        pmt.intern("x"),
        pmt.cons(pmt.from_long(1), pmt.PMT_T),
        pdu([1] * 30, "u1"),
        pdu([1024], "i2"),
        pdu([1] * 31, "f4"),
    ]
    good, errors = exchange(tfci.pdu_encoder(CODE), bad + [pdu(VALUES, "i2", who="me")])
    assert len(errors) == len(bad) and all(map(pmt.equal, errors, bad))
    meta, bits = pmt.to_python(pmt.car(good[0])), pmt.to_python(pmt.cdr(good[0]))
    assert_array_equal(bits, WORDS)
    assert meta["who"] == "me" and meta["tfci"].tolist() == VALUES

    good, errors = exchange(
        tfci.pdu_decoder(CODE), bad + [pdu([*bpsk(WORDS), *[0] * 30], "f4", who="me")]
    )
    assert len(errors) == len(bad)
    meta = pmt.to_python(pmt.car(good[0]))
    assert pmt.s16vector_elements(pmt.cdr(good[0])) == meta["tfci"].tolist() == VALUES + [0]
    assert meta["confidence"].tolist() == meta["valid"].tolist() == [1] * 6 + [0]
    assert meta["who"] == "me"


def coders(count=None):
    if count:
        return map(list, zip(*(coders() for _ in range(count))))
    return tfci.fec_encoder.make(CODE), tfci.fec_decoder.make(CODE)


def test_rates():
    assert [coder.rate() for coder in coders()] == [3, 1 / 3]


@pytest.mark.parametrize("count, threading", [(None, None), (2, "capillary"), (3, "ordinary")])
def test_stream_blocks(count, threading):
    encoder, decoder = coders(count)
    assert_array_equal(
        run(fec.extended_encoder(encoder, threading, puncpat="11"), BITS).data, WORDS
    )
    assert_array_equal(
        run(fec.extended_decoder(decoder, threading, puncpat="11"), bpsk(WORDS)).data, BITS
    )


def test_tagged_blocks_take_several_words_a_packet():
    encoder, decoder = coders()
    packets = Stream(BITS, [(0, "len", 30), (30, "len", 10), (40, "len", 20)])
    sent = run(fec.tagged_encoder(encoder, 1, 1, "len"), packets)
    assert_array_equal(sent.data, WORDS)
    back = run(fec.tagged_decoder(decoder, 4, 1, "len"), Stream(bpsk(sent.data), sent.tags))
    assert_array_equal(back.data, BITS)
    assert back.values("len") == [30, 10, 20]


def test_async_blocks_take_several_words_and_outlive_a_wrong_length():
    encoder, decoder = coders()
    (out,) = exchange(
        fec.async_encoder(encoder, False), [pdu(BITS[:15], "u1"), pdu(BITS, "u1")], ["out"]
    )
    assert [pmt.u8vector_elements(pmt.cdr(m)) for m in out] == [WORDS[:30].tolist(), WORDS.tolist()]
    (out,) = exchange(
        fec.async_decoder(decoder, False), [pdu([1] * 44, "f4"), pdu(bpsk(WORDS), "f4")], ["out"]
    )
    assert pmt.u8vector_elements(pmt.cdr(out[1])) == BITS.tolist()


def test_the_async_decoder_gives_zeros_for_a_part_of_a_word(capfd):
    decoder = fec.async_decoder(tfci.fec_decoder.make(tfci.code()), False)
    ((out,),) = exchange(
        decoder, [pdu(bpsk(tfci.code().encode([1023] * 2)).ravel()[:62], "f4")], ["out"]
    )
    assert pmt.u8vector_elements(pmt.cdr(out)) == [1] * 10 + [0] * 9
    assert "not a whole number of words" in "".join(capfd.readouterr())


@pytest.mark.parametrize("text", ["fdd:1:49", "fdd:6:47", "nr:11:85"])
def test_the_async_decoder_loses_no_word_to_a_rounded_rate(text):
    code = tfci.code(text)
    messages = [pdu(bpsk(code.encode([1] * words)).ravel(), "f4") for words in range(1, 30)]
    (out,) = exchange(fec.async_decoder(tfci.fec_decoder.make(code), False), messages, ["out"])
    word = [1] + [0] * (code.k - 1)
    assert [pmt.u8vector_elements(pmt.cdr(m)) for m in out] == [word * n for n in range(1, 30)]


def test_the_pdu_decoders_settings_change():
    decoder = tfci.pdu_decoder(CODE)
    decoder.set_invert(True)
    decoder.set_false_alarm(1)
    (out,), _ = exchange(decoder, [pdu([*-bpsk(WORDS[:30]), *np.sin(range(30))], "f4")])
    meta = pmt.to_python(pmt.car(out))
    assert meta["tfci"][0] == VALUES[0] and meta["valid"].tolist() == [1, 1]


def test_the_ber_curve_generator():
    curve = fec.bercurve_generator(*coders(2), np.array([-10.0, 6.0]), 1e9, "none", "11", 1)
    graph, sinks = gr.top_block(), [blocks.vector_sink_b() for _ in range(4)]
    for port, sink in enumerate(sinks):
        graph.connect((curve, port), blocks.head(1, 1000), sink)
    finish(graph)
    data = [np.unpackbits(np.array(sink.data(), np.uint8)) for sink in sinks]
    assert 0.15 < np.mean(data[0] != data[1]) < 0.5
    assert_array_equal(data[2], data[3])
