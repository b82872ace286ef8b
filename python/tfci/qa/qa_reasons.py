# SPDX-License-Identifier: GPL-3.0-or-later
"""Every frame that is not passed on has a reason, and few right frames are."""

import numpy as np
import pytest
from gnuradio import tfci
from gnuradio.tfci.iq.recording import Recording
from gnuradio.tfci.receiving.commentary import Commentary
from program import gr_tfci
from signals import FRAME, RATE, UPLINK, noisy, receive, rows_of, some_values, turned, write_sigmf
from support import data_file, quick_or_long, run

TDD_RATE = 2.56e6


def assert_all_are_counted(found, frames):
    status = found.status
    assert len(found.frame) + status["withheld"] + status["lost"] == frames
    assert sum(status.get("reasons", {}).values()) == status["withheld"] + status["lost"]


@pytest.mark.parametrize("snr_db", [0, 10, 20, 30])
@pytest.mark.parametrize("link", ["uplink", "downlink"])
def test_snr_db_is_the_despread_pilots_beside_a_strong_channel(link, snr_db):
    if link == "uplink":
        block, pilot_share = tfci.uplink_transmitter_bc(RATE, 7, 0, 64), 1 / 2
    else:
        block, pilot_share = tfci.downlink_transmitter_bc(RATE, 7, level_db=10), 1 / 11.1
    x = run(block, tfci.code("fdd", 10, block.frame_bits()).encode(some_values(12))).data
    x = noisy(x / np.std(x), 512 * pilot_share / 10 ** (snr_db / 10))
    found = tfci.receive(x, RATE, link=link, scrambling_code=7, keep_doubtful=True)
    assert np.median(found.snr_db) == pytest.approx(snr_db, abs=0.8)


def test_the_summary_gives_each_missing_frame_its_reason(tmp_path):
    values = some_values(20)
    words = tfci.code("fdd:10:30").encode(values)
    words[12, ::8] ^= 1
    x = run(tfci.uplink_transmitter_bc(RATE, 77), words).data
    x = x / np.std(x)
    x[3 * FRAME : 5 * FRAME] = 0
    x = turned(x, np.where(np.arange(len(x)) > 8.5 * FRAME, 3000, 0))
    cut = slice(15 * FRAME + 999, 17 * FRAME - 999)
    captures = [
        {"core:sample_start": 0, "core:global_index": 0},
        {"core:sample_start": cut.start, "core:global_index": cut.stop},
    ]
    path = write_sigmf(tmp_path, noisy(np.delete(x, cut), 0.3), captures)
    got, said = receive(*UPLINK, path)
    assert got == [(n, value) for n, value in enumerate(values) if n not in (3, 4, 8, 12, 15, 16)]
    assert "14 frames, 14 valid, 1 more withheld, 5 lost" in said
    for reason in ("2 had no pilot", "2 lay across a gap", "1 had no word of the code"):
        assert reason in said
    out, said = gr_tfci("receive", *UPLINK, path, "--keep-doubtful")
    assert 12 in [row["frame"] for row in rows_of(out)] and "1 of them in doubt, 5 lost" in said


def test_the_frame_before_a_change_of_offset_is_not_read_at_the_new_one():
    path = data_file("../cases/downlink_offset_change.sigmf-meta")
    truth = {
        int(row["sample"]): row["tfci"] for row in rows_of(path.with_suffix(".csv").read_text())
    }
    found = tfci.receive(path, sf=256, ovsf=5)
    assert dict(zip(found["sample"], found.tfci)).items() <= truth.items() and len(found.tfci) >= 13
    assert_all_are_counted(found, 14)


@pytest.mark.parametrize("seed", range(quick_or_long(1, 10)))
@pytest.mark.parametrize("linewidth_hz", [30, 100])
def test_tdd_passes_nine_in_ten_of_its_right_frames_in_phase_noise(linewidth_hz, seed):
    values, code = np.array(some_values(60, seed)), tfci.code("tdd-8psk")
    block = tfci.tdd_transmitter_bc(TDD_RATE, code, 5)
    block.set_ebn0(20)
    x = run(block, code.encode(values)).data
    steps = np.random.default_rng(seed).normal(
        0, np.sqrt(2 * np.pi * linewidth_hz / TDD_RATE), len(x)
    )
    passed, every = (
        tfci.receive(x * np.exp(1j * np.cumsum(steps)), TDD_RATE, link="tdd", keep_doubtful=keeps)
        for keeps in (False, True)
    )
    assert np.array_equal(passed.tfci, values[passed["sample"] // 25599])
    assert len(passed.tfci) >= 0.9 * max(50, np.sum(every.tfci == values[every["sample"] // 25599]))


@pytest.mark.parametrize("seed", range(quick_or_long(1, 10)))
def test_a_fade_beside_a_gap_is_not_taken_for_a_longer_gap(seed, tmp_path):
    path, random = tmp_path / "a.cf32", np.random.default_rng(seed)
    gr_tfci(
        "transmit",
        *UPLINK,
        "--gap",
        "4,7",
        "--gap-every",
        2,
        "--rate",
        5e6,
        "--pattern",
        121,
        "--out",
        path,
    )
    x = np.fromfile(path, "c8")
    seconds = np.arange(len(x) // 250) / 20_000
    angles, phases = random.uniform(0, 7, (2, 16, 1))
    fading = (
        np.exp(2j * np.pi * 55.6 * np.cos(angles) * seconds + 1j * phases).sum(0) / 4
    )  # 30 km/h.
    x = noisy(x / np.std(x[50_000:100_000]) * np.repeat(fading, 250), 10, seed)  # 20 dB.
    found = tfci.receive(x, 5e6, link="uplink", scrambling_code=77, gap=(4, 7))
    numbers = found["sample"] // 49_999
    assert np.array_equal(found.tfci, tfci.pattern_values(10, 121)[numbers])
    assert np.array_equal(found.compressed, numbers % 2 == 0) and found.compressed.sum() >= 58
    assert_all_are_counted(found, 121)


def test_the_offset_in_use_is_named_only_if_it_is_among_those_that_fit(capfd):
    for used, said in ((3, "frames are withheld"), (16, "Using 16")):
        status = {"state": "locked", "fitting_offsets": [6, 16, 26], "offset": used}
        Commentary(Recording("a", RATE, iter(())), False, None).on_status(status)
        message = capfd.readouterr().err
        assert said in message and "Using 3" not in message
