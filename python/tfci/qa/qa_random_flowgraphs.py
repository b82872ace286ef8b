# SPDX-License-Identifier: GPL-3.0-or-later
"""In any flowgraph, every word that comes out without tfci_error is the right one."""

import random
import time
from dataclasses import dataclass

import numpy as np
import pytest
from gnuradio import blocks, digital, gr, tfci
from stock import FrameLoser, Recorder, Source, passers
from support import Stream, quick_or_long, wait_for_end

GROUP = 8  # The words of a TTI, of a delay, and of the gains' period.
WORDS = 200 * GROUP
SECONDS = 0.3


@dataclass
class End:
    """An output, with the type and the count of a word's items there."""

    block: object
    kind: type
    word_items: int


class Link:
    """A random link from values to values, with stock blocks on its wires."""

    def __init__(self, seed):
        self.random, self.graph = random.Random(seed), gr.top_block()
        self.blocks = []  # A Python block lives only as long as its name.
        self.passers = []  # Each with the block before it and those after it.
        self.setters, self.sinks, self.lost_groups, self.delayed_words = [], [], set(), 0
        self.late_decoder, self.has_throttle, self.is_rewired = None, False, False
        build = self.random.choice([self.frames, self.frames, self.symbols, self.split, self.sum])
        self.values = np.random.default_rng(seed).integers(
            1, 8 if build == self.split else 1024, WORDS
        )
        tags = [(i, "index", i) for i in range(WORDS)]
        if self.random.random() < 0.3:
            tags += [(i, "tfci_start", True) for i in range(0, WORDS, GROUP)]
        build(End(self.keep(Source(self.values.astype(np.int16), tags)), np.int16, 1))

    def keep(self, block):
        self.blocks.append(block)
        return block

    def join(self, end, block, kind=None, word_items=None):
        self.graph.connect(end.block, self.keep(block))
        return End(block, kind or end.kind, word_items or end.word_items)

    def wire(self, end, may_change=True, is_last=False):
        """Adds stock blocks. One throttle in the link keeps its items flowing for a while."""
        size = np.dtype(end.kind).itemsize
        for _ in range(self.random.randrange(3)):
            before, end = end, self.join(end, self.random.choice(passers(end.kind))())
            after = self.join(end, blocks.head(size, 1 << 40))
            if may_change:
                self.passers.append([before, end.block, after.block])
            end = after
        if not self.has_throttle and (is_last or self.random.random() < 0.2):
            throttle = blocks.throttle(size, WORDS * end.word_items / SECONDS)
            throttle.set_max_noutput_items(37 * end.word_items + 1)
            end, self.has_throttle = self.join(end, throttle), True
        if may_change and self.random.random() < 0.15:
            end = self.join(end, blocks.delay(size, GROUP * end.word_items))
            self.delayed_words += GROUP
        if self.random.random() < 0.2:  # A second reader, which lags.
            slow = blocks.throttle(size, 2 * WORDS * end.word_items / SECONDS)
            slow.set_max_noutput_items(50 * end.word_items)
            self.graph.connect(end.block, slow, blocks.null_sink(size))
        return end

    def through(self, end, block, kind, word_items, **options):
        return self.join(self.wire(end, **options), block, kind, word_items)

    def soft(self, end, **options):
        chunks = digital.chunks_to_symbols_bf([-1, 1, 0])
        return self.through(end, chunks, np.float32, end.word_items, **options)

    def decode(self, end, make):
        end = self.wire(end, is_last=True)
        for _ in range(self.random.choice([1, 1, 2])):
            self.record(self.join(end, make(), np.int16, 1))
        self.late_decoder = end, make

    def record(self, end):
        self.sinks.append(self.join(self.wire(end, may_change=False), Recorder()).block)

    def frames(self, end):
        length, is_interleaved = self.random.choice([30, 120]), self.random.random() < 0.7
        end = self.through(end, tfci.encoder_sb(tfci.code()), np.uint8, 32)
        end = self.through(end, tfci.frame_mapper_bb(length), np.uint8, length)
        end = self.interleave(end) if is_interleaved else self.soft(end)
        end = self.through(end, tfci.frame_demapper_ff(length), np.float32, 32)
        self.decode(end, lambda: tfci.ifht_decoder_fs(tfci.code()))

    def interleave(self, end):
        size, loses = end.word_items, self.random.random() < 0.5
        segments = self.random.choice([[2 * size] * 4, [3 * size, size, 0, 4 * size]])
        pair = tfci.first_interleaver_bb(segments), tfci.first_deinterleaver_ff(segments)
        end = self.through(end, pair[0], np.uint8, size)
        end = self.soft(end, may_change=not loses)
        if loses:
            frames = np.count_nonzero(segments)
            lost = {self.random.randrange(1, 150 * frames) for _ in range(10)}
            lost |= set(range(170 * frames + 1, 173 * frames))
            self.lost_groups = {frame // frames for frame in lost}
            end = self.join(end, FrameLoser(lost))
        else:
            self.setters.append((pair, "set_segments", [[7 * size, size], segments]))
        self.setters.append((pair, "set_prune", ["top", "bottom", "spread"][: 1 if loses else 3]))
        return self.through(end, pair[1], np.float32, size, may_change=not loses)

    def symbols(self, end):
        code = tfci.code("tdd-8psk", 10)
        count = code.n // 3
        end = self.through(end, tfci.encoder_sb(code), np.uint8, code.n)
        end = self.through(end, tfci.psk8_mapper_bc(), np.complex64, count)
        turns = [self.random.random() for _ in range(GROUP * count)]
        gains = [blocks.vector_source_c(np.exp(2j * np.pi * np.array(turns)), True) for _ in "ab"]
        end = self.through(end, blocks.multiply_cc(), np.complex64, count)
        self.graph.connect(gains[0], (end.block, 1))
        if self.random.random() < 0.5:
            end = self.through(end, tfci.psk8_demapper_cf(), np.float32, code.n)
            self.graph.connect(gains[1], (end.block, 1))
            self.decode(end, lambda: tfci.ifht_decoder_fs(code))
        else:
            end = self.through(end, tfci.psk8_decoder_cs(code), np.int16, 1, is_last=True)
            self.graph.connect(gains[1], (end.block, 1))
            self.record(end)

    def split(self, end):
        pair = tfci.hard_split_encoder_sb(5), tfci.hard_split_decoder_fs(5)
        self.graph.connect(blocks.vector_source_s([1], True), (pair[0], 1))
        self.graph.connect((pair[1], 1), blocks.null_sink(2))
        end = self.soft(self.through(end, pair[0], np.uint8, 32))
        self.record(self.through(end, pair[1], np.int16, 1, is_last=True))
        self.setters.append((pair, "set_dch_bits", [3, 5, 8.0]))

    def sum(self, end):
        code, add, end = tfci.code("fdd:10:30"), blocks.add_ff(), self.wire(end, may_change=False)
        add.set_output_multiple(1)
        for port in range(2):
            branch = self.through(end, tfci.encoder_sb(code), np.uint8, 30, may_change=False)
            branch = self.wire(self.soft(branch, may_change=False), may_change=False)
            self.graph.connect(branch.block, (add, port))
        self.decode(End(add, np.float32, 30), lambda: tfci.ifht_decoder_fs(code))

    def turn_a_slider(self):
        pair, setter, values = self.random.choice(self.setters)
        value = self.random.choice(values)
        for block in self.random.sample(pair, 2):
            getattr(block, setter)(value)

    def replace_a_stock_block(self):
        entry = before, old, after = self.random.choice(self.passers)
        entry[1] = self.keep(self.random.choice(passers(before.kind))())
        self.graph.disconnect(before.block, old, after)
        self.graph.connect(before.block, entry[1], after)
        self.is_rewired = True

    def add_a_decoder(self):
        end, make = self.late_decoder
        sink = self.keep(Recorder())
        self.graph.connect(end.block, make(), sink)
        return sink

    def run(self):
        """Returns the sinks that joined on the way."""
        late_sinks, rewires = [], self.random.random() < 0.4
        self.graph.start()
        for _ in range(8):
            time.sleep(self.random.choice([0, SECONDS / 8]))
            if self.setters and self.random.random() < 0.5:
                self.turn_a_slider()
            self.graph.lock()
            if rewires and self.passers and self.random.random() < 0.3:
                self.replace_a_stock_block()
            if self.late_decoder and self.random.random() < 0.2:
                late_sinks.append(self.add_a_decoder())
            self.graph.unlock()
        wait_for_end(self.graph)
        return late_sinks


def untagged_words(link, sink):
    """Checks the words without tfci_error, and returns their indices."""
    out = Stream.of(sink)
    indices = dict(zip(out.offsets("index"), out.values("index")))
    places = sorted(set(range(len(out.data))) - set(out.offsets("tfci_error")))
    for place in places:
        # A word of a delay has no index, and is all zeros or all erased. A delay
        # behind a changed wire starts again.
        right = link.values[indices[place]] if place in indices else None
        assert out.data[place] == right or (right is None and link.delayed_words), place
    assert sum(place not in indices for place in places) <= link.delayed_words or link.is_rewired
    return [indices[place] for place in places if place in indices]


@pytest.mark.parametrize("seed", range(quick_or_long(20, 400)))
def test_every_word_without_an_error_tag_is_right(seed):
    link = Link(seed)
    for sink in link.run():
        untagged_words(link, sink)
    for sink in link.sinks:
        indices = untagged_words(link, sink)
        if not link.is_rewired:  # Only a lost frame costs any word.
            missing = set(range(WORDS)) - set(indices)
            assert len(missing) == GROUP * len(link.lost_groups)
            assert indices == sorted(set(indices))
