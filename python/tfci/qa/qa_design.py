# SPDX-License-Identifier: GPL-3.0-or-later
"""Subcodes and the search for better codes, in Python and from the shell."""

import csv
import io
import pickle
import signal
import subprocess
import time

import numpy as np
import pytest
from gnuradio import tfci
from gnuradio.tfci.plots import code_label
from numpy.testing import assert_array_equal
from program import PROGRAM, gr_tfci, refusal
from support import bpsk, column, quick_or_long, run


def lightest(words):
    """The least weight of the words but the first, and how many have it."""
    weights = words[1:].sum(axis=1)
    return weights.min(), (weights == weights.min()).sum()


# The distances are those of an independent search.
@pytest.mark.parametrize(
    "options, distance, bound, said",
    [
        ("--code fdd --bits 6 --length 18 --subcode", 8, 8, "no code of this size has a larger"),
        ("--code fdd --bits 8 --length 25 --subcode", 9, 9, "the proposals give"),
        ("--code tdd-8psk --bits 10 --length 48", 19, 21, "'s upper bound"),
        ("--code tdd-8psk --bits 10 --length 48 --parts 2", 19, 21, "distances 7, 7"),
        ("--code fdd --bits 10 --length 30", 10, 11, "was exhaustive"),
    ],
)
def test_the_commands_reach_the_known_distances(options, distance, bound, said, tmp_path):
    steps = quick_or_long(["--steps", 50_000] if "48" in options else [], [])
    out, notes = gr_tfci("design", *options.split(), *steps, "--plot", tmp_path / "a.svg")
    (row,) = csv.DictReader(io.StringIO(out))
    assert list(row) == "code,bits,length,min_distance,nearest,bound".split(",")
    assert (int(row["min_distance"]), int(row["bound"])) == (distance, bound) and said in notes
    values = "\n".join(map(str, range(1 << int(row["bits"])))).encode()
    words = column(gr_tfci("encode", "--code", row["code"], stdin=values)[0], "bits", list)
    assert np.shape(words)[1] == int(row["length"])
    assert lightest(np.array(words, int)) == (distance, int(row["nearest"]))
    assert "Union bound" in (tmp_path / "a.svg").read_text()


def test_a_result_depends_on_the_seed_alone():
    code, done = tfci.code("tdd-8psk"), []
    one = tfci.design(
        code, parts=2, steps=9500, threads=1, progress=lambda share, _: done.append(share)
    )
    assert one == tfci.design(code, parts=2, steps=9500, threads=3)
    assert one.code != tfci.design(code, parts=2, steps=9500, seed=2).code
    assert done == sorted(done) and done[-1] == 1
    halves = np.split(one.code.encode(np.arange(1024)), 2, axis=1)
    assert one.part_distances == [lightest(half)[0] for half in halves]


def test_ctrl_c_keeps_the_best_so_far(tmp_path):
    command = [PROGRAM, "design", "--code", "tdd-8psk", "--steps", "1e10", "--out", tmp_path / "a"]
    with subprocess.Popen(command) as process:
        while not any(tmp_path.iterdir()):
            assert process.poll() is None
            time.sleep(0.05)
        time.sleep(2)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 128 + signal.SIGINT
    (row,) = csv.DictReader(io.StringIO((tmp_path / "a").read_text()))
    assert tfci.code(row["code"]).min_distance == int(row["min_distance"]) >= 18


def test_a_subcode_works_in_the_blocks():
    code = tfci.code("fdd", 10, 30).subcode([700, 3, 129])
    assert pickle.loads(pickle.dumps(code)) == code == tfci.code("fdd:10:rows=700,3,129:30")
    words = run(tfci.encoder_sb(code), np.arange(8)).data
    assert_array_equal(words[30:120], tfci.code("fdd", 10, 30).encode([700, 3, 700 ^ 3]).ravel())
    for block in (tfci.ifht_decoder_fs(code), tfci.posterior_decoder_fs(code)):
        assert run(block, bpsk(words)).data.tolist() == list(range(8))
    assert run(tfci.correlator_ff(code), bpsk(words)).data.reshape(8, 8).diagonal().min() == 30


def test_a_subcode_is_not_called_the_standard_code():
    code = tfci.code("fdd:10:rows=1,32")
    assert column(gr_tfci("codes", "--code", code)[0], "description", str) == ["A subcode of fdd"]
    assert code_label(code) == "fdd subcode (32,2)"
    with pytest.raises(ValueError, match="rows is a matrix"):
        code.subcode([[1, 2], [1, 2]])


@pytest.mark.parametrize(
    "options, cause",
    [
        ("--code fdd:10:rows=3,5,6", "an entry of rows is 6, but it must be independent"),
        ("--code fdd:4:rows=16", "an entry of rows is 16, but it must be from 1 to 15"),
        ("--bits 6 --length 5", "length is 5, but it must be from the code's 6 bits to 256"),
        ("--length 300", "length is 300"),
        ("--length 30 --parts 4", "parts is 4, but it must be a divisor of the length"),
        ("--code walsh:7 --length 20", "mother word is 128, but it must be from 1 to 64"),
        ("--code walsh:5 --subcode", "must be a named family"),
    ],
)
def test_refusals(options, cause):
    assert cause in refusal("design", *options.split())
