# SPDX-License-Identifier: GPL-3.0-or-later
"""The hard split's whole word on the command line."""

import numpy as np
import pytest
from gnuradio import tfci
from numpy.testing import assert_array_equal
from program import gr_tfci, refusal
from signals import UPLINK, rows_of
from support import bpsk, column, run

SPLIT = ["--code", "split", "--dch-bits", 7]
PAIRS = b"dsch,note,dch\n5,a,100\n0,b,127\n7,c,3\n2,d,64\n"
DCH, DSCH = [100, 127, 3, 64], [5, 0, 7, 2]


@pytest.mark.parametrize("draft", [False, True])
@pytest.mark.parametrize("dch_bits", range(1, 10))
def test_the_whole_word_is_that_of_the_blocks(dch_bits, draft):
    values, word = np.arange(1024), tfci.hard_split_word(dch_bits, draft)
    dsch, dch = divmod(values, 1 << dch_bits)
    sent = run(tfci.hard_split_encoder_sb(dch_bits, draft), dch, dsch).data
    assert_array_equal(word.encode(values).ravel(), sent)
    assert tfci.code(str(word)) == word


@pytest.mark.parametrize("name", ["split", "split-draft"])
def test_decode_gives_what_the_block_gives(name, tmp_path):
    options, draft = ["--code", name, "--dch-bits", 4], name != "split"
    bits = tfci.hard_split_word(4, draft).encode(range(0, 1024, 5))
    soft = (bpsk(bits) + np.random.default_rng(1).normal(0, 1, bits.shape)).astype("f4")
    soft.tofile(tmp_path / "a.f32")
    out, _ = gr_tfci("decode", *options, tmp_path / "a.f32")
    header = out.split()[0].split(",")
    assert header == "word dch dsch dch_confidence dsch_confidence dch_valid dsch_valid".split()
    for name, port in zip(header[1:], run(tfci.hard_split_decoder_fs(4, draft), soft, outputs=6)):
        assert column(out, name, float) == pytest.approx(port.data, abs=1e-4)


@pytest.mark.parametrize("text", [PAIRS, b"100 5\n127 0\n3 7\n0x40 2\n"])
@pytest.mark.parametrize("json", [[], ["--json"]])
def test_each_command_reads_what_the_other_writes(text, json):
    for command in ("encode", "decode", "encode"):
        text = gr_tfci(command, *SPLIT, *json, stdin=text)[0].encode()
    out, _ = gr_tfci("decode", *SPLIT, stdin=text)
    assert (column(out, "dch"), column(out, "dsch")) == (DCH, DSCH)


@pytest.mark.parametrize("link", [UPLINK, [], ["--sf", 128, "--gap", "4,3"]], ids=range(3))
def test_both_fields_cross_the_air(link, tmp_path):
    gr_tfci("transmit", *SPLIT, *link, "--out", tmp_path / "a.sigmf-meta", stdin=PAIRS)
    out, _ = gr_tfci("receive", *SPLIT, *link, tmp_path / "a.sigmf-meta")
    assert (column(out, "dch"), column(out, "dsch")) == (DCH, DSCH)
    assert column(out, "dch_valid") == column(out, "dsch_valid") == [1] * 4


def test_a_row_of_units_is_passed_over():
    out, said = gr_tfci("encode", *SPLIT, stdin=b"dsch,dch\n-,-\n2,100\n")
    assert (column(out, "dch"), column(out, "dsch")) == ([100], [2]) and "units" in said


def test_a_silent_channel_gives_no_valid_field(tmp_path):
    path = tmp_path / "a.sigmf-meta"
    gr_tfci("transmit", "--pattern", 20, "--ebn0", 15, "--out", path)
    out, _ = gr_tfci("receive", *SPLIT, "--sf", 256, "--ovsf", 200, "--offset", 0, path)
    assert len(rows_of(out)) > 10 and sum(column(out, "dsch_valid")) <= 2


def test_simulate_shares_one_words_energy(tmp_path):
    arguments = ["--code", "split", "--dch-bits", 1, "--ebn0", 2, "--errors", 4000]
    out, _ = gr_tfci("simulate", *arguments, "--plot", tmp_path / "a.png")
    assert column(out, "field", str) == ["dch", "dsch"]
    # The one bit is repeated 4 times, for which the union bound is exact.
    expected = [
        float(tfci.union_bound("split:1", 2, eb_bits=10 * 4 / 32)),
        tfci.simulate("split:9", 2, errors=4000, eb_bits=10 * 28 / 32)[0].wer,
    ]
    assert column(out, "wer", float) == pytest.approx(expected, rel=0.08)


@pytest.mark.parametrize(
    "options, text, cause, status",
    [
        (SPLIT, b"128 0\n", "128 is not a value of 7 bits", 1),
        (SPLIT, b"5 8\n", "8 is not a value of 3 bits", 1),
        (SPLIT, b"5\n6\n", "needs the columns dch and dsch", 1),
        (SPLIT, b"frame,tfci\n0,5\n1,6\n", "no columns named dch and dsch", 1),
        (SPLIT, b"dch\tdsch\tframe\n1\t2\t0\n3\t\t1\n", "line 3: cell 2 is empty", 1),
        (SPLIT, b"dch\tdsch\tframe\n1\t2\t0\n\t3\t1\n", "line 3: cell 1 is empty", 1),
        ([], b"tfci\tframe\tnote\n1\t0\t0\n\t1\t2\n", "line 3: its value is empty", 1),
        (SPLIT, b"# columns: dsch, dch\n1,2\n", "seems to have dsch first", 1),
        (["--dch-bits", 7], b"", "needs --code split", 2),
        ([*SPLIT, "--bits", 7], b"", "takes no --bits", 2),
    ],
)
def test_refusals(options, text, cause, status):
    assert cause in refusal("encode", *options, stdin=text, status=status)
