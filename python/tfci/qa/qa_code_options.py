# SPDX-License-Identifier: GPL-3.0-or-later
"""--code takes a code's text in every command."""

import csv

import pytest
from gnuradio import tfci
from program import gr_tfci, refusal
from support import column

MASK = "00101000011000111111000001110111"
CUSTOM = tfci.custom_code([MASK], ones=False)


@pytest.mark.parametrize(
    "options, code",
    [
        ("--code FDD:10:30", tfci.code("fdd", 10, 30)),
        ("--code fdd:7 --length 30 --bits 7", tfci.code("fdd", 7, 30)),
        ("--code split --length 40", tfci.code("split", 9, 40)),
        ("--code split:7:40 --mother", tfci.code("split", 7).mother().resized(40)),
        ("--code split:mother --bits 7 --positions 3-30", tfci.code("split:7:mother:select=3-30")),
        ("--code fdd:select=2-31", tfci.code().select(range(2, 32))),
        (f"--code custom:{MASK}:no-ones:20", CUSTOM.resized(20)),
        (f"--mask {MASK} --no-ones --length 20", CUSTOM.resized(20)),
        (f"--code custom:{MASK} --no-ones", CUSTOM),
    ],
    ids=range(9),
)
def test_text_and_options_give_the_code(options, code):
    out, _ = gr_tfci("encode", *options.split(), stdin=b"45")
    assert column(out, "bits", str) == ["".join(map(str, code.encode(45)[0]))]
    assert column(gr_tfci("decode", "--code", code, stdin=out.encode())[0], "tfci") == [45]
    assert column(gr_tfci("codes", "--code", code)[0], "min_distance") == [code.min_distance]


def test_one_command_compares_any_codes(tmp_path):
    texts = ["fdd:10:30", "fdd:10:select=1-4,6-31", "split:7:mother", str(CUSTOM), "pair:10:30"]
    options = [word for text in texts for word in ("--code", text)]
    out, _ = gr_tfci("simulate", *options, "--ebn0", 1, "--plot", tmp_path / "curves.svg")
    rows = list(csv.DictReader(out.splitlines()))
    assert [row["code"] for row in rows] == texts
    for row in rows:
        assert int(row["words"]) == tfci.simulate(row["code"], 1)[0].words
    assert texts[1] in (tmp_path / "curves.svg").read_text()


def test_simulate_says_when_a_text_overrules_an_option():
    out, said = gr_tfci(*"simulate --code fdd:5:30 --code nr --length 20 --ebn0 0".split())
    assert column(out, "code", str) == ["fdd:5:30", "nr:10:20"]
    assert said.count("--length is 20, but --code fdd:5:30 has 30") == said.count("--length") == 1


@pytest.mark.parametrize(
    "options, said",
    [
        ("--code split:7:22 --mother", "its 32 bits become 22"),
        ("--no-ones", "--no-ones does nothing"),
        (f"--code nr --mask {MASK}", "takes the place of --code nr"),
    ],
)
def test_a_surprising_mix_of_options_gets_a_warning(options, said):
    assert said in gr_tfci("encode", *options.split(), stdin=b"1")[1]


def test_the_air_commands_take_a_text(tmp_path):
    recording, text = tmp_path / "a.sigmf-meta", "nr:11:select=31,0-30"
    gr_tfci("transmit", "--code", text, "--out", recording, stdin=b"2000 7")
    out, _ = gr_tfci("receive", "--code", text, "--offset", 0, recording)
    assert column(out, "tfci") == [2000, 7]
    gr_tfci("transmit", "--code", tfci.code(), "--out", recording, stdin=b"7")


@pytest.mark.parametrize(
    "command, status, cause",
    [
        ("encode --code ffd:10", 2, "'ffd:10' does not start with one of fdd"),
        ("encode --code fdd:10:mom", 1, "'mom'"),
        ("encode --code fdd:10 --bits 5", 2, "--bits is 5, but --code fdd:10 has 10"),
        ("decode --code fdd:10:30 --length 32", 2, "--length is 32"),
        (f"encode --code custom:{MASK} --mask {MASK}", 2, "its own masks"),
        ("encode --code custom", 1, "a mask is ''"),
        ("transmit --code fdd:10:30 --out -", 2, "length 30, but this frame has 120"),
    ],
    ids=range(7),
)
def test_refusals(command, status, cause):
    assert cause in refusal(*command.split(), stdin=b"1", status=status)
