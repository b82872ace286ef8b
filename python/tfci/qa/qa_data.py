# SPDX-License-Identifier: GPL-3.0-or-later
"""The data channel and compressed frames, through the blocks and the commands."""

import csv

import numpy as np
import pytest
from gnuradio import blocks, gr, tfci
from numpy.testing import assert_allclose, assert_array_equal
from program import gr_tfci, refusal
from signals import FRAME, RATE, UPLINK, despread, rows_of, some_values
from support import Stream, column, data_file, finish, run, tag

VALUES = some_values(6)
DPCH = tfci.downlink_channel("dpch", 128, 5, 21)
PILOTS = dict(
    zip("ABCD", ["100011110101100", "101001101110000", "110001001101011", "001010000111011"])
)


def random_bits(count):
    return np.random.default_rng(count).integers(0, 2, count).astype("u1")


def mapped(link, gaps, length=30):
    """The values' frames. `gaps` has the gap of each frame that starts one."""
    tags = [(32 * frame, "tfci_gap", gap) for frame, gap in gaps.items()]
    return run(tfci.frame_mapper_bb(length, link), Stream(tfci.code().encode(VALUES), tags))


def spelled(fields, slot, tfci_bits, data_bits):
    """A slot's levels; NaN for those that are random."""
    bits = [
        next(tfci_bits)
        if c == "t"
        else next(data_bits)
        if c == "d"
        else 3
        if c in "pf"
        else 2
        if c == "-"
        else 1
        if c == "1"
        else int(PILOTS[c][slot])
        for c in fields
    ]
    return np.array([1, -1, 0, np.nan])[bits]


def assert_levels(got, expected):
    known = ~np.isnan(expected)
    assert_allclose(got[known], expected[known], atol=0.05)
    assert_allclose(abs(got[~known]), 1, atol=0.05)


@pytest.mark.parametrize(
    "slot_format, gap, fields",
    [
        (0, (4, 3), "AB1CDtttpp"),
        (0, (2, 7), "1AB1ttttpp"),
        (2, (10, 5), "1AB1tttfpp"),
        (2, (0, 7), "AB1ttttfpp"),
    ],
)
def test_a_compressed_uplink_frame_has_the_standards_slots(slot_format, gap, fields):
    frames, data = mapped("uplink", {0: gap}), random_bits(3600)
    x = run(tfci.uplink_transmitter_bc(RATE, 77, slot_format, 64), frames, data).data
    control = despread(x, "uplink", 77, 256, 0).imag.reshape(15, -1)
    dpdch = despread(x, "uplink", 77, 64, 16).real.reshape(15, -1)
    sources = iter(frames.data), iter(data)
    for slot in range(15):
        is_gap = gap[0] <= slot < sum(gap)
        for got, own in ((control, fields), (dpdch, "d" * 40)):
            expected = spelled("-" * len(own) if is_gap else own, slot, *sources)
            assert_levels(got[slot] / np.median(abs(got)), expected)


@pytest.mark.parametrize("gap", [(4, 3), (12, 3), (12, 5)])
def test_a_compressed_dpch_has_the_standards_slots(gap):
    frames, data = mapped("downlink", {0: gap}), random_bits(3000)
    channel = tfci.downlink_channel("dpch", 128, 5)
    x = run(tfci.downlink_transmitter_bc(RATE, 77, channel, 11, 20), frames, data).data
    got = despread(x, "downlink", 77, 128, 5).view(float).reshape(15, -1)
    sources = iter(frames.data), iter(data)
    for slot in range(15):
        fields = "d" * 6 + "pptttt" + "d" * 20 + "11AB11CD"
        if gap[0] <= slot < sum(gap):
            fields = "-" * 32 + (fields[32:] if slot == sum(gap) - 1 else "-" * 8)
        assert_levels(got[slot] / np.median(abs(got)), spelled(fields, slot, *sources))


@pytest.mark.parametrize("link", ["uplink", "downlink"])
@pytest.mark.parametrize("chunk", [None, 7])
def test_a_gap_over_two_frames_from_block_to_block(link, chunk):
    if link == "uplink":
        sender = tfci.uplink_transmitter_bc(RATE, 77, 0, 64)
        receiver = tfci.uplink_receiver_cf(RATE, 77, dpdch_sf=64, gap=(13, 5))
        sizes = [600, 520, 480, 600, 600, 600]
    else:
        sender = tfci.downlink_transmitter_bc(RATE, 77, DPCH, 11)
        receiver = tfci.downlink_receiver_cf(RATE, 77, DPCH, slot_format=11, gap=(13, 5))
        sizes = [420, 338, 312, 420, 420, 420]
    assert [sender.data_bits(slots) for slots in (0, 2, 3)] == sizes[:3]
    data = random_bits(sum(sizes))
    sent = run(sender, mapped(link, {1: (13, 5)}), data)
    assert len(sent.data) == 6 * FRAME and not sent.offsets("tfci_error")
    if chunk:
        receiver.set_max_noutput_items(chunk)
    soft, soft_data = run(receiver, sent.data, outputs=2)
    assert_array_equal(soft_data.data > 0, data)
    assert soft_data.offsets("tfci_frame") == np.cumsum([0, *sizes[:-1]]).tolist()
    assert soft_data.values("tfci_frame_len") == sizes
    assert soft.values("tfci_gap") == soft_data.values("tfci_gap") == [(13, 2), (0, 3)]
    words = run(tfci.frame_demapper_ff(30, link), soft)
    assert tfci.decoder(tfci.code()).decode(words.data).value.tolist() == VALUES
    assert not words.offsets("tfci_error")


def test_the_independent_compressed_recording():
    path = data_file("../cases/downlink_compressed.sigmf-data")
    truth = list(csv.DictReader(path.with_suffix(".csv").open()))
    out, _ = gr_tfci("receive", "--sf", 128, "--ovsf", 5, "--gap", "4,3", path)
    for name in ("sample", "tfci", "compressed"):
        assert column(out, name) == [int(row[name]) for row in truth]
    x = np.fromfile(path, "i1").astype("f4").view("c8")
    _, data = run(
        tfci.downlink_receiver_cf(5e6, 137, DPCH, slot_format=11, gap=[4, 3]), x, outputs=2
    )
    assert "".join("01"[bool(bit > 0)] for bit in data.data) == "".join(r["data"] for r in truth)


def through_the_air(*links):
    """The values that come out, with a gap on the third, and the transmitter's errors."""
    source = blocks.vector_source_s(VALUES, False, 1, [tag(2, "tfci_gap", (4, 3))])
    graph, sent, decoded = gr.top_block(), blocks.vector_sink_c(), blocks.vector_sink_s()
    graph.connect(
        source, *links, tfci.frame_demapper_ff(), tfci.ifht_decoder_fs(tfci.code()), decoded
    )
    graph.connect(links[-2], sent)
    finish(graph)
    return decoded.data(), Stream.of(sent).offsets("tfci_error")


@pytest.mark.parametrize("channel", [("s-ccpch", 64, 1), ("s-ccpch", 256, 3), ("dpch", 512, 4)])
def test_a_channel_that_cannot_be_compressed_tags_an_error_and_stays_in_step(channel):
    channel = tfci.downlink_channel(*channel)
    air = tfci.downlink_transmitter_bc(RATE, 7, channel), tfci.downlink_receiver_cf(
        RATE, 7, channel
    )
    links = tfci.encoder_sb(tfci.code()), tfci.frame_mapper_bb(), *air
    assert through_the_air(*links) == (VALUES, [2 * FRAME])
    with pytest.raises(ValueError, match="can be compressed"):
        air[1].set_gap((4, 3))


def test_a_gap_without_a_mapper_tags_an_error_and_stays_in_step():
    air = tfci.uplink_transmitter_bc(RATE, 7), tfci.uplink_receiver_cf(RATE, 7, gap=(4, 3))
    assert through_the_air(tfci.encoder_sb(tfci.code("fdd:10:30")), *air) == (VALUES, [2 * FRAME])


def test_a_mapper_takes_the_link_of_its_air_block():
    air = tfci.uplink_transmitter_bc(RATE, 7), tfci.uplink_receiver_cf(RATE, 7, gap=(4, 3))
    links = tfci.encoder_sb(tfci.code()), tfci.frame_mapper_bb(link="downlink"), *air
    assert through_the_air(*links) == (VALUES, [])


def test_radio_frames_of_the_wrong_size_are_tagged_and_stay_in_step():
    sizes = [150, 140, 150, 170, 150, 150]
    data, starts = random_bits(sum(sizes)), np.cumsum([0, *sizes[:-1]])
    data[-1] = 77
    stream = Stream(data, [(at, "tfci_frame_len", size) for at, size in zip(starts, sizes)])
    sent = run(
        tfci.uplink_transmitter_bc(RATE, 7, 0, 256), mapped("uplink", {}), stream, chunk=4000
    )
    assert sent.offsets("tfci_error") == [FRAME, 3 * FRAME, 5 * FRAME]
    _, soft = run(tfci.uplink_receiver_cf(RATE, 7, dpdch_sf=256), sent.data, outputs=2)
    for frame, at in zip(soft.data.reshape(6, 150), starts):
        assert_array_equal(frame[:140] > 0, data[at : at + 140])
    assert abs(soft.data[290:300]).max() < 0.05


def test_a_transmitter_ends_with_its_shorter_input():
    sender = tfci.uplink_transmitter_bc(RATE, 7, 0, 256)
    assert len(run(sender, mapped("uplink", {}), random_bits(449)).data) == 2 * FRAME


def test_the_uplinks_data_ports_need_a_dpdch():
    with pytest.raises(ValueError, match="dpdch_sf is 0"):
        run(tfci.uplink_transmitter_bc(RATE, 7), [0] * 30, [0] * 150)
    with pytest.raises(ValueError, match="dpdch_sf is 0"):
        run(tfci.uplink_receiver_cf(RATE, 7), [0] * 30, outputs=2)


@pytest.mark.parametrize("link", [UPLINK, ["--sf", 32]], ids=["uplink", "downlink"])
def test_the_commands_send_and_find_a_gap(link, tmp_path):
    path, link = tmp_path / "a.sigmf-meta", [*link, "--gap", "11,7"]
    text = " ".join(map(str, VALUES)).encode()
    gr_tfci("transmit", *link, "--gap-every", 3, "--out", path, stdin=text)
    rows = rows_of(gr_tfci("receive", *link, path)[0])
    assert [row["tfci"] for row in rows] == VALUES
    assert [row["compressed"] for row in rows] == [1, 1, 0, 1, 1, 0]


@pytest.mark.parametrize(
    "options, cause",
    [
        ("--gap 4,6", "3, 4, 5, 7, 10 or 14"),
        ("--gap 2,10", "more than 7 slots"),
        ("--gap 4,3 --channel s-ccpch", "or a DPCH"),
        ("--gap-every 2", "needs --gap"),
        ("--gap 14,3 --gap-every 1", "2 or more"),
    ],
)
def test_a_wrong_gap_is_refused(options, cause):
    assert cause in refusal("transmit", *options.split(), "--out", "-", status=2)


@pytest.mark.parametrize(
    "options, is_said",
    [
        ("tdd-8psk", True),
        ("tdd-8psk --sf 32", False),
        ("fdd", False),
        ("split --dch-bits 1", False),
    ],
)
def test_a_frame_that_cuts_the_distance_is_named(options, is_said):
    arguments = ["--sf", 256, "--code", *options.split(), "--out", "/dev/null"]
    _, said = gr_tfci("transmit", *arguments, stdin=b"1 1\n")
    assert ("30 of the code's 48 bits, which cuts its distance from 18 to" in said) == is_said
    assert ("warning" in said) == is_said
