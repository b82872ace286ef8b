# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed examples, each in an empty folder. qa_radio.py runs those for Soapy."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from companion import DEFINITIONS, EXAMPLES
from gnuradio import tfci
from numpy.testing import assert_array_equal
from program import gr_tfci
from support import build_with_cmake

VALUES = np.random.default_rng(2).integers(0, 1024, 100).astype("i2")
# What each example that ends by itself must print, and how often.
PRINTED = {
    "compressed_message": ("A phone needs(?s:.*)204 of 204 bytes came, 0 of them wrong", 1),
    "correlations": ("Decoded 1000 values: 0 1 2 3 4 5", 1),
    "decode_file": ("Decoded 1000 values: 0 1 2 3 4 5", 1),
    "messages": ("Encoded again 1000 values: 0 1 2 3 4 5", 1),
    "speech_and_signalling": (
        r"\n[0-3]*(12|21|13|31|23|32)[0-3]*\n(?s:.*)[678] of 8 text blocks and [12] signalling",
        1,
    ),
    "receive_file": ("Decoded 20 values: 0 1 2 3 4 5", 1),
    **{
        name: (r"Sent +200 values: (\d.*)\nDecoded 200 values: \1\n0 wrong, 0 missing", times)
        for name, times in [
            ("fecapi", 1),
            ("frames_and_interleaver", 1),
            ("hard_split_stages", 4),
            ("psk8_stages", 1),
            ("uplink_stages", 1),
        ]
    },
}


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compiled")
    subprocess.run(["grcc", "-o", ".", *sorted(EXAMPLES.glob("*.grc"))], check=True, cwd=folder)
    assert {path.suffix for path in folder.iterdir()} == {".py"}  # GRC itself makes no input.
    return folder


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def start_example(folder, name, *arguments):
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    command = [sys.executable, folder / f"{name}.py", *arguments]
    return subprocess.Popen(command, text=True, stderr=subprocess.STDOUT, **pipes)


def run_example(folder, name, *arguments, status=0):
    with start_example(folder, name, *arguments) as process:
        printed, _ = process.communicate("", 120)
    assert process.returncode == status and not re.search("Traceback|warning", printed), printed
    return printed


def drive(folder, name, **sliders):
    """Also checks that a demo opens whole, and that its spectrum is on its axes."""
    driver = Path(__file__).with_name("drive_window.py")
    command = [sys.executable, driver, folder / f"{name}.py", json.dumps(sliders)]
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1280x720x24"]
    done = subprocess.run([*screen, *command], capture_output=True, text=True, timeout=400)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    assert ":warning:" not in done.stdout
    seen = json.loads(done.stdout.splitlines()[-1])
    assert seen["window"] == [1280, 720, False]
    assert seen["least_height"] < 650  # A title bar and the margins take the rest.
    if "spectrum" in seen:
        trace, (low, high) = seen["spectrum"]
        assert low <= min(trace) and max(trace) <= high
    return seen


def test_every_example_compiles_and_is_run_and_every_block_is_in_one(compiled):
    used = set()
    for path in EXAMPLES.glob("*.grc"):
        compile((compiled / f"{path.stem}.py").read_text(), path.stem, "exec")
        used |= {block["id"] for block in yaml.safe_load(path.read_text())["blocks"]}
        is_run = path.stem in PRINTED or f"test_{path.stem}" in globals()
        assert is_run or path.stem.startswith(("radio_", "link_")), path.stem
    assert set(DEFINITIONS) <= used


@pytest.mark.parametrize("name", PRINTED)
def test_an_example_makes_its_input_and_prints_its_result(name, compiled):
    pattern, times = PRINTED[name]
    printed = run_example(compiled, name)
    assert printed.startswith("Made ") and len(re.findall(pattern, printed)) == times, printed


@pytest.mark.parametrize(
    "name, output, expected",
    [
        ("uplink_stages", "decoded.i16", VALUES),
        ("psk8_stages", "decoded.i16", VALUES),
        ("frames_and_interleaver", "decoded.i16", VALUES),
        ("hard_split_stages", "decoded.i16", VALUES[:, None] & np.array([127, 7, 127, 7], "i2")),
        ("fecapi", "decoded.u8", (VALUES[:, None] >> np.arange(10) & 1).astype("u1")),
    ],
    ids=range(5),
)
def test_an_example_reads_the_file_that_is_there(name, output, expected, compiled):
    VALUES.tofile("values.i16")
    assert "Made" not in run_example(compiled, name)
    assert_array_equal(np.fromfile(output, expected.dtype), expected.ravel())


def test_a_wrong_value_is_counted(compiled):
    np.array([5, 2000, 7], "i2").tofile("values.i16")
    with start_example(compiled, "psk8_stages") as process:
        assert "1 wrong, 0 missing" in process.communicate("", 120)[0]


def test_only_the_default_input_is_made_up(compiled):
    assert "mine.f32 is empty or" in run_example(
        compiled, "decode_file", "--soft=mine.f32", status=1
    )
    assert not Path("mine.f32").exists()
    gr_tfci("transmit", "--offset", 30, "--out", "mine.cf32", stdin=b"5 6 7")
    assert "3 values: 5 6 7\n" in run_example(compiled, "receive_file", "--recording=mine.cf32")


def test_the_link_of_two_processes(compiled):
    address = f"--address=tcp://127.0.0.1:{20000 + os.getpid() % 10000}"

    def read_until(process, pattern):
        assert any(re.search(pattern, process.stdout.readline()) for _ in range(60))

    with start_example(compiled, "link_receive", address) as receiver:
        read_until(receiver, "Waiting for link_transmit at tcp")
        with start_example(compiled, "link_transmit", address) as sender:
            read_until(receiver, r"\d{3} frames received; the latest TFCI is [1-9]")
            read_until(sender, r"[1-9]\d+ frames offered")
            sender.communicate("\n", 60)
            receiver.communicate("\n", 60)
    counted = np.fromfile("values.i16", "i2")[:100]
    assert len(counted) == 100 and (np.diff(counted) % 1024 == 1).all()


def test_code_domain(compiled):
    powers = 10 ** (np.array(drive(compiled, "code_domain", user_gain=1)["codes"]) / 10)
    used = [0, *range(4, 8), *range(144, 160)]
    assert powers[used].min() > 10 * np.delete(powers, used).max()


def test_first_flowgraph(compiled):
    seen = drive(compiled, "first_flowgraph")
    assert set(seen["decoder"][:4096]) == {145} and re.search(r"value\W+145( |$)", seen["labels"])


def test_the_radio_transmitters_start_switched_off():
    for path in EXAMPLES.glob("radio_transmit_*.grc"):
        blocks = {
            block["name"]: block["parameters"]
            for block in yaml.safe_load(path.read_text())["blocks"]
        }
        assert blocks[blocks["transmitter"]["gain"]]["value"] == "0"
        assert blocks[blocks["radio"]["gain0"]]["value"] == "radio_settings.least_gain_db"
    assert blocks


def test_inside_the_decoder(compiled):
    seen = drive(compiled, "inside_the_decoder", value=700, ebn0=1)
    soft, hard = seen["rate_display"]
    assert soft == pytest.approx(tfci.simulate("fdd", 1, errors=5000)[0].wer, rel=0.15)
    assert hard == pytest.approx(tfci.simulate("fdd", 1, errors=5000, hard=True)[0].wer, rel=0.15)
    assert "Sent: <b>700</b>" in seen["labels"]
    assert seen["boxes"] == ["145", "2.0"]  # As they open: the value has no decimals.


@pytest.mark.parametrize("bits, fading, ebn0", [(10, 0, 2), (5, 1, 10)])
def test_puncture_or_repeat(bits, fading, ebn0, compiled):
    seen = drive(
        compiled, "puncture_or_repeat", parameters={"bits": bits}, fading=fading, ebn0=ebn0
    )
    channel = {"channel": "rayleigh", "timing": "tdd"} if fading else {}
    for shown, name in zip(seen["rate_display"], ("tdd-8psk", "tdd-8psk-repeat")):
        (point,) = tfci.simulate(
            f"{name}:{bits}", ebn0, errors=5000, modulation="8psk", symbols=True, **channel
        )
        assert shown == pytest.approx(point.wer, rel=0.22)


def test_hard_split_ratio(compiled):
    seen = drive(compiled, "hard_split_ratio", dch_bits=2, ebn0=2)
    for shown, bits in zip(seen["rate_display"], (2, 8)):
        code = tfci.code("split", bits)
        (point,) = tfci.simulate(code, 2, errors=5000, eb_bits=10 * code.n / 32)
        assert shown == pytest.approx(point.wer, rel=0.2)
    assert "256 values in 25 bits, with a distance of 8" in seen["labels"]


def test_how_sure(compiled):
    seen = drive(compiled, "how_sure", ebn0=0)
    assert 1 - np.mean(seen["decoder"][-30000:]) == pytest.approx(seen["error_rate"], rel=0.06)
    assert seen["rates"] == pytest.approx([seen["error_rate"]] * 2, rel=0.12)


def test_lost_frame(compiled):
    seen = drive(compiled, "lost_frame")
    assert seen["labels"].count("4 of 40 bits lost") == 3
    for prune in ("none", "top", "spread"):
        lost = np.flatnonzero(np.equal(seen[prune + "_deinterleaver"][:40], 0))
        assert (
            lost.tolist() == tfci.first_interleaving([12, 4, 12, 12], prune).sources[12:16].tolist()
        )
        assert (len(set(lost // 10)) == 4) == (prune == "spread")  # One from each quarter.


def test_air_loopback(compiled):
    seen = drive(compiled, "air_loopback", ebn0=4)
    right, wrong, lost = seen["checker"]
    assert 0 < wrong < 0.15 * right and lost < 0.2 * right
    assert re.search(r"State\D*locked\D*Cell\D*137", seen["labels"])


def test_tdd_loopback(compiled):
    seen = drive(compiled, "tdd_loopback", ebn0=8)
    for right, wrong, lost in (seen["puncture_checker"], seen["repeat_checker"]):
        assert 0 < wrong < 0.3 * right and lost < 0.2 * right


def test_link_test(compiled):
    seen = drive(compiled, "link_test", ebn0=1, briefly={"cable": 0})
    right, wrong, lost = seen["checker"]
    assert 0.03 < wrong / (right + wrong) < 0.25 and lost > 10
    assert re.search(r"State\D*Cell\D*137", seen["labels"]) and "Last value" in seen["labels"]
    assert re.search(
        r"SNR\D*not locked.*not known yet|not known yet.*SNR\D*not locked", seen["labels_meanwhile"]
    )
    assert np.ptp(seen["spectrum"][0]) < 4  # Its note says that the spectrum is flat.


def test_hard_split_air(compiled):
    seen = drive(compiled, "hard_split_air", ebn0=12)
    assert seen["dch_checker"][1:] == seen["dsch_checker"][1:] == [0, 0]


def test_a_picture_crosses_the_compressed_link(compiled):
    content = np.random.default_rng(3).bytes(3000)
    Path("a.png").write_bytes(content)
    run_example(compiled, "compressed_message", "--message=a.png", "--received=b.png")
    assert Path("b.png").read_bytes() == content


def test_a_cpp_flowgraph():
    VALUES.tofile("values.i16")
    graph = yaml.safe_load((EXAMPLES / "frames_and_interleaver.grc").read_text())
    graph["options"]["parameters"]["output_language"] = "cpp"
    graph["blocks"] = [
        block for block in graph["blocks"] if block["id"] not in ("import", "snippet")
    ]
    Path("graph.grc").write_text(yaml.safe_dump(graph))
    subprocess.run(["grcc", "-o", ".", "graph.grc"], check=True)
    subprocess.run(
        [build_with_cmake(Path("frames_and_interleaver")) / "frames_and_interleaver"],
        check=True,
        timeout=60,
    )
    assert_array_equal(np.fromfile("decoded.i16", "i2"), VALUES)
