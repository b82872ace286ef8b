# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that a user may put between this module's, and that pass items on."""

import numpy as np
import pmt
from gnuradio import analog, blocks, gr
from support import tag


class Source(gr.sync_block):
    """A vector source whose tags keep their items across unlock()."""

    def __init__(self, items, tags=()):
        super().__init__("source", [], [items.dtype])
        self._items, self._tags, self.sent = items, sorted(tags, reverse=True), 0

    def work(self, _, outputs):
        part = self._items[self.sent : self.sent + len(outputs[0])]
        outputs[0][: len(part)] = part
        while self._tags and self._tags[-1][0] < self.sent + len(part):
            offset, key, value = self._tags.pop()
            self.add_item_tag(0, tag(offset - self.sent + self.nitems_written(0), key, value))
        self.sent += len(part)
        return len(part) or -1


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


class PythonCopy(gr.basic_block):
    """It is no sync block, so nothing tells that it gives one item for each."""

    def __init__(self, kind):
        super().__init__("python_copy", [kind], [kind])

    def general_work(self, inputs, outputs):
        count = min(len(inputs[0]), len(outputs[0]))
        outputs[0][:count] = inputs[0][:count]
        self.consume_each(count)
        return count


class Hierarchy(gr.hier_block2):
    def __init__(self, size):
        ports = gr.io_signature(1, 1, size)
        super().__init__("hierarchy", ports, ports)
        self.connect(self, blocks.copy(size), blocks.head(size, 1 << 40), self)


class Combiner(gr.hier_block2):
    """Adds faint noise to floats, or multiplies them by a second stream of ones."""

    def __init__(self, adds):
        ports = gr.io_signature(1, 1, 4)
        super().__init__("combiner", ports, ports)
        block = blocks.add_ff() if adds else blocks.multiply_ff()
        block.set_output_multiple(1)
        noise = analog.noise_source_f(analog.GR_GAUSSIAN, 0.01, 1)
        self.connect(noise if adds else blocks.vector_source_f([1], True), block)
        self.connect(self, (block, 1))
        self.connect(block, self)


class FrameLoser(gr.basic_block):
    """Gives an interleaver's frames as a receiver's data port would, but for the `lost` ones."""

    def __init__(self, lost):
        super().__init__("frame_loser", [np.float32], [np.float32])
        self.set_tag_propagation_policy(gr.TPP_CUSTOM)
        self._lost, self._frame = lost, -1

    def general_work(self, inputs, outputs):
        count = min(len(inputs[0]), len(outputs[0]), 1000)
        first, tags = self.nitems_read(0), self.get_tags_in_window(0, 0, count)
        starts = [t.offset - first for t in tags if str(t.key) == "tfci_frame_len"]
        count = min([count, *filter(None, starts)])
        self._frame += 0 in starts
        outputs[0][:count] = inputs[0][:count]
        self.consume_each(count)
        if self._frame in self._lost:
            return 0
        if 0 in starts:
            tags.append(tag(first, "tfci_frame", pmt.from_uint64(self._frame)))
        for found in tags:
            if found.offset < first + count:
                found.offset += self.nitems_written(0) - first
                self.add_item_tag(0, found)
        return count


def passers(kind):
    """Makers of blocks that give each item of this type unchanged, or nearly so."""
    size = np.dtype(kind).itemsize
    makers = [
        lambda: blocks.copy(size),
        lambda: blocks.delay(size, 0),
        lambda: blocks.skiphead(size, 0),
        lambda: blocks.throttle(size, 1e8),
        lambda: blocks.selector(size, 0, 0),
        lambda: Hierarchy(size),
        lambda: PythonCopy(kind),
    ]
    return makers + ([lambda: Combiner(True), lambda: Combiner(False)] if size == 4 else [])
