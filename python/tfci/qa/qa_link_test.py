# SPDX-License-Identifier: GPL-3.0-or-later
"""The link tester: its blocks, the noise that transmit adds, and the rows of receive."""

import signal
import subprocess

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, tfci
from numpy.testing import assert_array_equal
from program import PROGRAM, gr_tfci, refusal
from signals import FRAME, LINKS, RATE, UPLINK, assert_near_the_ideal_decoder, despread, rows_of
from support import Stream, finish, quick_or_long, run, tag


def counts(rows):
    return [[row[key] for key in ("frames", "right", "wrong", "lost")] for row in rows]


def test_the_source_starts_each_run_at_the_patterns_start():
    source = tfci.pattern_source_s(7)
    for _ in range(2):
        graph, sink = gr.top_block(), blocks.vector_sink_s()
        graph.connect(source, blocks.head(2, 100_000), sink)
        finish(graph)
        assert_array_equal(sink.data(), tfci.pattern_values(7, 100_000))


@pytest.mark.parametrize("has_tags", [False, True])
def test_the_checker_counts_and_reports(has_tags):
    places = np.delete(np.arange(500), [20, 200, 201, 202])
    values = tfci.pattern_values(10, 500, 12345)[places]
    values[[3, 100, 101]] ^= 32
    tags = [tag(i, "tfci_frame", int(place)) for i, place in enumerate(places) if has_tags]
    graph, checker, store = gr.top_block(), tfci.pattern_checker_s(10), blocks.message_debug()
    graph.connect(blocks.vector_source_s(values.tolist(), False, 1, tags), checker)
    graph.msg_connect(checker, "status", store, "store")
    finish(graph)
    assert [checker.in_step(), checker.right(), checker.wrong(), checker.lost()] == [1, 493, 3, 4]
    assert pmt.to_python(store.get_message(store.num_messages() - 1)) == dict(
        in_step=True, value=values[-1], right=493, wrong=3, lost=4, wer=3 / 496
    )
    checker.reset()
    assert checker.in_step() and checker.right() == 0


@pytest.mark.parametrize("link, sf, ovsf", [("uplink", 256, 0), ("downlink", 64, 1)])
def test_the_noise_is_calibrated_and_does_not_clip(link, sf, ovsf):
    """By the symbols of the TFCI fields, despread here. They are all of TFCI 0."""
    make = getattr(tfci, link + "_transmitter_bc")
    block, frames = make(RATE, 77), 60
    block.set_ebn0(9, 5)
    tags = [(frames * block.frame_bits(), "tfci_ebn0", 15.0)]
    x = run(block, Stream(np.zeros(2 * frames * block.frame_bits()), tags)).data
    assert np.mean(abs(x) > 1) < 1e-6 and np.std(x) > 0.2
    for half, ebn0_db in zip(x.reshape(2, -1), (9, 15)):
        symbols = [despread(frame, link, 77, sf, ovsf) for frame in half.reshape(-1, FRAME)]
        slots = np.reshape(symbols, (15 * frames, -1))
        bits = slots[:, 6:8].imag if link == "uplink" else slots[:, :4].copy().view(float)
        measured = bits.mean() ** 2 / (2 * bits.var()) * block.frame_bits() / 5
        assert 10 * np.log10(measured) == pytest.approx(ebn0_db, abs=0.6)


@pytest.mark.parametrize("link", LINKS)
def test_the_curve_through_a_file(link, tmp_path):
    frames = quick_or_long(100, 700)
    test = [*LINKS[link], "--pattern", frames, "--ebn0", "2,3.9,9", "--rate", 5e6]
    gr_tfci("transmit", *test, "--out", tmp_path / "a.ci8")
    out, said = gr_tfci("receive", *test, tmp_path / "a.ci8", "--plot", tmp_path / "a.svg")
    (tmp_path / "a.ci8").unlink()
    assert out.startswith("ebn0_db,frames,right,wrong,lost,wer,low,high\n")
    assert out.splitlines()[1].startswith(f"9.0,{frames},{frames},0,0,0.0,0.0,")
    assert_near_the_ideal_decoder(rows_of(out)[1:], link)
    assert "warning" not in said and "ideal decoder" in (tmp_path / "a.svg").read_text()


def test_a_weak_uplink_is_found_again_after_an_overflow():
    """At this level a first search would seldom find it."""
    sender, code = tfci.uplink_transmitter_bc(RATE, 77), tfci.code("fdd", 10, 30)
    sender.set_ebn0(12)
    bits = code.encode(tfci.pattern_values(10, 110))
    x = run(sender, Stream(bits, [(30 * 20, "tfci_ebn0", 2.5)])).data
    cuts = [FRAME * frame for frame in (30, 50, 70, 90)]
    x = np.delete(x, np.concatenate([np.arange(at, at + 12345) for at in cuts]))
    tags = [(at, "rx_rate", RATE) for at in [0, *(at - 12345 * i for i, at in enumerate(cuts))]]
    receiver = tfci.uplink_receiver_cf(RATE, 77)
    receiver.set_withholding(False)
    assert len(run(receiver, Stream(x, tags)).offsets("tfci_frame")) >= 100


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    path = tmp_path_factory.mktemp("clean") / "a.cf32"
    gr_tfci("transmit", *UPLINK, "--pattern", 60, "--out", path)
    return np.fromfile(path, "c8").reshape(60, FRAME)


def receive(frames, folder, *options, **expected):
    frames.tofile(folder / "a.cf32")
    arguments = [*UPLINK, "--rate", RATE, folder / "a.cf32", *options]
    out, said = gr_tfci("receive", *arguments, **expected)
    return rows_of(out), said


@pytest.mark.parametrize(
    "kept, pattern, expected",
    [
        (np.r_[:60], 60, [60, 60, 0, 0]),
        (np.r_[:20, 23:60], 60, [60, 57, 0, 3]),
        (np.r_[5:50], 60, [60, 45, 0, 15]),
        (np.r_[5:20, 23:50], 0, [45, 42, 0, 3]),
        (np.r_[:60], 25, [25, 25, 0, 0]),
        (np.r_[30:60], 20, [20, 20, 0, 0]),
        (np.r_[:30, :30], 0, [60, 60, 0, 0]),
    ],
    ids=range(7),
)
def test_frames_that_are_cut_out_are_lost(kept, pattern, expected, clean, tmp_path):
    rows, _ = receive(clean[kept], tmp_path, "--pattern", pattern)
    assert counts(rows) == [expected] and rows[0]["ebn0_db"] is None


def test_a_wrong_frame_is_counted_with_its_interval(clean, tmp_path):
    (row,), _ = receive(clean[np.r_[:30, 7, 31:60]], tmp_path, "--pattern", 60)
    assert counts([row]) == [[60, 59, 1, 0]]
    # Clopper and Pearson's limits for 1 in 60.
    assert [row["low"], row["high"]] == pytest.approx([1 - 0.975 ** (1 / 60), 0.0894], rel=1e-3)


def test_other_settings_at_the_receiver_are_noticed(clean, tmp_path):
    _, said = receive(clean, tmp_path, "--pattern", 25, "--ebn0", "3,4")
    assert "the frames of 4 dB seem to have" in said and "goes on past its end" in said
    _, said = receive(clean[:8], tmp_path, "--pattern", 8, status=1)
    assert "It takes 10 right ones in a row" in said
    _, said = receive(clean[np.r_[:30, :30]], tmp_path, "--pattern", 60)
    assert "has started again" in said


def test_ctrl_c_ends_an_endless_test_with_its_row():
    test = [*map(str, UPLINK), "--pattern", "0", "--rate", "5e6", "--format", "ci8"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([PROGRAM, "transmit", *test, "-o", "-"], **pipes) as sender:
        with subprocess.Popen([PROGRAM, "receive", *test, "-"], **pipes) as receiver:
            for _ in range(30):
                receiver.stdin.write(sender.stdout.read(1_000_000))
            receiver.send_signal(signal.SIGINT)
            (row,) = rows_of(receiver.stdout.read().decode())
        sender.kill()
    assert receiver.returncode == 130 and row["right"] == row["frames"] > 10


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("transmit --pattern 0 -o a.cf32", "never ends"),
        ("transmit --pattern 5 values.txt -o -", "takes no FILE"),
        ("transmit --ebn0 2:6 -o -", "need --pattern"),
        ("receive --ebn0 3 -", "needs --pattern"),
        ("receive --pattern 9 --plot a.png -", "needs --ebn0"),
        ("receive --pattern 9 --allowed 0-5 -", "cannot be used"),
    ],
)
def test_refusals(arguments, cause):
    assert cause in refusal(*arguments.split(), status=2)
