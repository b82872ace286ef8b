# SPDX-License-Identifier: GPL-3.0-or-later
"""The 1.28 Mcps TDD link, as blocks and from the shell, and decoding from symbols."""

import hashlib
import re

import numpy as np
import pytest
from gnuradio import blocks, gr, tfci
from gnuradio.filter import firdes
from numpy.testing import assert_allclose, assert_array_equal
from program import gr_tfci, refusal
from signals import likely_errors, noisy, receive
from signals import rows_of, some_values, turned, without, write_sigmf
from support import ROOT, Stream, column, data_file, finish, quick_or_long, run

RATE = 2.56e6
TDD = ["--link", "tdd"]
PSK8 = tfci.code("tdd-8psk")
STARTS = [0, 1216, 2080, 2944, 3808, 4672, 5536]


def send(values, code=PSK8, channel=tfci.tdd_channel(), cell=41, rate=RATE, data=None):
    block = tfci.tdd_transmitter_bc(rate, code, cell, channel)
    return run(block, code.encode(values), *[] if data is None else [data]).data


def chips_of(x):
    taps = firdes.root_raised_cosine(1, RATE, 1.28e6, 0.22, 65)
    return np.convolve(x, taps)[32 + 16 :: 2]


def sixteenths(chips):
    """n for the chip exp(j n pi / 8), and 255 for silence."""
    turns = np.round(np.angle(chips) * 8 / np.pi).astype(int) % 16
    return np.where(abs(chips) < abs(chips).max() / 2, 255, turns).astype(np.uint8).tobytes()


def test_the_table_of_codes_is_whole():
    digest = hashlib.sha256((ROOT / "lib/air/tdd/tdd_codes.csv").read_bytes()).hexdigest()
    assert digest == "0af0c5f9c2f5882be61cca496025104f3c3ec75c2ff28a2c054ff737c06e854b"


# These come from another implementation of the same description, its unconfirmed facts included.
@pytest.mark.parametrize(
    "cell, code, value, channel, digest",
    [
        (
            0,
            "tdd-8psk:10",
            677,
            (4, 16, 0, 1, 8, 0),
            "107300e8d5f9012624028f2afc7af138f96993ce3bebf10636627191db5a2e97",
        ),
        (
            93,
            "tdd-qpsk:5",
            22,
            (6, 16, 6, 4, 8, 1),
            "d7776c8c4f8bd2031b859403db14d29748c0dd04efe9d4822240aae3ce202219",
        ),
        (
            127,
            "tdd-8psk:1",
            1,
            (2, 1, 0, 3, 6, 16),
            "0c2ec58b0469e616da5569809819d56b0778ee8ef23272a85df1feed721e7be5",
        ),
    ],
)
def test_the_check_values_of_a_frames_bursts(cell, code, value, channel, digest):
    x = send([value] * 2, tfci.code(code), tfci.tdd_channel(*channel), cell, data=np.zeros(9000))
    bursts = chips_of(x)[:12800].reshape(2, 6400)[:, STARTS[channel[0]] :][:, :864]
    assert hashlib.sha256(sixteenths(bursts)).hexdigest() == digest


def test_the_beacon_and_the_dwpts():
    def spelled(text):
        return np.array([complex(chip.replace("j", "1j")) for chip in text.split()])

    subframes = chips_of(send([0] * 5, cell=0))[: 8 * 6400].reshape(8, 6400)
    subframes /= abs(subframes[0, 352:496]).mean()
    midamble = spelled("-j +1 -j -1 +j +1 +j -1 +j -1 +j -1 -j +1 -j +1")
    sync = spelled("+j +1 -j +1 -j +1 -j +1 +j +1 -j -1 -j -1 -j +1")
    phases = np.exp(1j * np.radians([135, 45, 225, 135] * 2))
    assert_allclose(subframes[:, 352:368], np.tile(midamble, (8, 1)), atol=0.05)
    assert_allclose(subframes[:, 896:912], np.outer(phases, sync), atol=0.05)
    assert abs(subframes[:, np.r_[848:896, 960:3808]]).max() < 0.05
    # Its data lie on c(16,1) and c(16,2) alone, and have the midamble's power.
    scrambling = spelled("-j -1 +j -1 -j -1 +j -1 +j +1 -j +1 -j -1 +j -1")
    halves = (subframes[:, :352].reshape(-1, 16) / scrambling).reshape(-1, 2, 8).mean(axis=2)
    assert_allclose(abs(halves @ [[1, 1], [1, -1]]), np.sqrt(2), atol=0.05)


@pytest.mark.parametrize(
    "name, cell, options",
    [
        ("tdd_8psk", 41, ""),
        ("tdd_8psk", 41, "--symbols"),
        ("tdd_qpsk", 93, "--code tdd-qpsk:5 --timeslot 6 --ovsf 6 --midamble 4 --ss-tpc-symbols 1"),
    ],
)
def test_an_independent_recording(name, cell, options):
    path = data_file("..") / "cases" / name
    sent = rows_of(path.with_suffix(".csv").read_text())
    expected = [row for row in sent if row["tfci"] is not None]  # One frame is silent.
    rows = rows_of(gr_tfci("receive", *TDD, *options.split(), path)[0])
    assert [(r["cell"], r["tfci"], r["valid"]) for r in rows] == [
        (cell, r["tfci"], 1) for r in expected
    ]
    assert_allclose([r["sample"] for r in rows], [r["sample"] for r in expected], atol=1)
    (found,) = rows_of(gr_tfci("cells", *TDD, path)[0])
    assert (found["cell"], found["sample"]) == (cell, pytest.approx(expected[0]["sample"], abs=1))
    assert abs(found["carrier_offset_hz"]) == pytest.approx(13e3, abs=100)


@pytest.mark.parametrize(
    "code, channel, rate",
    [
        ("tdd-qpsk:1", (2, 16, 15, 16, 16, 1), 2e6),
        ("tdd-8psk:1", (3, 1, 0, 2, 2, 16), 2.4e6),
        ("tdd-qpsk:2", (0, 16, 2, 3, 8, 0), 2.56e6),
        ("tdd-8psk:2", (5, 16, 9, 5, 10, 1), 3e6),
        ("tdd-qpsk:5", (6, 1, 0, 1, 8, 1), 5.12e6),
        ("tdd-8psk:5", (6, 16, 3, 7, 14, 0), 8e6),
        ("nr:11", (4, 16, 0, 1, 4, 0), 20.48e6),
        ("tdd-8psk-repeat", (0, 16, 15, 8, 8, 1), 2.56e6),
        ("walsh:10:select=" + ",".join(str(37 * i % 1024) for i in range(1, 49)), (4, 1), 2.56e6),
    ],
    ids=range(9),
)
def test_every_length_gives_back_its_tfci_and_its_data(code, channel, rate):
    code, channel, random = tfci.code(code), tfci.tdd_channel(*channel), np.random.default_rng(1)
    bits = tfci.tdd_transmitter_bc(rate, code, 0, channel).data_bits()
    values, data = random.integers(0, 1 << code.k, 6), random.integers(0, 2, 6 * bits)
    x = send(values, code, channel, 127, rate, data)
    assert abs(x).max() < 1
    x = turned(x + 0.5j * np.roll(x, round(rate / 5e5)), -77e3, rate)
    soft, soft_data, symbols, gains = run(
        tfci.tdd_receiver_cf(rate, code, -1, channel), x, outputs=4
    )
    assert_array_equal(tfci.decoder(code).decode(soft.data).value, values)
    assert_array_equal(soft_data.data > 0, data)
    assert soft_data.values("tfci_frame_len") == [bits] * 6
    assert soft.values("tfci_frame") == symbols.values("tfci_frame") == list(range(6))
    modulation = "qpsk" if code.n % 3 else "8psk"
    decoded = run(tfci.psk8_decoder_cs(code, modulation=modulation), symbols, gains, chunk=7)
    assert_array_equal(decoded.data, values)
    assert decoded.values("tfci_cell") == [127] * 6
    demapped = run(tfci.psk8_demapper_cf(1, modulation), symbols, gains).data
    assert_allclose(demapped, soft.data, rtol=1e-4, atol=1e-3)


def test_a_slot_format_has_its_published_size():
    channel = tfci.tdd_channel(sf=1, ss_tpc_symbols=1)  # Format 18
    assert (
        tfci.tdd_transmitter_bc(RATE, tfci.code("tdd-qpsk:5"), 0, channel).data_bits() == 2 * 1396
    )


def test_the_lowest_rate(tmp_path):
    values = some_values(8)
    x = send(values, rate=3.84e6)[::2]
    assert receive(*TDD, write_sigmf(tmp_path, x, sample_rate=1.92e6))[0] == without(values)


def test_constant_data_are_not_taken_for_tones():
    for sf in (16, 1):
        channel = tfci.tdd_channel(sf=sf)
        x = send([0] * 8, channel=channel, data=np.zeros(40000))
        soft, data = run(tfci.tdd_receiver_cf(RATE, PSK8, 41, channel), x, outputs=2)
        assert len(soft.data) == 8 * 48 and soft.data.max() < 0 and data.data.max() < 0


def test_a_silent_channel_gives_no_frame():
    code = tfci.code("tdd-8psk:1")  # Too short for the decoder to tell it from noise
    words = code.encode([1] * 9)
    words[3:6] = 2
    x = noisy(run(tfci.tdd_transmitter_bc(RATE, code), words).data, 0.02)
    assert run(tfci.tdd_receiver_cf(RATE, code), x).values("tfci_frame") == [0, 1, 2, 6, 7, 8]


def test_two_bursts_of_one_slot_and_the_setter():
    second = tfci.tdd_channel(ovsf=5, midamble=3)
    x = noisy(send([5] * 6) + send([900] * 6, channel=second), 0.01)
    block = tfci.tdd_receiver_cf(RATE, PSK8)
    assert tfci.decoder(PSK8).decode(run(block, x).data).value.tolist() == [5] * 6
    block.set_channel(second)
    assert tfci.decoder(PSK8).decode(run(block, x).data).value.tolist() == [900] * 6
    with pytest.raises(ValueError, match="timeslot is 1"):
        block.set_channel(tfci.tdd_channel(1))


def test_a_gap_is_reported_and_costs_nothing():
    words = Stream(PSK8.encode([1, 2, 3]), [(48, "tfci_gap", (4, 3))])
    out = run(tfci.tdd_transmitter_bc(RATE, PSK8, 41), words)
    assert out.offsets("tfci_error") == [25600]
    assert_array_equal(out.data, send([1, 2, 3]))


@pytest.mark.parametrize("bits", [1, 2, 5])
@pytest.mark.parametrize("name", ["tdd-qpsk", "tdd-8psk"])
def test_a_short_word_is_not_read_with_wrong_settings(name, bits):
    code, values = tfci.code(name, bits), np.arange(40) % (1 << bits)
    for sent, told in ((16, 1), (1, 16)):
        x = send(values, code, tfci.tdd_channel(sf=sent))
        receiver = tfci.tdd_receiver_cf(RATE, code, 41, tfci.tdd_channel(sf=told))
        assert max(run(receiver, x).values("tfci_frame"), default=0) == 0
    receiver = tfci.tdd_receiver_cf(RATE, tfci.code(name, 1), 41)
    assert len(run(receiver, send(values, code)).values("tfci_frame")) <= (40 if bits == 1 else 3)


def test_a_stronger_burst_of_another_cell_is_not_taken_for_this_ones():
    own = run(tfci.tdd_transmitter_bc(RATE, PSK8, 41, level_db=-15), PSK8.encode([100] * 20)).data
    soft = run(tfci.tdd_receiver_cf(RATE, PSK8, 41), own + 0.7 * send([700] * 20, cell=40)).data
    assert 700 not in tfci.decoder(PSK8).decode(soft).value


@pytest.mark.parametrize(
    "code, port, said",
    [
        ("tdd-8psk-repeat", 2, "gives words of 16 items in code tdd-8psk:10"),
        ("tdd-8psk", 3, "gives the gains of"),
    ],
)
def test_a_wrong_wire_is_warned_of(code, port, said, capfd):
    graph, receiver = gr.top_block(), tfci.tdd_receiver_cf(RATE, PSK8)
    decoder = tfci.psk8_decoder_cs(tfci.code(code))
    graph.connect(blocks.vector_source_c(send([1, 2, 3])), receiver)
    for other, size in enumerate((4, 4, 8)):
        graph.connect((receiver, other), blocks.null_sink(size))
    graph.connect((receiver, port), decoder, blocks.null_sink(2))
    finish(graph)
    assert said in "".join(capfd.readouterr())


def test_two_cells_are_listed(tmp_path):
    x = send(some_values(12), cell=9) + 0.6 * np.roll(
        turned(send(some_values(12), cell=100), 3e3), 5000
    )
    rows = rows_of(
        gr_tfci("cells", *TDD, write_sigmf(tmp_path, noisy(x, 0.05), sample_rate=RATE))[0]
    )
    assert [(row["cell"], row["sample"]) for row in rows] == [(9, 16), (100, 5016)]


def test_a_wrong_rate_is_named(tmp_path):
    path = write_sigmf(tmp_path, noisy(send(some_values(30), rate=2.5e6), 0.02), sample_rate=RATE)
    assert "seems to be 2.5000 MS/s" in refusal("receive", *TDD, path)


def test_the_hard_split_goes_in_qpsk(tmp_path):
    options, path = [*TDD, "--code", "split", "--dch-bits", 7], tmp_path / "a.sigmf-meta"
    gr_tfci("transmit", *options, "--out", path, stdin=b"100 5\n3 2\n77 0\n")
    out, _ = gr_tfci("receive", *options, path)
    assert (column(out, "dch"), column(out, "dsch")) == ([100, 3, 77], [5, 2, 0])


def test_the_link_tests_curve(tmp_path):
    frames = quick_or_long(200, 500)
    options, path = [*TDD, "--pattern", frames, "--ebn0", "18,3"], tmp_path / "a.sigmf-meta"
    gr_tfci("transmit", *options, "--format", "ci8", "--out", path)
    wrong = []
    for symbols in (False, True):
        out, said = gr_tfci("receive", *options, *["--symbols"] * symbols, path)
        strong, weak = rows_of(out)
        best, worst = tfci.simulate(PSK8, [3, 2], errors=3000, modulation="8psk", symbols=symbols)
        least, most = likely_errors(frames, best.wer, worst.wer)
        assert strong["right"] == frames and least <= weak["wrong"] <= most
        assert weak["lost"] < frames / 50
        assert "warning" not in said
        wrong.append(weak["wrong"])
    assert wrong[1] < wrong[0]


@pytest.mark.parametrize(
    "options, cause, status",
    [
        ("--timeslot 1", "timeslot is 1", 1),
        ("--timeslot 0", "ovsf is 0, but it must be from 2 to 15 in timeslot 0", 1),
        ("--sf 64", "sf is 64", 1),
        ("--sf 1 --ovsf 1", "ovsf is 1", 1),
        ("--midamble 9", "midamble is 9", 1),
        ("--midambles 7", "midambles is 7", 1),
        ("--ss-tpc-symbols 16", "ss_tpc_symbols is 16", 1),
        ("--scrambling-code 128", "scrambling_code is 128", 1),
        ("--code fdd:10:30", "the length of code is 30", 1),
        ("--rate 1.9e6", "rate is 1.?9", 1),
        ("--gap 4,3", "--gap needs --link uplink or downlink", 2),
        ("--offset 3", "--offset needs --link downlink", 2),
        ("--link downlink --timeslot 3", "--timeslot needs --link tdd", 2),
    ],
)
def test_an_impossible_setting_is_named(options, cause, status, tmp_path):
    path = write_sigmf(tmp_path, np.zeros(100), sample_rate=RATE)
    for command in (["transmit", "--out", tmp_path / "b.cf32"], ["receive", path]):
        assert re.search(
            cause, refusal(*command, *TDD, *options.split(), stdin=b"1", status=status)
        )


def test_decode_symbols_is_brute_force():
    random = np.random.default_rng(4)
    points = np.exp(1j * np.pi / 8 * np.array([11, 9, 5, 7, 13, 15, 3, 1]))
    book = points[PSK8.encode(np.arange(1024)).reshape(1024, 16, 3) @ [4, 2, 1]]
    x, gains = random.normal(size=(2, 200, 32)).view(complex)
    decoder = tfci.decoder(PSK8)
    for given, gain in ((None, 1), (gains, gains), (gains[:, :1], gains[:, :1])):
        distances = (abs(x[:, None] - np.broadcast_to(gain, x.shape)[:, None] * book) ** 2).sum(2)
        assert_array_equal(decoder.decode_symbols(x, given).value, distances.argmin(1))
    for arguments, cause in [
        ((x.real,), "must be complex"),
        ((x[:, :15],), "whole words of 16 symbols"),
        ((x[:16], gains[:16, 0]), "as many axes"),
        ((x, None, "16qam"), "modulation is '16qam'"),
    ]:
        with pytest.raises(ValueError, match=cause):
            decoder.decode_symbols(*arguments)
    with pytest.raises(
        ValueError, match="the length of code is 32, but it must be a multiple of 3"
    ):
        tfci.psk8_decoder_cs(tfci.code())


def test_symbols_gain_half_a_decibel_in_the_simulator():
    """An independent simulation has 1 error in 100 at 3.05 and at 3.55 dB."""
    options = "simulate --code tdd-8psk --modulation 8psk --errors 4000 --ebn0".split()
    for more in (["3.05", "--symbols"], ["3.55"]):
        assert column(gr_tfci(*options, *more)[0], "wer", float) == [pytest.approx(0.01, rel=0.12)]
    assert "qpsk or 8psk" in refusal("simulate", "--symbols")
