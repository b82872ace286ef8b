# SPDX-License-Identifier: GPL-3.0-or-later
"""What users stored with a release still opens. Flowgraphs that open a radio are never run."""

import csv
import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import tfci
from program import gr_tfci
from signals import rows_of
from support import PREFIX, column

FIRST, SECOND = (Path(__file__).with_name("released") / f"format_{n}" for n in (1, 2))
RUN = {"receive_file": "values.i16", "uplink_stages": "decoded.i16"}  # With their outputs.
SUBCODE = "fdd:10:rows=700,3,129,64,32,8:30"
SPLIT = ["--code", "split", "--dch-bits", 7]


@pytest.mark.parametrize("folder, count", [(FIRST, 19), (SECOND, 28)], ids=["1", "2"])
def test_flowgraphs_compile_and_the_receivers_run(folder, count, tmp_path):
    flowgraphs = sorted(folder.glob("*.grc"))
    assert len(flowgraphs) == count
    # qa_examples.py compiles and runs those that are still shipped as they were.
    shipped = {path.read_text() for path in (PREFIX / "share").rglob("*.grc")}
    flowgraphs = [p for p in flowgraphs if p.stem in RUN or p.read_text() not in shipped]
    environment = {**os.environ, "GRC_BLOCKS_PATH": str(PREFIX / "share/gnuradio/grc/blocks")}
    subprocess.run(["grcc", "-o", tmp_path, *flowgraphs], check=True, env=environment)
    for path in flowgraphs:
        compile((tmp_path / f"{path.stem}.py").read_text(), path.stem, "exec")

    gr_tfci("transmit", "--offset", 30, "--out", tmp_path / "downlink.cf32", stdin=b"5 6 7")
    for name, output in RUN.items():
        subprocess.run([sys.executable, f"{name}.py"], cwd=tmp_path, check=True, timeout=120)
        assert np.fromfile(tmp_path / output, "i2").tolist() == [5, 6, 7]


@pytest.mark.parametrize(
    "recording, name, options",
    [
        (FIRST / "downlink", "receive", "--offset 30"),
        (FIRST / "downlink", "cells", ""),
        (SECOND / "tdd", "receive", "--link tdd --details"),
        (SECOND / "tdd", "cells", "--link tdd"),
    ],
    ids=range(4),
)
def test_a_recording_gives_the_rows_that_it_gave(recording, name, options):
    out, _ = gr_tfci(name, *options.split(), recording.with_suffix(".sigmf-meta"))
    stored = recording.with_name(f"{name}.csv").read_text()
    assert out.splitlines()[0] == stored.splitlines()[0]
    for key in {"cell", "frame", "sample", "tfci", "valid"} & rows_of(stored)[0].keys():
        assert column(out, key) == column(stored, key)


@pytest.mark.parametrize(
    "path, values",
    [
        (FIRST / "receive.csv", [145]),
        (FIRST / "receive.jsonl", [145]),
        (SECOND / "receive.csv", [145, 7]),
        (SECOND / "probability.csv", [45, 7]),
    ],
    ids=range(4),
)
def test_results_are_read_as_values(path, values):
    assert column(gr_tfci("encode", path)[0], "tfci") == values


@pytest.mark.parametrize(
    "command, given, stored",
    [
        (["decode", "--code", SUBCODE, "--probability"], "words.csv", "probability.csv"),
        (["decode", *SPLIT, "--json"], "split_words.csv", "split.jsonl"),
        (["encode", *SPLIT], "split.jsonl", "split_words.csv"),
    ],
    ids=range(3),
)
def test_words_and_values_give_each_other_again(command, given, stored):
    assert gr_tfci(*command, SECOND / given)[0] == (SECOND / stored).read_text()


def test_a_codes_text_and_its_pickle_give_the_same_code():
    (row,) = csv.DictReader((SECOND / "design.csv").read_text().splitlines())
    designed = tfci.code(row["code"])
    assert (designed.k, designed.n, designed.min_distance) == (6, 18, int(row["min_distance"]))
    words = pickle.loads((SECOND / "code.pickle").read_bytes()).encode([45, 7])
    stored = column((SECOND / "words.csv").read_text(), "bits", str)
    assert ["".join(map(str, word)) for word in words] == stored
