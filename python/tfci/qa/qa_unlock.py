# SPDX-License-Identifier: GPL-3.0-or-later
"""lock() and unlock(), at which GNU Radio empties every buffer."""

import time

import numpy as np
import pytest
from gnuradio import analog, blocks, digital, gr, tfci
from numpy.testing import assert_array_equal
from support import Feeder, Stream, bpsk, run, running, tag, wait_for

CODE = tfci.code("fdd", 10, 30)
VALUES = np.random.default_rng(1).integers(1, 1024, 40_000)


class Recorder(gr.sync_block):
    """A vector sink whose tags keep their places across unlock()."""

    def __init__(self, kind=np.int16):
        super().__init__("recorder", [kind], [])
        self._items, self._tags = [], []

    def work(self, inputs, _):
        for found in self.get_tags_in_window(0, 0, len(inputs[0])):
            place = found.offset - self.nitems_read(0) + len(self._items)
            self._tags.append(tag(place, str(found.key), found.value))
        self._items += inputs[0].tolist()
        return len(inputs[0])

    def data(self):
        return self._items

    def tags(self):
        return self._tags


def unlock(graph):
    graph.lock()
    graph.unlock()


def run_with_unlocks(sink, *links):
    """Unlocks five times while items flow, and returns what the sink has at the end."""
    graph = gr.top_block()
    for row in links:
        graph.connect(*row)
    graph.start()
    for _ in range(5):
        seen = len(sink.data())
        wait_for(lambda: len(sink.data()) > seen)
        unlock(graph)
    seen = len(sink.data())
    graph.wait()
    assert len(sink.data()) > seen
    return Stream.of(sink)


def test_a_partial_word_is_kept():
    feeder, decoder, sink = Feeder(), tfci.ifht_decoder_fs(CODE), Recorder()
    soft = bpsk(CODE.encode([1, 2, 3])).ravel()
    with running(feeder, decoder, sink) as graph:
        feeder.send(soft[:45])
        wait_for(lambda: sink.data() == [1])
        unlock(graph)
        unlock(graph)
        feeder.send(soft[45:])
        wait_for(lambda: len(sink.data()) == 3)
    assert sink.data() == [1, 2, 3] and not sink.tags()


def test_full_buffers_on_both_sides_lose_no_item_and_no_tag():
    sink, tags = Recorder(np.uint8), [tag(i, "mine", i) for i in range(0, len(VALUES), 7)]
    source = blocks.vector_source_s(VALUES.tolist(), False, 1, tags)
    links = tfci.encoder_sb(tfci.code()), blocks.throttle(1, 1e6), tfci.frame_mapper_bb(30)
    out = run_with_unlocks(sink, (source, *links, sink))
    assert_array_equal(out.data, CODE.encode(VALUES).ravel())
    assert out.tags == [(30 * i, "mine", i) for i in range(0, len(VALUES), 7)]


def test_a_throttle_before_the_decoder_loses_nothing():
    source, sink = blocks.vector_source_f(bpsk(CODE.encode(VALUES)).ravel()), Recorder()
    out = run_with_unlocks(
        sink, (source, blocks.throttle(4, 1e6), tfci.ifht_decoder_fs(CODE), sink)
    )
    assert_array_equal(out.data, VALUES)
    assert not out.tags


@pytest.mark.parametrize("words_a_tti", [0, 8])
def test_what_stock_blocks_lose_is_tagged_and_the_stream_stays_in_step(words_a_tti):
    segments = [[15 * words_a_tti] * 2] * (words_a_tti > 0)
    add, sink = blocks.add_ff(), Recorder()
    out = run_with_unlocks(
        sink,
        (
            blocks.vector_source_s(VALUES.tolist()),
            tfci.encoder_sb(CODE),
            *map(tfci.first_interleaver_bb, segments),
            digital.chunks_to_symbols_bf([-1, 1]),
            (add, 1),
        ),
        (analog.noise_source_f(analog.GR_GAUSSIAN, 0.1, 1), add),
        (
            add,
            blocks.throttle(4, 1e6),
            *map(tfci.first_deinterleaver_ff, segments),
            tfci.ifht_decoder_fs(CODE),
            sink,
        ),
    )
    assert len(out.data) >= len(VALUES) - 8  # The adder keeps back its last few items.
    right = np.ones(len(out.data), bool)
    right[out.offsets("tfci_error")] = False
    assert 0.5 < right.mean() < 1 and right[-1]
    assert_array_equal(out.data[right], VALUES[: len(right)][right])


def test_after_a_loss_of_unknown_size_every_word_is_tagged():
    source, sink = blocks.vector_source_f(bpsk(CODE.encode(VALUES)).ravel()), Recorder()
    stock = blocks.keep_m_in_n(4, 7, 7, 0)
    out = run_with_unlocks(
        sink, (source, stock, blocks.throttle(4, 1e6), tfci.ifht_decoder_fs(CODE), sink)
    )
    first = out.offsets("tfci_error")[0]
    assert set(out.offsets("tfci_error")) == set(range(first, len(out.data)))
    assert first > 0 and (out.data[:first] == VALUES[:first]).all()


@pytest.mark.parametrize("rewire", ["a new decoder", "a new block before it"])
def test_a_decoder_that_is_wired_anew_starts_at_a_word(rewire):
    source, sink = blocks.vector_source_s([145, 700], True), Recorder()
    encoder, throttle = tfci.encoder_sb(CODE), blocks.throttle(1, 1e6)
    rest = [digital.chunks_to_symbols_bf([-1, 1]), tfci.ifht_decoder_fs(CODE)]
    with running(source, encoder, throttle, *rest, sink) as graph:
        for _ in range(4):
            seen = len(sink.data())
            wait_for(lambda: len(sink.data()) > seen + 5000)
            graph.lock()
            graph.disconnect(throttle, *rest, sink)
            if rewire == "a new decoder":
                rest[1] = tfci.ifht_decoder_fs(CODE)
            else:
                rest[0] = digital.chunks_to_symbols_bf([-1, 1])
            graph.connect(throttle, *rest, sink)
            graph.unlock()
        seen = len(sink.data())
        wait_for(lambda: len(sink.data()) > seen + 5000)
    out = Stream.of(sink)
    untagged = np.delete(out.data, out.offsets("tfci_error"))
    assert set(untagged) == {145, 700} and len(untagged) > 0.8 * len(out.data)


def test_a_receiver_loses_no_frame():
    values = list(range(100, 112))
    signal = run(tfci.uplink_transmitter_bc(5e6, 7), CODE.encode(values)).data
    feeder, sink = Feeder(np.complex64), Recorder()
    receiver = tfci.uplink_receiver_cf(5e6, 7)
    with running(feeder, receiver, tfci.ifht_decoder_fs(CODE), sink) as graph:
        for part in np.array_split(np.append(signal, np.zeros(60_000, "c8")), 7):
            feeder.send(part)
            unlock(graph)
        wait_for(lambda: len(sink.data()) >= len(values))
    out = Stream.of(sink)
    assert out.data.tolist() == values and out.values("tfci_frame") == list(range(12))
    assert not out.offsets("tfci_error")


def test_a_receiver_tags_the_frame_in_which_a_stock_block_lost_samples():
    values = list(range(100, 160))
    source = blocks.vector_source_c(
        run(tfci.uplink_transmitter_bc(5e6, 7), CODE.encode(values)).data
    )
    links = blocks.multiply_const_cc(2), blocks.throttle(8, 2e6), tfci.uplink_receiver_cf(5e6, 7)
    sink = Recorder()
    with running(source, *links, tfci.ifht_decoder_fs(CODE), sink) as graph:
        lost = 0
        while lost == 0:
            seen = len(sink.data())
            wait_for(lambda: len(sink.data()) > seen + 3)
            graph.lock()
            time.sleep(0.2)  # The threads stop in their own time.
            lost = source.nitems_written(0) - links[0].nitems_read(0)
            graph.unlock()
        graph.wait()
    out = Stream.of(sink)
    assert len(out.values("tfci_error")) in (1, 2) and len(values) - 2 <= len(out.data)
    assert out.data.tolist() == [values[frame] for frame in out.values("tfci_frame")]
