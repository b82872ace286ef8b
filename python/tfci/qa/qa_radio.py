# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios. Only the mock is ever opened, by its name, and with no other driver on the path."""

import functools
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from companion import EXAMPLES
from gnuradio import tfci
from gnuradio.tfci import radio
from gnuradio.tfci.flowgraph import Output
from gnuradio.tfci.iq.soapy import Radio
from gnuradio.tfci.radio import Span
from program import PROGRAM, gr_tfci_process, refusal
from signals import LINKS, assert_near_the_ideal_decoder, rows_of
from support import ROOT, column, quick_or_long

MOCK = Path(os.environ["TFCI_BUILD_DIR"]) / "mock_radio" / "libtfci_mock.so"
TUNED = ["--frequency", "2140e6"]
SENDERS = ["hackrf", "plutosdr", "lime", "bladerf", "uhd"]
PERSONALITIES = [*SENDERS, "rtlsdr"]
radio_refusal = functools.partial(refusal, run=gr_tfci_process)


def load_only_the_mock(folder, monkeypatch):
    if not MOCK.exists():
        pytest.skip("SoapySDR's headers were missing, so the mock radio was not built")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("SOAPY_SDR_ROOT", str(folder))
    monkeypatch.setenv("SOAPY_SDR_PLUGIN_PATH", str(MOCK.parent))
    if (modules := radio.soapy_modules()) != [str(MOCK)]:
        pytest.skip(f"no radio is opened, since SoapySDR would load {modules}")


@pytest.fixture
def mock(tmp_path, monkeypatch):
    """A function that gives the mock's name, with these arguments."""
    load_only_the_mock(tmp_path, monkeypatch)
    return (
        lambda arguments="", like="hackrf": f"soapy:driver=tfci_mock_{like},path=cable{arguments}"
    )


@pytest.fixture(scope="module")
def tried(tmp_path_factory):
    """What try_radio.py finds of each personality."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        load_only_the_mock(tmp_path_factory.mktemp("radios"), monkeypatch)
        command = [sys.executable, Path(__file__).with_name("try_radio.py"), *PERSONALITIES]
        return json.loads(subprocess.check_output(command, timeout=300).splitlines()[-1])


@pytest.mark.parametrize("like", SENDERS)
def test_a_short_message_leaves_the_queue(like, tried):
    assert tried[like]["transmit tdd"]["share_sent"] == 1


@pytest.mark.parametrize("like", PERSONALITIES)
def test_the_blocks_take_the_rates_that_are_read_back(like, tried):
    found = tried[like]
    tfci.downlink_receiver_cf(found["receive"]["rate"])
    tfci.tdd_receiver_cf(found["receive tdd"]["rate"], tfci.code("tdd-8psk"))
    if like in SENDERS:
        tfci.downlink_transmitter_bc(found["transmit"]["rate"], 0)
        assert found["transmit"]["rate"] == found["receive"]["rate"]
    else:
        assert found["transmit"] == {"refusal": "the radio cannot transmit"}


def test_a_rate_is_taken_within_ten_ppm_of_a_limit(tried):
    assert tried["plutosdr"]["transmit"]["rate"] == 4_999_999
    tfci.tdd_transmitter_bc(1_999_999, tfci.code("tdd-8psk"), 0)
    with pytest.raises(ValueError, match="sample_rate is 4999900, but it must be from 5000000"):
        tfci.downlink_transmitter_bc(4_999_900, 0)


def test_a_rate_that_is_asked_for_is_given_or_refused_in_a_short_line(tried):
    asked = {
        like: found["asked"].get("refusal") or found["asked"]["rate"]
        for like, found in tried.items()
    }
    assert asked == {
        "hackrf": "the rate is 7.68 MS/s, and the radio comes no nearer than 7 and 8 MS/s",
        "rtlsdr": "the rate is 7.68 MS/s, and the radio comes no nearer than 3.2 MS/s",
        "plutosdr": 7_679_999,
        **dict.fromkeys(("lime", "bladerf", "uhd"), 7.68e6),
    }


def test_no_amplifier_is_on_unasked_and_no_balance_changes(tried):
    amplified = [
        (like, case)
        for like, found in tried.items()
        for case, one in found.items()
        if one.get("amplifier") == "on"
    ]
    assert amplified == [("hackrf", "52 dB")]
    assert [like for like, found in tried.items() if found["receive"]["iq_balance"]] == ["lime"]


def test_the_manuals_table_is_that_of_the_personalities(tried):
    manual = (ROOT / "docs/radios.md").read_text()
    for like, found in tried.items():
        rates = (f"{found[key]['asked_rate'] / 1e6:.3g}" for key in ("receive", "receive tdd"))
        tells = found["receive"]["overflows"]
        assert f"| `{like}` | {' | '.join(rates)} | {tells} |" in manual
        assert found["receive"]["is_said_to_tell"] == (tells == "yes")


@pytest.mark.parametrize("rates, chosen", [((10e6, 2.5e6), 10e6), ((6e6, 3e6), 6e6)])
def test_an_airspy_gets_the_rate_that_holds_the_channel(rates, chosen):
    assert radio.choose_rate([Span(rate, rate) for rate in rates], False, None, "airspy") == chosen


def test_a_radio_that_is_too_slow_is_refused_with_its_rates():
    with pytest.raises(ValueError, match="from 2 to 61.44 MS/s, .* no nearer than 0.768 MS/s"):
        radio.choose_rate([Span(768e3, 768e3)], False, None, "airspyhf")


def test_the_generated_scripts_apply_the_settings(tmp_path):
    """They are compiled, and never run."""
    subprocess.run(["grcc", "-o", tmp_path, *EXAMPLES.glob("radio_*.grc")], check=True)
    scripts = {
        path.stem: path.read_text().split("def closeEvent")[0] for path in tmp_path.glob("*.py")
    }
    assert len(scripts) == 6
    for name, script in scripts.items():
        if name.endswith("uhd"):
            assert "set_antenna(radio_settings.antenna, 0)" in script, name
        else:
            assert "set_iq_balance(0, radio_settings.iq_balance)" in script, name
        gain = "usual" if "receive" in name else "least"
        assert f"radio_gain = radio_settings.{gain}_gain_db" in script, name


def test_a_remote_radio_has_its_own_drivers_quirks():
    assert radio.quirks_of("driver=remote, remote:driver=hackrf").usual_gain_db == 48
    assert radio.quirks_of("driver=bladerf,label=hackrf") == radio.Quirks()


def test_the_filter_never_cuts_the_channel():
    widths = [Span(width, width) for width in (1.5e6, 4e6, 7e6, 10e6)]
    assert [radio.choose_bandwidth(widths, rate) for rate in (8e6, 6e6, 2e6)] == [7e6, 7e6, 4e6]
    assert radio.choose_bandwidth([], 8e6) == 0


def test_uhds_rate_is_read_back():
    """With a stand-in for the block of an X3x0, which divides a clock of 200 MHz."""
    asked = []
    block = SimpleNamespace(
        get_freq_range=lambda _: SimpleNamespace(start=lambda: 1e7, stop=lambda: 6e9),
        get_gain_range=lambda _: SimpleNamespace(start=lambda: 0, stop=lambda: 31.5),
        get_antennas=lambda _: ["TX/RX", "RX2"],
        get_antenna=lambda _: "RX2",
        set_samp_rate=asked.append,
        get_samp_rate=lambda: 200e6 / round(200e6 / asked[-1]),
    )
    settings = radio.tune_uhd(block, False, 2140e6)
    assert str(settings) == "7.692308 MS/s at 2140 MHz, antenna RX2"
    with pytest.raises(ValueError, match="offers 'TX/RX', 'RX2'"):
        radio.tune_uhd(block, False, 2140e6, "RX")


def test_a_radios_clock_gives_an_overflows_length():
    """With the tags that gr-soapy sets for a radio that has a clock."""
    device = Radio.__new__(Radio)
    device.discontinuities, device.settings = [], radio.Settings(rate=8e6)
    tags = [
        [(at, "rx_time", time), (at, "rx_rate", 8e6)]
        for at, time in [(0, (7, 0.5)), (10, (7, 0.75))]
    ]
    chunks = device._chunks(Output(np.zeros(1000), own, []) for own in tags)
    assert len(next(chunks)) + len(next(chunks)) == 2000
    assert device.discontinuities == [(1010, 2_000_000 - 1010)]


@pytest.mark.parametrize(
    "options, cause",
    [
        ("--rate 7.68e6", "the rate is 7.68 MS/s, and the radio comes no nearer than 7 and 8"),
        ("--frequency 2140", "the frequency is 2140 Hz, and the radio offers 1 to 7250 MHz"),
        ("--antenna RX2", "the antenna is 'RX2', and the radio offers 'TX/RX'"),
        ("--gain 200", "the gain is 200 dB, and the radio offers 0 to (61|111) dB"),
    ],
)
def test_what_the_radio_lacks_gives_one_line(options, cause, mock):
    options = [*TUNED, "--gain", 10, *options.split()]
    assert re.search(cause, radio_refusal("receive", mock(), *options))
    assert re.search(cause, radio_refusal("transmit", "--out", mock(), *options))


def test_a_missing_driver_gives_one_line(mock):
    assert "libtfci_mock.so" in radio_refusal("cells", "soapy:driver=tfci_absent", *TUNED)
    assert "must be named" in radio_refusal("cells", "soapy:serial=1", *TUNED)


def test_transmitting_needs_a_frequency_and_a_gain(mock):
    for options in (TUNED, ["--gain", 0]):
        assert "licensed" in radio_refusal("transmit", "--out", mock(), *options, status=2)
    assert not Path("cable").exists()
    assert "needs a radio" in radio_refusal("receive", "a.cf32", *TUNED, status=2)


def test_values_and_cells_cross_the_cable(mock):
    values = tfci.pattern_values(10, 120).tolist()
    sending = ["--scrambling-code", 137, "--out", mock(",speed=9"), *TUNED, "--gain", 20]
    _, said = gr_tfci_process("transmit", *sending, stdin=" ".join(map(str, values)).encode())
    assert "8 MS/s at 2140 MHz, antenna TX/RX, gain 20 dB" in said and "licensed" in said

    (cell,) = rows_of(gr_tfci_process("cells", mock(",ppm=20"), *TUNED, "--seconds", 0.1)[0])
    assert cell["cell"] == 137 and cell["carrier_offset_hz"] == pytest.approx(-42800, abs=100)
    _, said = gr_tfci_process("cells", mock(",ppm=90"), *TUNED, "--seconds", 0.3, status=1)
    assert int(re.search(r"Try --ppm (\d+)", said)[1]) == pytest.approx(90, abs=3)

    out, said = gr_tfci_process(
        "receive", mock(",overflow=0.5"), *TUNED, "--rate", 10e6, "--timeout", 1.2
    )
    got = column(out, "tfci")
    assert [value for value in values if value in got][:45] == got[:45] == values[:45]
    assert 105 <= len(got) <= 114 and set(got) <= set(values) and got[-1] == values[-1]
    assert "overflowed at sample 50" in said and re.search(r"overflowed \d+ times", said)


@pytest.mark.parametrize("link", LINKS)
def test_the_curve_through_the_radio(link, mock):
    os.mkfifo("cable")
    # A live search after an overflow can lose a second, which only a long run can afford.
    frames, levels, overflow_seconds = quick_or_long((250, "2.5,9", 0), (600, "2.5,3.9,9", 5))
    test = [*LINKS[link], "--pattern", frames, "--ebn0", levels, *TUNED, "--rate", 6e6]
    command = [PROGRAM, "transmit", *test, "--gain", 20, "--out", mock(",speed=9")]
    with subprocess.Popen(list(map(str, command))) as sender:
        try:
            out, said = gr_tfci_process(
                "receive", *test, mock(f",speed=2,overflow={overflow_seconds}")
            )
            assert sender.wait(60) == 0
        finally:
            sender.kill()
    strong, *weak = rows_of(out)
    assert strong["wrong"] == 0 and "seem to have" not in said
    assert (3 if overflow_seconds else 0) <= strong["lost"] < 200
    assert_near_the_ideal_decoder(weak, link, 0.3)  # A live search on a busy machine loses more.


@pytest.mark.parametrize("like", quick_or_long(["lime"], PERSONALITIES))
def test_tdd_crosses_the_cable(like, mock):
    options = ["--link", "tdd", "--frequency", 1500e6, "--pattern", 200]
    sender = mock(",speed=9", like if like in SENDERS else "hackrf")
    gr_tfci_process("transmit", "--out", sender, "--gain", 20, *options)
    out, said = gr_tfci_process("receive", mock(",ppm=20", like), "--rate", 2e6, *options)
    (row,) = rows_of(out)
    assert row["right"] >= 195 and row["wrong"] == 0
    assert ("reports no overflows" in said) == (like in ("lime", "plutosdr"))


@pytest.mark.parametrize("kind, rate, cell", [("soapy", 8, 137), ("tdd", 3, 41)])
def test_the_soapy_examples(kind, rate, cell, mock, tmp_path):
    def drive(name, **settings):
        settings["parameters"] = {"driver": mock(",overflow=1").removeprefix("soapy:driver=")}
        driver = Path(__file__).with_name("drive_window.py")
        command = ["xvfb-run", "-a", sys.executable, driver, tmp_path / f"{name}.py"]
        return subprocess.check_output([*command, json.dumps(settings)], text=True, timeout=200)

    flowgraphs = [EXAMPLES / f"radio_{side}_{kind}.grc" for side in ("transmit", "receive")]
    subprocess.run(["grcc", "-o", ".", *flowgraphs], check=True)
    assert "licensed" in drive(f"radio_transmit_{kind}")
    assert not np.fromfile("cable", "i1")[16:].any()  # It starts switched off.
    drive(f"radio_transmit_{kind}", switched_on=1, sent_seconds=5)
    printed = drive(f"radio_receive_{kind}")
    seen = json.loads(printed.splitlines()[-1])
    right, wrong, lost = seen["checker"]
    assert f"{rate} MS/s" in printed and right >= 200 and wrong == 0 and 3 <= lost < 40
    assert re.search(rf"Cell\D*{cell}.*Overflows\D*[1-9]", seen["labels"])
