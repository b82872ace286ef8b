# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmitters against the standard, and the receivers on recordings."""

import csv
import hashlib
import io
import re
import subprocess
import tarfile
import wave

import numpy as np
import pytest
from gnuradio import filter, tfci
from numpy.testing import assert_allclose, assert_array_equal
from program import PROGRAM, gr_tfci, refusal
from signals import noisy, write_sigmf
from support import column, data_file, run

VALUES = [145, 0, 1023, 77]
TEXT = "\n".join(map(str, VALUES)).encode()
UPLINK = ["--link", "uplink", "--scrambling-code", "0x123456"]


@pytest.mark.parametrize(
    "link, number, digest",
    [
        ("uplink", 0, "460cc20ece66b02b9f723cd6ee5d1f4d90d5de183723fad2ef411b78a4c660fa"),
        ("uplink", 1193046, "0f934b393b58dc6719367cbb8527b613ce2393772ae3942dcb73ab537c0722ed"),
        ("downlink", 0, "4ce20176a05060f6f629b15513a550b534c95f508d1cf78e281f559a3389d27b"),
        ("downlink", 511, "ddcab757034a4cc78367fe49cce24f36f69230b066d25f73bce6cd8340d5393a"),
    ],
)
def test_scrambling_codes(link, number, digest):
    chips = tfci.scrambling_code(link, number).view(np.float32).astype(np.int8)
    assert hashlib.sha256(chips).hexdigest() == digest


def chips_of(block, bits):
    """The first frame's chips, by a matched filter that is not the module's."""
    x = run(block, np.tile(bits, 2)).data
    assert len(x) == 2 * 76800 and np.abs(x).max() < 1
    taps = filter.firdes.root_raised_cosine(1, 2, 1, 0.22, 65)
    return np.convolve(x, taps)[32 + 16 :: 2][:38400]


def signs(text):
    return np.array([1 if sign in "+0" else -1 for sign in text])


def test_the_uplink_has_the_standards_slots():
    bits = tfci.code("fdd", 10, 30).encode(777)[0]
    chips = chips_of(
        tfci.uplink_transmitter_bc(7.68e6, 5, 0, 64, 8, 15), bits
    ) / tfci.scrambling_code("uplink", 5)
    control = chips.reshape(15, 10, 256).mean(axis=2).imag
    columns = [
        "1" * 15,
        "100011110101100",
        "101001101110000",
        "1" * 15,
        "110001001101011",
        "001010000111011",
    ]
    assert_array_equal(np.sign(control[:, :6]).T, [signs(text) for text in columns])
    assert_array_equal(control[:, 6:8].ravel() < 0, bits)
    data = chips.reshape(-1, 64) @ np.tile([1, 1, -1, -1], 16) / 64
    assert_allclose(np.abs(data.real), np.abs(control).mean() * 15 / 8, rtol=0.02)


def test_the_downlink_has_the_standards_slots():
    bits = tfci.code("fdd", 10, 120).encode(777)[0]
    chips = chips_of(
        tfci.downlink_transmitter_bc(7.68e6, 137, tfci.downlink_channel("dpch", 64, 32, 31)), bits
    )
    scrambling = np.roll(tfci.scrambling_code("downlink", 137), -31 * 256)
    pilot = np.mean(chips / scrambling)
    assert np.angle(pilot) == pytest.approx(np.pi / 4, abs=0.01)
    slots = ((chips / scrambling).reshape(-1, 64) @ np.tile([1, -1], 32)).view(float).reshape(
        15, 80
    ) < 0
    assert_array_equal(slots[:, 16:24].ravel(), bits)
    assert_array_equal(slots[:, 74], signs("100011110101100") < 0)

    sync = np.roll(chips, 31 * 256).reshape(15, 2560)[:, :256] / pilot
    primary = np.kron(signs("+++--+--+++-+-++"), signs("++++++--+-+-+--+"))
    assert np.mean(sync @ primary).real / 256 == pytest.approx(-1, abs=0.15)
    base = np.kron(signs("+++-++--+-+-----"), signs("++++++---+-+-++-"))
    rows = np.array([[(-1) ** bin(i & 16 * k).count("1") for i in range(256)] for k in range(16)])
    assert (
        "".join(f"{k:x}" for k in (sync @ (rows * base).T).real.argmin(axis=1)) == "0ad3c189bf742e5"
    )


def test_frames_are_tagged_and_silent_ones_are_invalid():
    code, channel = tfci.code("fdd", 10, 120), tfci.downlink_channel(offset=7)
    bits = code.encode(VALUES)
    bits[2] = 2
    x = run(tfci.downlink_transmitter_bc(8e6, 3, channel), bits).data
    x = np.append(np.zeros(1000), x * np.exp(2j * np.pi * 5000 / 8e6 * np.arange(len(x))))
    out = run(tfci.downlink_receiver_cf(8e6, -1, channel), x[:-2] * 1e-6)
    found = tfci.decoder(code).decode(out.data)
    assert found.valid.tolist() == [1, 1, 0, 1] and found.value[[0, 1, 3]].tolist() == [145, 0, 77]
    assert out.offsets("tfci_start") == [0, 120, 240, 360] and out.values("tfci_cell") == [3] * 4
    assert_allclose(out.values("tfci_sample"), 1000 + 16.7 + 80000 * np.arange(4), atol=1)
    assert_allclose(out.values("tfci_freq_offset"), 5000, atol=10)
    assert min(out.values("tfci_snr_db")) > 15


def expect_frames(out, name, cell):
    with open(data_file(name + ".csv")) as file:
        expected = [row for row in csv.DictReader(file) if int(row["cell"]) == cell]
    rows = list(csv.DictReader(io.StringIO(out)))
    assert len(rows) == len(expected) > 0
    for row, truth in zip(rows, expected):
        assert (row["cell"], row["frame"]) == (truth["cell"], truth["frame"])
        assert abs(int(row["sample"]) - int(truth["sample"])) <= 1
        assert (row["tfci"] if row["valid"] == "1" else "") == truth["tfci"]


def test_cells_in_the_real_recording():
    out, _ = gr_tfci("cells", data_file("umts_downlink_offair.sigmf-meta"))
    levels = {30: -9.0, 225: -11.5, 463: -13.1, 129: -15.7, 212: -15.9}
    levels |= {353: -16.0, 338: -16.2, 9: -16.4, 115: -18.5, 201: -18.7}
    found, ec_io_db = column(out, "cell"), column(out, "ec_io_db", float)
    assert sorted(found) == sorted(levels) and ec_io_db == sorted(ec_io_db, reverse=True)
    assert_allclose(ec_io_db, [levels[cell] for cell in found], atol=0.5)
    assert column(out, "sample")[0] == 26546 - 30 * 512


@pytest.mark.parametrize("cell", [30, 225, 463, 129, 212, 353, 338, 9, 115, 201])
def test_frames_in_the_real_recording(cell):
    out, _ = gr_tfci(
        "receive",
        "--scrambling-code",
        cell,
        "--offset",
        30,
        data_file("umts_downlink_offair.sigmf-data"),
    )
    expect_frames(out, "umts_downlink_offair", cell)


@pytest.mark.parametrize("name, cell", [("umts_downlink_offair", 30), ("umts_downlink_synth", 137)])
def test_blind_reception(name, cell):
    out, messages = gr_tfci("receive", data_file(name + ".sigmf-meta"))
    expect_frames(out, name, cell)
    assert f"cell {cell}" in messages and "offset is 30" in messages


def test_a_constant_tfci_cannot_settle_the_offset():
    out, messages = gr_tfci(
        "receive", "--scrambling-code", 225, data_file("umts_downlink_offair.sigmf-meta")
    )
    assert "cannot settle the frame offset: 0, 10, 20, 30" in messages
    assert set(column(out, "tfci")) == {0}


def test_the_synthetic_uplink():
    out, _ = gr_tfci("receive", *UPLINK, data_file("umts_uplink_synth.sigmf-meta"))
    expect_frames(out, "umts_uplink_synth", 0x123456)


def test_the_limesdr_waveforms_pilot():
    frame = np.fromfile(data_file("myriadrf_wcdma.wfm"), ">i2").astype("f4").view("c8")
    out = run(tfci.downlink_receiver_cf(30.72e6, 0), np.tile(frame, 2))
    assert out.values("tfci_sample") == [0, 307200]
    assert min(out.values("tfci_snr_db")) > 35  # It has no noise.
    # The pilot has a tenth of the power, and 8 samples a chip gain 9 dB more.
    out = run(tfci.downlink_receiver_cf(30.72e6, 0), noisy(np.tile(frame, 2) / np.std(frame), 20))
    assert_allclose(out.values("tfci_snr_db"), 10 * np.log10(25.6 * 8 / 20), atol=0.7)


@pytest.mark.parametrize(
    "name, options",
    [
        ("a.sigmf-meta", []),
        ("a.sigmf-data", ["--format", "ci16_be"]),
        ("a.sigmf", ["--format", "cu8"]),
        ("a.wav", ["--swap-iq"]),
        ("a.cf32", ["--rate", "5e6"]),
        ("a.raw", ["--rate", "9e6", "--format", "cf32_be"]),
        ("a.cs8", ["--rate", "6e6", "--slot-format", "2"]),
    ],
)
def test_containers(name, options, tmp_path):
    gr_tfci("transmit", *UPLINK, *options, "--out", tmp_path / name, stdin=TEXT)
    out, _ = gr_tfci("receive", *UPLINK, *([] if "sigmf" in name else options), tmp_path / name)
    assert column(out, "tfci") == VALUES


@pytest.fixture(scope="module")
def uplink():
    return run(
        tfci.uplink_transmitter_bc(8e6, 0x123456), tfci.code("fdd", 10, 30).encode(VALUES)
    ).data


def test_four_million_samples_a_second_with_a_cut_off_end(uplink):
    raw = uplink[::2].tobytes() + b"abc"
    out, messages = gr_tfci("receive", *UPLINK, "--rate", "4e6", "--format", "cf32", "-", stdin=raw)
    assert column(out, "tfci") == VALUES and "cut off" in messages


@pytest.mark.parametrize(
    "sf, offset, channel",
    [(64, 149, "s-ccpch"), (256, 73, "dpch"), (512, 11, "dpch"), (4, 6, "dpch")],
)
def test_a_pipe_with_an_unknown_cell_and_offset(sf, offset, channel, tmp_path):
    options = [
        "--sf",
        sf,
        "--ovsf",
        3,
        "--channel",
        channel,
        "--format",
        "ci16",
        "--rate",
        "7.68e6",
    ]
    gr_tfci(
        "transmit",
        *options,
        "--scrambling-code",
        500,
        "--offset",
        offset,
        "-o",
        tmp_path / "a",
        stdin=b" ".join([TEXT] * 3),
    )
    out, messages = gr_tfci("receive", *options, "-", stdin=(tmp_path / "a").read_bytes())
    assert column(out, "tfci") == VALUES * 3 and f"offset is {offset}\n" in messages


def test_zeromq(tmp_path):
    address = f"ipc://{tmp_path}/link"
    (tmp_path / "values").write_bytes(TEXT)
    with subprocess.Popen(
        [PROGRAM, "transmit", *UPLINK, "--out", address, tmp_path / "values"]
    ) as sender:
        out, _ = gr_tfci("receive", *UPLINK, "--rate", "7.68e6", "--timeout", 60, address)
        assert sender.wait(60) == 0
    assert column(out, "tfci") == VALUES


def test_sigmf_header_bytes_are_not_samples(uplink, tmp_path):
    captures = [{"core:sample_start": at, "core:header_bytes": 5} for at in (0, 100_000)]
    data = b"first" + uplink[:100_000].tobytes() + b"again" + uplink[100_000:].tobytes() + b"end"
    write_sigmf(tmp_path, data, captures, sample_rate=8e6, trailing_bytes=3)
    with tarfile.open(tmp_path / "b.sigmf", "w") as archive:
        for name in ("a.sigmf-data", "a.sigmf-meta"):
            archive.add(tmp_path / name, "a/" + name)
    for name in ("a", "b.sigmf"):
        out, messages = gr_tfci("receive", *UPLINK, tmp_path / name)
        assert column(out, "tfci") == VALUES and "warning" not in messages


@pytest.mark.parametrize(
    "fields, cause",
    [
        ({"datatype": None}, "core:datatype is missing"),
        ({"datatype": "ri16_le"}, "core:datatype.*real-valued"),
        ({"datatype": "cf16"}, "core:datatype is 'cf16'"),
        ({"sample_rate": None}, "core:sample_rate is missing"),
        ({"sample_rate": 1.8e6}, "core:sample_rate is 1.8e.06.*2e6"),
        ({"num_channels": 2}, "core:num_channels is 2"),
        ({"dataset": "../x"}, "core:dataset"),
    ],
)
def test_bad_sigmf(fields, cause, tmp_path):
    assert re.search(cause, refusal("cells", write_sigmf(tmp_path, bytes(80), **fields)))


def test_other_refusals(uplink, tmp_path):
    with wave.open(str(tmp_path / "mono.wav"), "wb") as sound:
        sound.setparams((1, 2, 8_000_000, 0, "NONE", ""))
    assert "channel count is 1" in refusal("cells", tmp_path / "mono.wav")
    assert "--format" in refusal("cells", "-")
    assert "--rate" in refusal("cells", "--format", "ci8", "-")
    assert "--link downlink" in refusal("receive", *UPLINK, "--sf", 4, "-", status=2)
    assert "line 2" in refusal("transmit", "-o", tmp_path / "x.sigmf-meta", stdin=b"1\n2000\n")
    assert not list(tmp_path.glob("*x.sigmf*")) + list(tmp_path.glob(".*"))
    recording = write_sigmf(tmp_path, uplink, sample_rate=8e6)
    assert re.search("no cell.*--swap-iq", refusal("cells", recording))
    assert re.search(
        "no uplink signal on scrambling code 5.*--scrambling-code",
        refusal("receive", "--link", "uplink", "--scrambling-code", 5, recording),
    )
