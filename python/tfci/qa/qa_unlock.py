# SPDX-License-Identifier: GPL-3.0-or-later
"""What qa_random_flowgraphs.py does not show of unlock(), at which GNU Radio empties buffers."""

import time

import numpy as np
import pytest
from gnuradio import blocks, digital, filter, gr, tfci
from numpy.testing import assert_array_equal
from stock import Recorder, Source
from support import Feeder, Stream, bpsk, finish, run, running, wait_for, wait_for_end

CODE = tfci.code("fdd", 10, 30)
VALUES = np.random.default_rng(1).integers(1, 1024, 10_000).astype(np.int16)


def soft_words(values):
    return bpsk(CODE.encode(values)).ravel()


def unlock(graph):
    graph.lock()
    graph.unlock()


def rewire(graph, old, new):
    graph.lock()
    if old:
        graph.disconnect(*old)
    if new:
        graph.connect(*new)
    graph.unlock()


def wait_for_more(sink, count=0, total=None):
    """A finite source may have sent its `total` already."""
    seen = len(sink.data())
    wait_for(lambda: len(sink.data()) > seen + count or len(sink.data()) == total)


def slow(size, rate):
    throttle = blocks.throttle(size, rate)
    throttle.set_max_noutput_items(int(rate / 200) + 1)
    return throttle


def untagged(sink):
    out = Stream.of(sink)
    return np.delete(out.data, out.offsets("tfci_error")).tolist()


def test_a_partial_word_is_kept():
    feeder, decoder, sink = Feeder(), tfci.ifht_decoder_fs(CODE), Recorder()
    soft = soft_words([1, 2, 3])
    with running(feeder, decoder, sink) as graph:
        feeder.send(soft[:45])
        wait_for(lambda: sink.data() == [1])
        unlock(graph)
        unlock(graph)
        feeder.send(soft[45:])
        wait_for(lambda: len(sink.data()) == 3)
    assert sink.data() == [1, 2, 3] and not sink.tags()


def test_stock_blocks_that_change_the_rate_or_have_a_history_lose_nothing():
    source, sink = Source(soft_words(VALUES)), Recorder()
    stock = blocks.repeat(4, 3), blocks.moving_average_ff(3, 1), blocks.keep_m_in_n(4, 1, 3, 2)
    with running(source, *stock, slow(4, 1e6), tfci.ifht_decoder_fs(CODE), sink) as graph:
        for _ in range(5):
            wait_for_more(sink, total=len(VALUES))
            unlock(graph)
        wait_for(lambda: len(sink.data()) == len(VALUES))
    assert_array_equal(untagged(sink), VALUES)


def test_a_checker_counts_what_an_ended_source_left_before_a_throttle():
    head, checker = blocks.head(2, 3000), tfci.pattern_checker_s(10)
    values = blocks.vector_sink_s()
    graph = gr.top_block()
    graph.connect(tfci.pattern_source_s(10), head, values)
    finish(graph)
    source = blocks.vector_source_s(values.data())
    with running(source, slow(2, 1e4), checker) as graph:
        wait_for(lambda: source.nitems_written(0) == 3000)
        unlock(graph)
        wait_for_end(graph)
    assert (checker.right(), checker.wrong(), checker.lost()) == (3000, 0, 0)


def test_many_unlocks_do_not_let_a_source_run_ahead():
    source, sink = Source(np.ones(10**7, np.int16)), Recorder(np.uint8)
    with running(source, slow(2, 1e8), tfci.encoder_sb(CODE), slow(1, 1e4), sink) as graph:
        for _ in range(40):
            wait_for_more(sink)
            unlock(graph)
    buffer_bytes = 65536  # GNU Radio's default. Two buffers hold values, and one holds words.
    room = 2 * (buffer_bytes // 2) + buffer_bytes // 30
    assert source.sent <= len(sink.data()) // 30 + room + 2


@pytest.mark.parametrize("sink_is_new", [False, True])
def test_a_decoder_from_a_finished_run_starts_clean(sink_is_new):
    decoder, old_sink, graph = tfci.ifht_decoder_fs(CODE), Recorder(), gr.top_block()
    old_source, head = Source(soft_words(VALUES)[:-7]), blocks.head(2, 3)
    graph.connect(old_source, decoder, head, old_sink)
    finish(graph)
    head.reset()
    head.set_length(1 << 40)
    source, sink = Source(soft_words(VALUES[::-1])), Recorder()
    with running(blocks.null_source(1), slow(1, 1e4), blocks.null_sink(1)) as other:
        rewire(other, (), (source, decoder, *([] if sink_is_new else [head]), sink))
        wait_for(lambda: len(sink.data()) >= len(VALUES))
    assert_array_equal(untagged(sink), VALUES[::-1])


@pytest.mark.parametrize("first_words", [1, 0], ids=["codewords", "zeros"])
def test_a_decoder_that_joins_a_stock_source_tags_until_a_start_tag(first_words):
    soft = np.append(first_words * soft_words(VALUES[:3000]), soft_words(VALUES[:50]))
    source, throttle = Source(soft, [(90_000, "tfci_start", True)]), slow(4, 2e5)
    other, sink = Recorder(np.float32), Recorder()
    with running(source, throttle, other) as graph:
        wait_for(other.data)
        rewire(graph, (), (throttle, tfci.ifht_decoder_fs(CODE), sink))
        wait_for_end(graph)
    assert untagged(sink) == VALUES[1:50].tolist() or untagged(sink) == VALUES[:50].tolist()
    assert sink.data()[-50:] == VALUES[:50].tolist() and len(sink.data()) > 50


@pytest.mark.parametrize("new", ["decoder", "second decoder", "block before it"])
def test_a_decoder_that_is_wired_anew_to_this_module_finds_the_first_word(new):
    source, sink = blocks.vector_source_s([145, 700], True), Recorder()
    sinks = [sink]  # A Python block lives only as long as its name.
    encoder, throttle = tfci.encoder_sb(CODE), slow(1, 1e6)
    old = [digital.chunks_to_symbols_bf([-1, 1]), tfci.ifht_decoder_fs(CODE), sink]
    with running(source, encoder, throttle, *old) as graph:
        for _ in range(3):
            wait_for_more(sink, 3000)
            blocks_now = list(old)
            if new == "block before it":
                blocks_now[0] = digital.chunks_to_symbols_bf([-1, 1])
            else:
                blocks_now[1] = tfci.ifht_decoder_fs(CODE)
            if new == "second decoder":
                blocks_now[2] = sink = Recorder()
                rewire(graph, (), blocks_now)
                sinks.append(sink)
            else:
                rewire(graph, (throttle, *old), (throttle, *blocks_now))
                old = blocks_now
            wait_for_more(sink, 100)
    for sink in sinks:
        assert set(untagged(sink)) == {145, 700}
        assert len(Stream.of(sink).offsets("tfci_error")) <= 6
        # Only a decoder that stays holds part of an old word, which the new stream may fill up.
        assert new == "block before it" or set(sink.data()) == {145, 700}


def test_a_decoder_tags_its_words_if_a_new_ratios_tag_may_be_lost():
    pair = tfci.hard_split_encoder_sb(5), tfci.hard_split_decoder_fs(5)
    source, gate, sink = Feeder(np.int16), slow(1, 1e4), Recorder()
    soft = digital.chunks_to_symbols_bf([-1, 1])
    graph = gr.top_block()
    graph.connect(source, pair[0], gate, soft, pair[1], sink)
    graph.connect(source, (pair[0], 1))
    graph.connect((pair[1], 1), blocks.null_sink(2))
    graph.start()
    try:
        source.send([3] * 1000)
        wait_for(lambda: pair[0].nitems_read(0) == 1000)
        for block in pair:
            block.set_dch_bits(8)
        source.send([3])
        wait_for(lambda: pair[0].nitems_read(0) == 1001)
        rewire(graph, (pair[0], gate, soft), (pair[0], slow(1, 1e6), soft))
        for dch_bits in (8, 2):
            pair[0].set_dch_bits(dch_bits)
            seen, total = len(untagged(sink)), len(sink.data())
            source.send([3] * 50)
            wait_for(lambda: len(sink.data()) >= total + 49)
    finally:
        graph.stop()
        graph.wait()
    assert set(untagged(sink)) == {3} and len(untagged(sink)) > seen


def test_a_filter_that_is_put_in_hides_where_the_words_start():
    soft, decoder = digital.chunks_to_symbols_bf([-1, 1]), tfci.ifht_decoder_fs(CODE)
    sender, sink = (blocks.vector_source_s([145, 700], True), tfci.encoder_sb(CODE)), Recorder()
    with running(*sender, slow(1, 1e6), soft, decoder, sink) as graph:
        wait_for_more(sink)
        rewire(graph, (soft, decoder), (soft, filter.fir_filter_fff(1, [0, 0, 1]), decoder))
        wait_for_more(sink, 3000)
    assert set(untagged(sink)) == {145, 700}


@pytest.mark.parametrize("between", [[], ["throttle"], ["copy"], ["delay"]])
def test_after_another_source_every_word_is_tagged_until_its_start_tag(between):
    starts = [(at, "tfci_start", True) for at in range(0, 3000, 30)]
    first = Source(soft_words(VALUES[:100])[:-11], starts)
    second = Source(soft_words(VALUES[100:200])[7:], [(23 + 30 * 49, "tfci_start", True)])
    stock = {"throttle": slow(4, 1e4), "copy": blocks.copy(4), "delay": blocks.delay(4, 7)}
    rest = [*map(stock.get, between), tfci.ifht_decoder_fs(CODE), Recorder()]
    with running(first, *rest) as graph:
        wait_for(rest[-1].data)
        rewire(graph, (first, rest[0]), (second, rest[0]))
        wait_for_end(graph)
    right = untagged(rest[-1])
    assert right[-49:] == VALUES[151:200].tolist()
    assert set(right[:-49]) <= {*VALUES[:99], VALUES[150]}
    assert len(right) >= 98 + 49 or between in (["copy"], ["delay"])


def test_tags_keep_their_items_when_no_block_of_this_module_is_left():
    source = Source(np.arange(60_000, dtype="f4"), [(i, "index", i) for i in range(0, 60_000, 99)])
    throttle, sink = slow(4, 2e5), Recorder(np.float32)
    branch = throttle, tfci.ifht_decoder_fs(CODE), blocks.null_sink(2)
    with running(source, throttle, sink) as graph:
        for old, new in [((), branch), ((), ()), (branch, ())]:
            wait_for_more(sink, total=60_000)
            rewire(graph, old, new)
        wait_for_end(graph)
    out = Stream.of(sink)
    assert out.data[out.offsets("index")].tolist() == out.values("index")
    assert out.values("index")[-1] > 59_000


def uplink(values, rate=5e6):
    return run(tfci.uplink_transmitter_bc(rate, 7), CODE.encode(values)).data


def test_a_receiver_loses_no_frame():
    values, sink = list(range(100, 120)), Recorder()
    stock = blocks.multiply_const_cc(2), slow(8, 4e6)
    links = Source(uplink(values)), *stock, tfci.uplink_receiver_cf(5e6, 7)
    with running(*links, tfci.ifht_decoder_fs(CODE), sink) as graph:
        for _ in range(7):
            time.sleep(0.02)
            unlock(graph)
        wait_for_end(graph)
    assert untagged(sink) == values and Stream.of(sink).values("tfci_frame") == list(range(20))


@pytest.mark.parametrize("rate", [5e6, 7.68e6])
@pytest.mark.parametrize("has_finished", [False, True])
def test_a_receiver_gives_every_frame_of_a_second_source(has_finished, rate):
    sources = [Source(uplink(values, rate)) for values in (range(1, 5), range(5, 9))]
    throttle, sink = slow(8, 1e6), Recorder()
    links = throttle, tfci.uplink_receiver_cf(rate, 7), tfci.ifht_decoder_fs(CODE)
    with running(sources[0], *links, sink) as graph:
        wait_for(lambda: len(sink.data()) == 4 if has_finished else sources[0].sent == rate / 25)
        rewire(graph, (sources[0], throttle), (sources[1], throttle))
        wait_for_end(graph)
    out = Stream.of(sink)
    assert out.data.tolist() == list(range(1, 9)) and out.offsets("tfci_error") == [4]
    assert np.diff(out.values("tfci_sample")).tolist() == [rate / 100] * 7
