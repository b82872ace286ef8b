# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver's data port, where a lost frame gives no items."""

import numpy as np
import pmt
import pytest
from gnuradio import tfci
from numpy.testing import assert_array_equal
from signals import FRAME, RATE
from support import Stream, bpsk, run

CODE = tfci.code("fdd:10:30")
SEGMENTS = [60, 0, 60, 0, 30, 0, 0, 90]
SIZES = [size for size in SEGMENTS if size]


def received(items, sizes, frames, numbers=None, more_tags=()):
    """These frames of a stream, as a receiver would give and number them."""
    edges = np.cumsum([0, *np.resize(sizes, max(frames) + 1)])
    parts = [items[edges[frame] : edges[frame + 1]] for frame in frames]
    starts, tags = np.cumsum([0, *map(len, parts)]), []
    for start, part, number in zip(starts, parts, numbers or frames):
        tags += [
            (start, "tfci_frame", pmt.from_uint64(number)),
            (start, "tfci_frame_len", len(part)),
        ]
    return Stream(np.concatenate(parts), tags + [(starts[i], *rest) for i, *rest in more_tags])


def test_a_frame_that_the_receiver_loses_is_erased_and_later_ttis_are_whole():
    segments, bits = [600] * 4, np.random.default_rng(1).integers(0, 2, 3 * 2400)
    sender = tfci.uplink_transmitter_bc(RATE, 7, dpdch_sf=64)
    data = run(tfci.first_interleaver_bb(segments), bits)
    signal = run(sender, CODE.encode(range(12)), data).data
    signal[5 * FRAME : 6 * FRAME] = 0
    _, soft = run(tfci.uplink_receiver_cf(RATE, 7, dpdch_sf=64), signal, outputs=2)
    assert soft.values("tfci_frame") == [0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 11]
    out = run(tfci.first_deinterleaver_ff(segments), soft)
    expected = bpsk(bits)
    expected[2400 + 2 : 4800 : 4] = 0  # TS 25.212 4.2.5.2: the second frame is column 2.
    assert_array_equal(np.sign(out.data), expected)
    assert out.offsets("tfci_error") == out.offsets("tfci_lost") == [2400]


def test_a_receiver_says_where_it_cannot_count_the_lost_frames():
    signal = run(tfci.uplink_transmitter_bc(RATE, 7, dpdch_sf=64), CODE.encode(range(9))).data
    overflow = [(0, "rx_rate", RATE), (4 * FRAME, "rx_rate", RATE)]
    cut = Stream(np.delete(signal, np.s_[4 * FRAME : 5 * FRAME]), overflow)
    words, soft = run(tfci.uplink_receiver_cf(RATE, 7, dpdch_sf=64), cut, outputs=2)
    assert soft.offsets("tfci_error") == [2400] and not words.offsets("tfci_error")
    out = run(tfci.first_deinterleaver_ff([600, 600]), soft)
    assert set(out.offsets("tfci_error")) == {2400, 3600}


@pytest.mark.parametrize("chunk", [7, 10**7])
@pytest.mark.parametrize("lost", [[4], [7], [5, 6, 7, 8], list(range(3, 18)), [0], [0, 1, 2]])
def test_only_the_ttis_of_lost_frames_are_tagged(lost, chunk):
    values = np.arange(1, 49)
    sent = run(tfci.first_interleaver_ff(SEGMENTS), bpsk(CODE.encode(values))).data
    frames = [frame for frame in range(24) if frame not in lost]
    stream = received(sent, SIZES, frames, [frame - frames[0] for frame in frames])
    soft = run(tfci.first_deinterleaver_ff(SEGMENTS), stream, chunk=chunk)
    out = run(tfci.ifht_decoder_fs(CODE), soft)
    damaged = [word for word in range(48) if word // 8 in {frame // 4 for frame in lost}]
    assert sorted(set(out.offsets("tfci_error"))) == damaged
    assert_array_equal(np.delete(out.data, damaged), np.delete(values, damaged))


@pytest.mark.parametrize(
    "numbers, tags",
    [
        ([0, 1, 0, 1, 2, 3], []),
        ([0, 1, 10**9, 10**9 + 1, 10**9 + 2, 10**9 + 3], []),
        (range(6), [(i, "tfci_cell", 7 + (i >= 2)) for i in range(6)]),
    ],
    ids=["back", "far", "another cell"],
)
def test_after_an_unknown_number_of_lost_frames_every_tti_is_tagged(numbers, tags):
    stream = received(np.ones(60), [10], range(6), numbers, tags)
    out = run(tfci.first_deinterleaver_ff([10, 10]), stream)
    assert len(out.data) == 60 and out.offsets("tfci_error") == [20, 40]


def test_another_block_needs_a_start_tag_since_the_lost_frame_may_have_been_compressed():
    stream = received(bpsk(CODE.encode(range(12))).ravel(), [60], [0, 1, 3, 4, 5])
    assert run(tfci.ifht_decoder_fs(CODE), stream).offsets("tfci_error") == list(range(4, 10))
    out = run(tfci.ifht_decoder_fs(CODE, start_tag="tfci_frame_len"), stream)
    assert out.data.tolist() == [0, 1, 2, 3, 6, 7, 8, 9, 10, 11] and not out.offsets("tfci_error")
