# SPDX-License-Identifier: GPL-3.0-or-later
"""The files of GNU Radio's File Meta Sink: whole, tagged, killed and damaged."""

import shutil
from pathlib import Path

import numpy as np
import pmt
import pytest
from containers import PACKERS, meta_sink
from gnuradio import blocks, gr
from numpy.testing import assert_array_equal
from qa_containers import IQ, SOFT, empty_folder, recording, words, write  # noqa: F401
from signals import FRAME, UPLINK, receive, send, without


@pytest.mark.parametrize("detached", [False, True])
def test_a_meta_sinks_file(detached, tmp_path):
    meta_sink(tmp_path / "soft.f32", SOFT, 3200, detached)
    assert_array_equal(words("soft.f32"), SOFT)
    late = pmt.make_tuple(pmt.from_uint64(0), pmt.from_double((410 + 77) / 5e6))
    tags = [(0, "rx_freq", 2e9), (120, "mine", 1), (410, "rx_time", late), (620, "rx_freq", 1e9)]
    meta_sink(tmp_path / "x.dat", IQ, 5e6, detached, 1000, tags)
    for name in ["x.dat"] + ["x.dat.hdr"] * detached:
        opened = recording(name)
        assert_array_equal(opened.samples, IQ)
        assert (opened.rate, opened.frequency_hz, opened.discontinuities) == (
            5e6,
            2e9,
            [(410, 77), (620, 0)],
        )
    meta_sink(tmp_path / "y.dat", IQ, 5e6, detached, 50)
    assert recording("y.dat").discontinuities == []


def test_a_meta_sink_that_was_stopped(tmp_path):
    content = meta_sink(tmp_path / "x", IQ, segment=1000)
    uncounted = content.replace((8 * len(IQ)).to_bytes(8, "big"), bytes(8))
    assert uncounted != content
    assert_array_equal(recording(write("y", uncounted)).samples, IQ)


@pytest.mark.parametrize("detached", [False, True])
@pytest.mark.parametrize("segment", [1000, 300])
def test_a_meta_sink_that_was_killed(detached, segment):
    """Until its first update, a header has its keys in another order."""
    sink = blocks.file_meta_sink(
        8, "x", 5e6, 1, blocks.GR_FILE_FLOAT, True, segment, detached_header=detached
    )
    sink.set_unbuffered(True)
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(IQ), sink)
    graph.run()
    for path in Path().glob("x*"):  # As they are before the sink is closed.
        shutil.copy(path, "killed" + path.suffix)
    headers = Path("killed.hdr" if detached else "killed").read_bytes()
    assert headers[4:].startswith(b"\5bytes") == (segment > len(IQ))
    opened = recording("killed")
    assert_array_equal(opened.samples, IQ)
    assert (opened.rate, opened.discontinuities) == (5e6, [])


@pytest.mark.parametrize("lost", [0, 77])
def test_a_segment_that_a_tag_has_ended_is_no_discontinuity(lost, tmp_path):
    time = pmt.make_tuple(pmt.from_uint64(0), pmt.from_double((650 + lost) / 5e6))
    meta_sink(tmp_path / "x", IQ, 5e6, segment=200, tags=[(30, "mine", 1), (650, "rx_time", time)])
    assert recording("x").discontinuities == ([(650, lost)] if lost else [])


def test_a_count_of_zero_before_the_last_segment_is_refused(tmp_path):
    content = meta_sink(tmp_path / "x", IQ, segment=300)
    with pytest.raises(ValueError, match="header is damaged"):
        recording(write("y", content.replace((8 * 300).to_bytes(8, "big"), bytes(8), 1)))


def test_a_tag_that_pmt_cannot_read_back_costs_no_sample(tmp_path, capsys):
    meta_sink(tmp_path / "x", IQ, tags=[(120, "mine", pmt.make_tuple())])
    assert_array_equal(recording("x").samples, IQ)
    assert capsys.readouterr().err.count("warning") <= 1


@pytest.mark.parametrize("start", [b"\x0c", b"\x08", b"\x0a\x0b"], ids=["tuple", "vector", "c64"])
def test_a_meta_sinks_damaged_length_is_refused(start, tmp_path):
    content = meta_sink(tmp_path / "x", IQ)
    huge = content.replace(b"rx_time\x0c\0\0\0\2", b"rx_time" + start + b"\xff" * 4, 1)
    with pytest.raises(ValueError, match="header is damaged"):
        recording(write("y", huge))


def test_receive_obeys_the_times_in_a_meta_sinks_file(tmp_path):
    x = np.delete(send("uplink", list(range(100, 110))), slice(4 * FRAME + 999, 6 * FRAME + 999))
    later = pmt.make_tuple(pmt.from_uint64(0), pmt.from_double((6 * FRAME + 999) / 7.68e6))
    meta_sink(tmp_path / "x", x, segment=100_000, tags=[(4 * FRAME + 999, "rx_time", later)])
    rows, _ = receive(*UPLINK, write("x.gz", PACKERS[".gz"]("", (tmp_path / "x").read_bytes())))
    assert [row for row in rows if row[0] != 6] == without(range(100, 110), 4, 5, 6)


@pytest.mark.parametrize("vector, relative_rate", [(7, 1), (1, 0.5)])
def test_a_meta_sinks_own_clock_declares_no_gap(vector, relative_rate):
    sink = blocks.file_meta_sink(
        8 * vector, "a.dat", 7.68e6 / relative_rate, relative_rate, blocks.GR_FILE_FLOAT, True, 20
    )
    graph = gr.top_block()
    graph.connect(blocks.vector_source_c(IQ.tolist(), False, vector), sink)
    graph.run()
    sink.close()
    opened = recording("a.dat", rate=7.68e6)
    assert_array_equal(opened.samples, IQ)
    assert not opened.discontinuities


def test_a_gap_among_soft_bits_gets_a_warning(tmp_path, capsys):
    late = pmt.make_tuple(pmt.from_uint64(5), pmt.from_double(0))
    meta_sink(tmp_path / "a.dat", SOFT, tags=[(70, "rx_time", late)])
    words("a.dat")
    assert "the first in word 2" in capsys.readouterr().err
