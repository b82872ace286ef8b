# SPDX-License-Identifier: GPL-3.0-or-later
"""`cells` and `receive` on signals that change, and on those of cheap radios."""

import csv
import re

import numpy as np
import pytest
from gnuradio import tfci
from numpy.testing import assert_allclose
from program import gr_tfci, refusal
from signals import (
    DOWNLINK,
    FRAME,
    LAG,
    LINKS,
    RATE,
    UPLINK,
    noisy,
    receive,
    rows_of,
    send,
    some_values,
    turned,
    without,
    write_sigmf,
)
from support import column, data_file, run

VALUES = some_values(12)
both_links = pytest.mark.parametrize("link", LINKS)


@pytest.mark.parametrize(
    "name, options", [("uplink_carrier_step", UPLINK), ("downlink_diversity", [])]
)
def test_an_independent_transmitters_recordings(name, options):
    out, _ = gr_tfci("receive", *options, data_file(f"../cases/{name}.sigmf-meta"))
    with open(data_file(f"../cases/{name}.csv")) as file:
        sent = [(int(row["sample"]), int(row["tfci"]), 1) for row in csv.DictReader(file)]
    assert [(row["sample"], row["tfci"], row["valid"]) for row in rows_of(out)] == sent


@both_links
@pytest.mark.parametrize("step_hz", [750, 1500, -3000])
def test_a_carrier_step_costs_only_its_own_frame(link, step_hz, tmp_path):
    x = send(link, VALUES)
    x = turned(x, np.where(np.arange(len(x)) > 5.5 * FRAME, step_hz, 0))
    rows, _ = receive(*LINKS[link], write_sigmf(tmp_path, noisy(x)))
    assert rows in (without(VALUES), without(VALUES, 5))


@both_links
def test_a_second_burst_on_another_carrier(link, tmp_path):
    x = send(link, VALUES)
    x[4 * FRAME : 7 * FRAME] = 0
    x[7 * FRAME :] = turned(x[7 * FRAME :], 1000)
    rows, messages = receive(*LINKS[link], write_sigmf(tmp_path, noisy(x)))
    assert rows == without(VALUES, 4, 5, 6)
    events = re.findall(r"Lock (\w+) at sample (\d+)", messages)
    assert [name for name, _ in events] == ["lost", "regained"]
    assert_allclose([int(at) for _, at in events], [4 * FRAME + LAG, 7 * FRAME + LAG], atol=2)


@both_links
@pytest.mark.parametrize("share", [0.05, 0.25])
def test_a_pipe_with_blanked_frames(link, share):
    values = some_values(80)
    lost = np.flatnonzero(np.random.default_rng(3).random(79) < share) + 1
    frames = send(link, values).astype(np.complex64).reshape(-1, FRAME)
    frames[lost] = 0
    options = UPLINK if link == "uplink" else []
    rows, _ = receive(*options, "--format", "cf32", "--rate", RATE, "-", stdin=frames.tobytes())
    assert rows == without(values, *lost)


def test_cells_gives_the_true_carrier_or_none(tmp_path):
    x = send("downlink", VALUES[:3])
    for carrier_hz in (62e3, -120e3, 127e3, 136.5e3, -200e3):
        recording = write_sigmf(tmp_path, turned(x, carrier_hz))
        found = rows_of(gr_tfci("cells", recording, status=None)[0])
        assert found or abs(carrier_hz) > 120e3
        assert [(row["cell"], round(row["carrier_offset_hz"], -2)) for row in found] in (
            [],
            [(77, carrier_hz)],
        )


def test_zeros_keep_the_offset_open(tmp_path):
    values = [0] * 45 + VALUES
    out, messages = gr_tfci("receive", write_sigmf(tmp_path, noisy(send("downlink", values))))
    assert column(out, "tfci") == values and "warning" not in messages
    assert column(out, "sample") == [LAG + FRAME * frame for frame in range(len(values))]


def test_more_zeros_than_can_be_held(tmp_path):
    values = [0] * 70 + VALUES
    rows, messages = receive(write_sigmf(tmp_path, noisy(send("downlink", values))))
    assert [value for _, value in rows] in (values, values[1:])
    assert re.search("(?s)cannot settle the frame offset.*The frame offset is 30", messages)


def test_the_offset_of_another_code(tmp_path):
    recording = write_sigmf(tmp_path, noisy(send("downlink", VALUES, code="nr")))
    assert receive("--code", "nr", recording)[0] == without(VALUES)


def test_a_wrong_offset_is_pointed_out(tmp_path):
    _, messages = gr_tfci(
        "receive", "--offset", 40, write_sigmf(tmp_path, send("downlink", VALUES)), status=1
    )
    assert "fits frame offset 30, not 40" in messages


@pytest.mark.parametrize(
    "options", [["--sf", 32, "--ovsf", 2], ["--bits", 5], ["--bits", 5, "--offset", 30]]
)
def test_wrong_options_give_no_wrong_valid_row(options, tmp_path):
    values, path = some_values(20), tmp_path / "a.sigmf-meta"
    text = " ".join(map(str, values)).encode()
    gr_tfci("transmit", "--ovsf", 4, "--offset", 30, "--out", path, stdin=text)
    out, said = gr_tfci("receive", "--ovsf", 4, *options, path, status=None)
    assert {row["tfci"] for row in rows_of(out) if row["valid"]} <= set(values)
    assert re.search("withheld|beyond doubt", said) and "offset is 20" not in said


def test_the_offset_of_a_channel_far_under_the_sch(tmp_path):
    path, text = tmp_path / "a.sigmf-meta", " ".join(map(str, VALUES)).encode()
    gr_tfci("transmit", "--level", -20, "--offset", 30, "--out", path, stdin=text)
    out, _ = gr_tfci("receive", path)
    assert column(out, "tfci") == VALUES


def test_what_leaks_into_a_silent_channel_is_no_tfci(tmp_path):
    """Through a narrow band the SCH leaks in, alike in every frame, and some offset fits it."""
    block = tfci.downlink_transmitter_bc(RATE, 137, tfci.downlink_channel(offset=30))
    x = run(block, np.full(20 * 120, 2)).data
    raw = narrowed(noisy(x / np.std(x), 0.01), 2.4e6)
    out, messages = gr_tfci(
        "receive", write_sigmf(tmp_path, raw, datatype="cu8", sample_rate=2.4e6)
    )
    assert len(rows_of(out)) >= 18 and not any(column(out, "valid"))
    assert "none gives a valid TFCI" in messages


def test_a_channel_that_is_mostly_silent(tmp_path):
    sent = {2: 5, 9: 6, 10: 7, 17: 8}
    bits = np.full((23, 120), 2)
    bits[list(sent)] = tfci.code("fdd", 10, 120).encode(list(sent.values()))
    x = run(tfci.downlink_transmitter_bc(RATE, 137, tfci.downlink_channel(offset=30)), bits).data
    out, messages = gr_tfci("receive", write_sigmf(tmp_path, noisy(x / np.std(x), 0.01)))
    rows = rows_of(out)
    assert {row["frame"]: row["tfci"] for row in rows if row["valid"]} == sent
    assert len(rows) == 23 and "warning" not in messages


def test_one_cell_and_then_another(tmp_path):
    later = some_values(7, seed=5)
    x = np.concatenate([send("downlink", VALUES), send("downlink", later, cell=300, offset=111)])
    recording = write_sigmf(tmp_path, noisy(x))
    out, messages = gr_tfci("receive", recording)
    assert column(out, "tfci") == VALUES + later
    assert column(out, "cell") == [77] * 12 + [300] * 7
    assert column(out, "frame") == [*range(12), *range(7)]
    assert messages.endswith("19 frames, 19 valid\n")
    assert re.search("(?s)cell 77.*offset is 30.*cell 300.*offset is 111", messages)
    out, _ = gr_tfci("cells", recording)
    starts = {77: LAG + 120 * 512, 300: 12 * FRAME + LAG + 39 * 512}
    assert {row["cell"]: row["sample"] for row in rows_of(out)} == starts
    assert column(gr_tfci("cells", "--seconds", 0.1, recording)[0], "cell") == [77]


CUT = 4 * FRAME + 30000


@both_links
@pytest.mark.parametrize(
    "first, second, numbers",
    [
        ({"global_index": 500}, {"global_index": 500 + CUT + 3 * FRAME}, [8, 9, 10, 11]),
        ({}, {"global_index": CUT + 3 * FRAME}, [8, 9, 10, 11]),
        (
            {"datetime": "2025-01-01T23:59:59.990000Z"},
            {"datetime": "2025-01-02T00:00:00.063906Z"},
            [8, 9, 10, 11],
        ),
        (
            {"datetime": "2025-01-01T00:00:00Z"},
            {"datetime": "2025-01-01T00:00:00.073906Z"},
            [8, 9, 10, 11],
        ),
        # Nothing says how long these gaps are.
        ({"frequency": 2.14e9}, {"frequency": 2.145e9}, [5, 6, 7, 8]),
        ({}, {"datetime": "after lunch"}, [5, 6, 7, 8]),
        ({"global_index": 10**9}, {"global_index": 0}, [5, 6, 7, 8]),
    ],
)
def test_a_gap_that_sigmf_declares(link, first, second, numbers, tmp_path):
    """It is three whole frames long, so that the signal cannot show it."""
    x = np.delete(noisy(send(link, VALUES)), slice(CUT, CUT + 3 * FRAME))
    captures = [
        {"core:" + key: value for key, value in {"sample_start": start, **fields}.items()}
        for start, fields in ((0, first), (CUT, second))
    ]
    rows, _ = receive(*LINKS[link], write_sigmf(tmp_path, x, captures))
    assert rows == without(VALUES[:4]) + list(zip(numbers, VALUES[8:]))


def test_a_gap_that_is_declared_twice_counts_once(tmp_path):
    x = np.delete(send("uplink", VALUES), slice(CUT, CUT + 3 * FRAME))
    captures = [
        {"core:sample_start": 0, "core:datetime": "2025-01-01T00:00:00Z"},
        {"core:sample_start": CUT, "core:datetime": "2025-01-01T00:00:00.07390625Z"},
        {"core:sample_start": 7 * FRAME, "core:global_index": 10 * FRAME},
    ]
    assert receive(*UPLINK, write_sigmf(tmp_path, x, captures))[0] == without(VALUES, 4, 5, 6, 7)


def test_captures_that_follow_on_are_no_gap(tmp_path):
    captures = [
        {
            "core:sample_start": start,
            "core:global_index": 99 + start,
            "core:frequency": 2.14e9,
            "core:datetime": "2025-01-01T00:00:00Z",
        }
        for start in (0, CUT)
    ]
    recording = write_sigmf(tmp_path, send("uplink", VALUES), captures)
    assert receive(*UPLINK, recording)[0] == without(VALUES)


@pytest.mark.parametrize(
    "link, command",
    [("uplink", ["receive", *UPLINK]), ("downlink", ["receive"]), ("downlink", ["cells"])],
)
def test_a_wrong_rate_is_named(link, command, tmp_path):
    recording = write_sigmf(tmp_path, noisy(send(link, VALUES[:6], rate=100e6 / 13)))
    message = refusal(*command, recording)
    assert "7.6923 MS/s, not 7.68" in message
    gr_tfci(*command, "--rate", re.search(r"--rate (\d+)", message)[1], recording)


@both_links
@pytest.mark.parametrize("tone_hz", [300, -0.7e6])
def test_a_tone_20_db_over_the_signal(link, tone_hz, tmp_path):
    x = send(link, VALUES)
    x = noisy(x, 12) + turned(10.0 * (np.arange(len(x)) % (5 * FRAME) < 3.3 * FRAME), tone_hz)
    assert receive(*LINKS[link], write_sigmf(tmp_path, x))[0] == without(VALUES)


def test_a_carrier_away_from_the_centre_beside_a_stronger_one(tmp_path):
    wanted = turned(send("downlink", VALUES[:4], rate=20e6), -5e6 + 9000, 20e6)
    other = 5 * send("downlink", VALUES[4:8], cell=3, rate=20e6)
    recording = write_sigmf(tmp_path, wanted + other, sample_rate=20e6)
    (cell,) = rows_of(gr_tfci("cells", "--freq-offset", "-5e6", recording)[0])
    assert cell["cell"] == 77 and cell["carrier_offset_hz"] == pytest.approx(-4991000, abs=20)
    out, _ = gr_tfci("receive", "--freq-offset", "-5e6", "--details", recording)
    assert out.startswith("cell,frame,sample,tfci,confidence,valid,snr_db,carrier_offset_hz\n")
    assert column(out, "tfci") == VALUES[:4]
    assert_allclose(column(out, "carrier_offset_hz"), -4991000, atol=20)
    assert min(column(out, "snr_db", float)) > 40  # The other carrier adds no noise.
    assert "--freq-offset is 1.1e+07" in refusal("cells", "--freq-offset", 11e6, recording)


def test_a_known_clock_error_corrects_the_rate_and_the_carrier(tmp_path):
    """A radio that is 150 ppm fast takes more samples, and tunes 321 kHz too high."""
    rate = RATE * (1 + 150e-6)
    x = turned(send("downlink", VALUES, rate=rate), -321e3, rate)
    recording = write_sigmf(
        tmp_path, noisy(x), [{"core:sample_start": 0, "core:frequency": 2.14e9}]
    )
    assert receive("--ppm", 150, *DOWNLINK, recording)[0] == without(VALUES)
    (cell,) = rows_of(gr_tfci("cells", "--ppm", 150, recording)[0])
    assert cell["carrier_offset_hz"] == pytest.approx(0, abs=20)


def narrowed(x, rate):
    """As an RTL-SDR would record it."""
    spectrum, half = np.fft.fft(x.astype(complex)), round(len(x) * rate / RATE / 2)
    y = np.fft.ifft(np.concatenate([spectrum[:half], spectrum[-half:]]))
    y *= 25 / np.median(np.abs(y))
    return np.rint(y.view(float) + 127.5).clip(0, 255).astype("u1").tobytes()


@both_links
def test_two_million_samples_a_second(link, tmp_path):
    x = turned(send(link, VALUES, rate=RATE * (1 - 50e-6)), 120e3)
    raw = narrowed(noisy(np.append(x, np.zeros(46))), 2e6)
    recording = write_sigmf(tmp_path, raw, datatype="cu8", sample_rate=2e6)
    assert receive(*LINKS[link], recording)[0] == without(VALUES)


def test_the_real_recording_through_an_rtl_sdrs_band(tmp_path):
    x = np.fromfile(data_file("umts_downlink_offair.sigmf-data"), "<i2").astype("f4").view("c8")
    recording = write_sigmf(tmp_path, narrowed(x, 2.4e6), datatype="cu8", sample_rate=2.4e6)
    found = set(column(gr_tfci("cells", recording)[0], "cell"))
    assert (
        {30, 225, 463, 129, 212, 353, 338, 9}
        <= found
        <= {30, 225, 463, 129, 212, 353, 338, 9, 115, 201}
    )
    assert receive(recording)[0] == without([0, 0, 0, 0, 0, 0, 0, 1, 0])


def test_a_recording_of_one_frame(tmp_path):
    recording = write_sigmf(tmp_path, send("downlink", [145]))
    assert rows_of(gr_tfci("cells", recording)[0])[0]["sample"] == LAG + 120 * 512
    assert receive("--offset", 30, recording)[0] == [(0, 145)]
