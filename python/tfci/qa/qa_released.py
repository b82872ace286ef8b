# SPDX-License-Identifier: GPL-3.0-or-later
"""What users stored with a release still opens. Flowgraphs that open a radio are never run."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from program import gr_tfci
from signals import rows_of
from support import PREFIX, column

FILES = Path(__file__).with_name("released") / "format_1"


def test_flowgraphs_compile_and_the_receivers_run(tmp_path):
    flowgraphs = sorted(FILES.glob("*.grc"))
    environment = {**os.environ, "GRC_BLOCKS_PATH": str(PREFIX / "share/gnuradio/grc/blocks")}
    subprocess.run(["grcc", "-o", tmp_path, *flowgraphs], check=True, env=environment)
    assert len(flowgraphs) == 19
    for path in flowgraphs:
        compile((tmp_path / f"{path.stem}.py").read_text(), path.stem, "exec")

    gr_tfci("transmit", "--offset", 30, "--out", tmp_path / "downlink.cf32", stdin=b"5 6 7")
    for name, output in (("receive_file", "values.i16"), ("uplink_stages", "decoded.i16")):
        subprocess.run([sys.executable, f"{name}.py"], cwd=tmp_path, check=True, timeout=120)
        assert np.fromfile(tmp_path / output, "i2").tolist() == [5, 6, 7]


@pytest.mark.parametrize("name, command", [("receive", ["--offset", 30]), ("cells", [])])
def test_a_recording_gives_the_rows_that_it_gave(name, command):
    out, _ = gr_tfci(name, *command, FILES / "downlink.sigmf-meta")
    stored = (FILES / f"{name}.csv").read_text()
    assert out.splitlines()[0] == stored.splitlines()[0]
    ((row,), (old,)) = rows_of(out), rows_of(stored)
    exact = [key for key in old if key in ("cell", "frame", "sample", "tfci", "valid")]
    assert [row[key] for key in exact] == [old[key] for key in exact]


@pytest.mark.parametrize("name", ["receive.csv", "receive.jsonl"])
def test_results_are_read_as_values(name):
    assert column(gr_tfci("encode", FILES / name)[0], "tfci") == [145]
