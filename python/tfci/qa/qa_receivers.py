# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver blocks in a flowgraph: tags, status, setters, and a live source."""

import os
import queue
import subprocess
import sys
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, tfci
from gnuradio.tfci.frame_offset import find_offsets
from numpy.testing import assert_allclose
from program import gr_tfci_process
from signals import (
    FRAME,
    LAG,
    LINKS,
    RATE,
    noisy,
    receiver,
    send,
    some_values,
    turned,
    values_of,
    write_sigmf,
)
from support import Stream, finish, quick_or_long, run, source_of

VALUES = some_values(12)
both_links = pytest.mark.parametrize("link", LINKS)


def rx_time(seconds):
    return pmt.make_tuple(
        pmt.from_uint64(1_700_000_000 + int(seconds)), pmt.from_double(seconds % 1)
    )


@both_links
@pytest.mark.parametrize("lost", [2 * FRAME, FRAME + 1234, 3600 * 100 * FRAME + 2 * FRAME])
def test_a_gap_that_rx_time_declares(link, lost):
    cut, removed = 4 * FRAME + 1000, lost % (100 * FRAME)
    x = np.delete(noisy(send(link, VALUES)), slice(cut, cut + removed))
    marks = [(0, 0), (FRAME + 999, FRAME + 999), (cut, cut + lost)]
    block = receiver(link)
    out = run(block, Stream(x, [(at, "rx_time", rx_time(0.9 + n / RATE)) for at, n in marks]))
    after = range(5 + removed // FRAME, 12)
    assert values_of(out.data, block) == VALUES[:4] + VALUES[after[0] :]
    assert out.values("tfci_frame") == [0, 1, 2, 3, *(n + (lost - removed) // FRAME for n in after)]
    assert out.values("tfci_sample")[-1] == 11 * FRAME + LAG - removed


def test_a_new_rx_freq_is_a_gap():
    block, marks = receiver("uplink"), [(0, 1.95e9), (FRAME + 999, 1.95e9), (3 * FRAME + 999, 2e9)]
    out = run(block, Stream(send("uplink", VALUES[:6]), [(n, "rx_freq", hz) for n, hz in marks]))
    assert out.values("tfci_frame") == [0, 1, 2, 4, 5]


class Radio(gr.sync_block):
    """A source that sends what it is given, when it is given it."""

    def __init__(self):
        super().__init__("radio", [], [np.complex64])
        self.pieces, self._rest = queue.Queue(), []

    def work(self, _, outputs):
        if not len(self._rest):
            self._rest = self.pieces.get()
        if self._rest is None:
            return -1
        count = min(len(self._rest), len(outputs[0]))
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        return count


class Bench:
    def __init__(self, block):
        self.block, self._graph = block, gr.top_block()
        self._radio, self._sink, self._debug = (
            Radio(),
            blocks.vector_sink_f(),
            blocks.message_debug(),
        )
        self._graph.connect(self._radio, block, self._sink)
        self._graph.msg_connect(block, "status", self._debug, "store")

    def __enter__(self):
        self._graph.start()
        return self

    def __exit__(self, *_):
        self._radio.pieces.put(None)
        self._graph.wait()

    def play(self, x, until):
        self._radio.pieces.put(x.astype(np.complex64))
        deadline = time.monotonic() + 120
        while not until():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    def values(self):
        return values_of(self._sink.data(), self.block)

    def statuses(self):
        return [
            pmt.to_python(self._debug.get_message(i)) for i in range(self._debug.num_messages())
        ]


@both_links
@pytest.mark.parametrize("live", [False, True])
def test_the_state_can_be_seen(link, live):
    x = noisy(turned(send(link, VALUES + [0]), 4000))
    with Bench(receiver(link, live=live)) as bench:
        assert not bench.block.locked()
        bench.play(x, lambda: len(bench.values()) == 12)
        assert bench.block.locked()
        bench.play(np.zeros(3 * FRAME), lambda: bench.statuses()[-1]["state"] == "coasting")
        assert not bench.block.locked()
    statuses = bench.statuses()
    states = [status["state"] for status in statuses]
    assert list(dict.fromkeys(states)) == ["searching", "confirming", "locked", "coasting"]
    assert states.count("locked") >= 2 and "cell" not in statuses[0]
    locked = statuses[states.index("locked")]
    assert locked["cell"] == 77 and locked["carrier_offset_hz"] == pytest.approx(4000, abs=20)
    # The matched filter passes half of the noise.
    pilot_share = 1 if link == "uplink" else 1 / 2.1
    assert locked["snr_db"] == pytest.approx(10 * np.log10(256 * pilot_share / 1.5), abs=1)


@both_links
def test_the_code_and_the_tuning_change_while_it_runs(link):
    first, second, third = VALUES[:4], VALUES[4:8], VALUES[8:]
    pause = np.zeros(2 * FRAME)
    with Bench(receiver(link)) as bench:
        bench.play(np.append(send(link, first), pause), lambda: bench.values() == first)
        bench.block.set_scrambling_code(5)
        x = send(link, second, cell=5)
        bench.play(np.append(x, pause), lambda: bench.values() == first + second)
        bench.block.set_freq_offset(1e6)
        x = turned(send(link, third, cell=5), 1e6)
        bench.play(np.append(x, pause), lambda: bench.values() == VALUES)
    assert bench.statuses()[-1]["carrier_offset_hz"] == pytest.approx(1e6, abs=20)


def test_the_channel_changes_while_it_runs():
    channel = tfci.downlink_channel("dpch", 32, 7, 101)
    bits = tfci.code("fdd", 10, 120).encode(VALUES[4:])
    second = run(tfci.downlink_transmitter_bc(RATE, 77, channel), bits).data
    pause = np.zeros(2 * FRAME)
    with Bench(receiver("downlink")) as bench:
        bench.play(np.append(send("downlink", VALUES[:4]), pause), lambda: len(bench.values()) == 4)
        bench.block.set_channel(tfci.downlink_channel("dpch", 32, 7, -1))
        bench.play(np.append(second, pause), lambda: bench.values() == VALUES)
    assert bench.statuses()[-1]["offset"] == 101


def test_the_slot_format_changes():
    block = receiver("uplink")
    block.set_slot_format(2)
    x = run(tfci.uplink_transmitter_bc(RATE, 77, 2), tfci.code("fdd", 10, 30).encode(VALUES)).data
    assert values_of(run(block, x).data, block) == VALUES


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda block: block.set_scrambling_code(512), "scrambling_code is 512.*-1 to 511"),
        (lambda block: block.set_freq_offset(4e6), "freq_offset is 4000000"),
        (lambda block: block.set_freq_offset(np.nan), "freq_offset is nan"),
        (lambda block: block.set_channel(tfci.downlink_channel(sf=256)), "is 30.*must be 120"),
        (lambda block: block.set_channel(tfci.downlink_channel("all", 64, 1, -1)), "offset is -1"),
        (lambda _: tfci.downlink_transmitter_bc(RATE, 0, tfci.downlink_channel(offset=-1)), "-1"),
        (lambda block: block.set_tfci_code(tfci.code("fdd", 10, 30)), "is 30.*frame's 120"),
        (lambda _: tfci.uplink_receiver_cf(1.9e6, 0), "from 2000000"),
    ],
)
def test_a_refusal_changes_nothing(call, cause):
    block = receiver("downlink")
    with pytest.raises(ValueError, match=cause):
        call(block)
    assert values_of(run(block, send("downlink", VALUES[:2])).data, block) == VALUES[:2]


@both_links
def test_blanked_frames_behind_a_throttle(link):
    values = some_values(quick_or_long(40, 100))
    sent = np.append(True, np.random.default_rng(4).random(len(values) - 1) > 0.25)
    x = (send(link, values).reshape(-1, FRAME) * sent[:, None]).ravel()
    block, graph, sink = receiver(link, live=True), gr.top_block(), blocks.vector_sink_f()
    source = source_of(x.astype(np.complex64))
    graph.connect(source, blocks.throttle(8, RATE), block, sink)
    finish(graph)
    assert values_of(sink.data(), block) == np.array(values)[sent].tolist()


def test_a_second_run_starts_afresh():
    block = tfci.downlink_receiver_cf(RATE, -1, tfci.downlink_channel(offset=-1))
    for cell, offset in ((4, 9), (4, 140), (200, 0)):
        out = run(block, send("downlink", VALUES[:4], cell, offset))
        assert values_of(out.data, block) == VALUES[:4] and out.values("tfci_frame") == [0, 1, 2, 3]
        assert_allclose(out.values("tfci_sample"), LAG + FRAME * np.arange(4))


def test_find_offsets_on_all_the_bits_of_a_code():
    for values, offsets in ((VALUES[:5], [34]), ([0] * 5, list(range(4, 150, 10)))):
        block = tfci.downlink_receiver_cf(RATE, 77, tfci.downlink_channel("all"))
        soft = run(block, noisy(send("downlink", values, offset=34))).data.reshape(-1, 1200)
        assert find_offsets(soft, tfci.downlink_channel(), tfci.code()) == offsets
    soft = np.random.default_rng(1).normal(size=(5, 1200))
    assert find_offsets(soft, tfci.downlink_channel(), tfci.code()) == []


def test_a_cell_finder_meets_a_late_cell():
    finder = tfci.cell_finder(RATE)
    finder.push(np.zeros(250 * FRAME))
    finder.push(np.tile(send("downlink", VALUES[:4], offset=0), 14))
    assert [cell[:2] for cell in finder.finish()] == [(77, 250 * FRAME + LAG)]
    assert tfci.find_cells(send("downlink", VALUES[:3]), RATE)[0].scrambling_code == 77


def test_fftw_plans_are_made_with_the_block(tmp_path):
    """GNU Radio opens FFTW's lock file for each plan, so a folder in its place stops any."""
    send("downlink", VALUES[:4]).astype(np.complex64).tofile(tmp_path / "x.cf32")
    script = """if True:
        import pathlib
        from gnuradio import blocks, gr, tfci
        block = tfci.downlink_receiver_cf(7.68e6, -1, tfci.downlink_channel(offset=-1))
        for path in pathlib.Path().rglob("*fftw_wisdom*"):
            path.unlink()
            path.mkdir()
        graph, sink = gr.top_block(), blocks.vector_sink_f()
        graph.connect(blocks.file_source(8, "x.cf32"), block, sink)
        graph.run()
        print(len(sink.data()))"""
    environment = {**os.environ, "HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    out = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, timeout=120
    )
    assert out.splitlines()[-1] == b"480"
    _, message = gr_tfci_process(
        "receive", write_sigmf(tmp_path, bytes(80)), env=environment, status=1
    )
    assert "fftw" in message.lower() and message.count("\n") == 1
