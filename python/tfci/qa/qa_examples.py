# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed GRC blocks and examples. Flowgraphs that open a radio are compiled, never run."""

import inspect
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import yaml
from gnuradio import gr, tfci
from gnuradio.grc.core.platform import Platform
from numpy.testing import assert_array_equal
from support import PREFIX, bpsk, build_with_cmake, gr_tfci

EXAMPLES = PREFIX / "share/gnuradio/examples/tfci"
BLOCKS = PREFIX / "share/gnuradio/grc/blocks"
VALUES = np.random.default_rng(1).integers(0, 1024, 500).astype("i2")
DEFINITIONS = {
    path.name.split(".")[0]: yaml.safe_load(path.read_text()) for path in BLOCKS.glob("tfci_*")
}


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compiled")
    os.environ.update(GRC_BLOCKS_PATH=str(BLOCKS), HOME=str(folder))
    (folder / ".grc_gnuradio").mkdir()
    subprocess.run(["grcc", "-o", folder, *sorted(EXAMPLES.glob("*.grc"))], check=True)
    return folder


@pytest.fixture(scope="module")
def platform(compiled):
    settings = {"prefs": gr.prefs(), "version_parts": gr.version().lstrip("v").split(".")[:3]}
    if "install_prefix" in inspect.signature(Platform.Config).parameters:  # Debian removes it.
        settings["install_prefix"] = gr.prefix()
    made = Platform(version=gr.version(), **settings)
    made.build_library()
    return made


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    VALUES.tofile("values.i16")
    bpsk(tfci.code().encode(VALUES)).tofile("soft.f32")


def run_example(folder, name):
    subprocess.run([sys.executable, folder / f"{name}.py"], check=True, timeout=120)


def start_example(folder, name, *arguments):
    """For an example that stops on Enter."""
    return subprocess.Popen(
        [sys.executable, folder / f"{name}.py", *arguments], stdin=subprocess.PIPE
    )


def wait_for_size(name, size):
    deadline = time.monotonic() + 60
    while time.monotonic() < deadline and not (
        Path(name).exists() and Path(name).stat().st_size >= size
    ):
        time.sleep(0.05)


def drive(folder, name, **sliders):
    driver = Path(__file__).with_name("drive_window.py")
    command = ["xvfb-run", "-a", sys.executable, driver, name, json.dumps(sliders)]
    return json.loads(subprocess.check_output(command, cwd=folder, timeout=400).splitlines()[-1])


def test_every_example_compiles_and_every_block_is_in_one(compiled):
    used = set()
    for path in EXAMPLES.glob("*.grc"):
        compile((compiled / f"{path.stem}.py").read_text(), path.stem, "exec")
        used |= {block["id"] for block in yaml.safe_load(path.read_text())["blocks"]}
    assert set(DEFINITIONS) <= used


@pytest.mark.parametrize("name", sorted(DEFINITIONS))
def test_a_blocks_defaults_make_a_block(name, platform):
    graph = platform.make_flow_graph()
    block = graph.new_block(name)
    block.params["id"].set_value("made")
    graph.rewrite()
    graph.validate()
    assert [error for _, error in block.iter_error_messages() if "not connected" not in error] == []
    assert len(DEFINITIONS[name]["documentation"]) > 50
    if "code" in block.params:
        assert list(block.params["code"].options) == [
            family.name for family in tfci.code_families()
        ]
    made = eval(
        block.templates.render("make") or block.templates.render("var_make").split("= ")[-1]
    )
    assert "gnuradio" in type(made).__module__


@pytest.mark.parametrize(
    "name, parameters",
    [
        ("encoder_sb", {"code": "split", "bits": "10"}),
        ("encoder_sb", {"length": "30", "positions": "[30]"}),
        ("ifht_decoder_fs", {"bits": "4", "allowed": "[16]"}),
        ("hard_split_encoder_sb", {"dch_bits": "0"}),
        ("frame_mapper_bb", {"length": "120", "link": "uplink"}),
        ("first_interleaver_xx", {"segments": "[1, 2, 3]"}),
        ("downlink_transmitter_bc", {"slot_format": "8"}),
        ("uplink_receiver_cf", {"sample_rate": "1.8e6"}),
    ],
)
def test_grc_refuses_a_wrong_parameter(name, parameters, platform):
    graph = platform.make_flow_graph()
    block = graph.new_block("tfci_" + name)
    for key, value in {"id": "made", **parameters}.items():
        block.params[key].set_value(value)
    graph.rewrite()
    graph.validate()
    assert any("Assertion" in error and key in error for _, error in block.iter_error_messages())


@pytest.mark.parametrize(
    "name, output, expected",
    [
        ("decode_file", "values.i16", VALUES),
        ("uplink_stages", "decoded.i16", VALUES),
        ("psk8_stages", "decoded.i16", VALUES),
        ("frames_and_interleaver", "decoded.i16", VALUES),
        ("hard_split_stages", "decoded.i16", VALUES[:, None] & np.array([127, 7, 127, 7], "i2")),
        ("fecapi", "decoded.u8", (VALUES[:, None] >> np.arange(10) & 1).astype("u1")),
    ],
    ids=range(6),
)
def test_file_examples(name, output, expected, compiled, here):
    Path(output).unlink(missing_ok=True)
    run_example(compiled, name)
    assert_array_equal(np.fromfile(output, expected.dtype), expected.ravel())


def test_messages(compiled, here):
    with start_example(compiled, "messages") as process:
        wait_for_size("clean.u8", 32 * len(VALUES))
        process.communicate(b"\n", 60)
    assert_array_equal(np.fromfile("clean.u8", "u1"), tfci.code().encode(VALUES).ravel())


def test_receive_file(compiled, here):
    gr_tfci("transmit", "--offset", 30, "--out", "downlink.cf32", stdin=b"5 6 7")
    run_example(compiled, "receive_file")
    assert np.fromfile("values.i16", "i2").tolist() == [5, 6, 7]


def test_the_link_of_two_processes(compiled, here):
    address = f"--address=tcp://127.0.0.1:{20000 + os.getpid() % 10000}"
    with start_example(compiled, "link_transmit", address) as sender:
        with start_example(compiled, "link_receive", address, "--values=link.i16") as receiver:
            wait_for_size("link.i16", 2 * 100)
            sender.communicate(b"\n", 60)
            receiver.communicate(b"\n", 60)
    counted = np.fromfile("link.i16", "i2")[:100]
    assert len(counted) == 100 and (np.diff(counted) % 1024 == 1).all()


def test_the_radio_transmitters_start_switched_off():
    for path in EXAMPLES.glob("radio_transmit_*.grc"):
        blocks = {
            block["name"]: block["parameters"]
            for block in yaml.safe_load(path.read_text())["blocks"]
        }
        assert (
            blocks[blocks["transmitter"]["gain"]]["value"]
            == blocks[blocks["radio"]["gain0"]]["value"]
            == "0"
        )
    assert blocks


def test_inside_the_decoder(compiled):
    seen = drive(compiled, "inside_the_decoder", value=700, ebn0=2)
    assert seen["error_rate"] == pytest.approx(
        tfci.simulate("fdd", 2, errors=5000)[0].wer, rel=0.25
    )
    pictures = np.reshape(seen["correlator"][: len(seen["correlator"]) // 1024 * 1024], (-1, 1024))
    assert pictures[-4:].sum(axis=0).argmax() == 700


def test_puncture_or_repeat(compiled):
    seen = drive(compiled, "puncture_or_repeat", ebn0=2)
    for name, code in (("puncture_rate", "tdd-8psk"), ("repeat_rate", "tdd-8psk-repeat")):
        assert seen[name] == pytest.approx(
            tfci.simulate(code, 2, errors=5000, modulation="8psk")[0].wer, rel=0.12
        )


def test_hard_split_ratio(compiled):
    seen = drive(compiled, "hard_split_ratio", dch_bits=2, ebn0=2)
    for name, bits in (("dch_rate", 2), ("dsch_rate", 8)):
        code = tfci.code("split", bits)
        (point,) = tfci.simulate(code, 2, errors=5000, eb_bits=10 * code.n / 32)
        assert seen[name] == pytest.approx(point.wer, rel=0.2)


def test_lost_frame(compiled):
    seen = drive(compiled, "lost_frame")
    for prune in ("none", "top", "spread"):
        lost = tfci.first_interleaving([76, 28, 76, 76], prune).sources[76:104]
        assert np.flatnonzero(seen[prune + "_deinterleaver"][:256]).tolist() == sorted(lost)


def test_air_loopback(compiled):
    assert drive(compiled, "air_loopback")["error_rate"] < 0.02


def test_a_cpp_flowgraph(compiled, here):
    graph = yaml.safe_load((EXAMPLES / "frames_and_interleaver.grc").read_text())
    graph["options"]["parameters"]["output_language"] = "cpp"
    Path("graph.grc").write_text(yaml.safe_dump(graph))
    subprocess.run(["grcc", "-o", ".", "graph.grc"], check=True)
    subprocess.run(
        [build_with_cmake(Path("frames_and_interleaver")) / "frames_and_interleaver"],
        check=True,
        timeout=60,
    )
    assert_array_equal(np.fromfile("decoded.i16", "i2"), VALUES)
