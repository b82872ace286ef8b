# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_tfci encode and decode read."""

import io
import itertools
import json
import os

import numpy as np
import pytest
from gnuradio import tfci
from gnuradio.tfci.files.hard_bits import as_soft_bits
from gnuradio.tfci.files.read_values import read_values
from gnuradio.tfci.files.read_words import read_words
from gnuradio.tfci.files.source import open_source
from program import gr_tfci, refusal
from support import bpsk, column

CODE = tfci.code()
VALUES = [0, 0, 145, 1023, 7]
BITS = CODE.encode(VALUES)
SOFT = np.round(bpsk(BITS) + np.random.default_rng(1).uniform(-0.8, 0.8, BITS.shape), 3)
NAMES = [f"b{i}" for i in range(32)]


def lines(rows, between=",", end="\n"):
    return "".join(between.join(map(str, row)) + end for row in np.asarray(rows).tolist())


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def read(tmp_path, content, name="file", form="auto", hard=None):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with open_source(str(path)) as source:
        return np.concatenate(
            [np.zeros((0, 32)), *as_soft_bits(read_words(source, form, 32), "", 32, hard)]
        )


CSV = lines(SOFT)
SOFT_FILES = {
    "commas": CSV,
    "commas and spaces": lines(SOFT, ", ", ",\n"),
    "semicolons": lines(SOFT, ";").replace(".", ","),
    "tabs": lines(SOFT, "\t"),
    "tabs and decimal commas": lines(SOFT, "\t").replace(".", ","),
    "quoted decimal commas": '"' + lines(SOFT, '","', '"\n"')[:-1].replace(".", ","),
    "spaces": lines(SOFT, "  ", " \n "),
    "one a line": lines(SOFT, "\n"),
    "one a line, decimal commas": lines(SOFT, "\n").replace(".", ","),
    "one a line under a title": "Run 3\nsoft\n" + lines(SOFT, "\n"),
    "one a line from pandas": ",0\n" + "".join(f"{i},{x}\n" for i, x in enumerate(SOFT.ravel())),
    "list": str(SOFT.tolist()),
    "pretty JSON": json.dumps(SOFT.tolist(), indent=1),
    "NumPy print": str(SOFT),
    "NumPy repr": repr(SOFT),
    "MATLAB": "% soft\nx = [" + lines(SOFT, " ", ";\n") + "];",
    "titles": "Capture 3 (bench),,\n2026-01-02\n,,,\n" + lines([NAMES]) + CSV + ",,,\n\n",
    "pandas": "," + lines([range(32)]) + "".join(f"{i}," + lines([w]) for i, w in enumerate(SOFT)),
    "columns by name": lines([NAMES[::-1] + ["note"]]) + lines(SOFT[:, ::-1], end=",ok\n"),
    "joined files": lines([NAMES]) + lines(SOFT[:2]) + lines([NAMES]) + lines(SOFT[2:]),
    "comments": "# made by me\n" + lines(SOFT, ",", " # ok\n// next\n"),
    "BOM and CRLF": CSV.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": CSV.replace("\n", "\r"),
    "UTF-16": CSV.encode("utf-16"),
    "UTF-16 without a BOM": CSV.encode("utf-16-be"),
    "Latin-1 title": ("Messgr\u00f6\u00dfe\n" + CSV).encode("latin-1"),
    "typeset minus": CSV.replace("-", "\u2212"),
    "File Sink": SOFT.astype("f4").tobytes(),
    "npy": npy(SOFT),
    "npy, flat": npy(SOFT.ravel().astype(">f4")),
    "npy, by columns": npy(np.asfortranarray(SOFT)),
}
HARD_FILES = {
    "bytes": BITS.tobytes(),
    "floats": BITS.astype("f4").tobytes(),
    "cells": lines(BITS),
    "digits": lines(BITS, ""),
    "codebook": "".join(f"{v} " + lines([word], "") for v, word in zip(VALUES, BITS)),
    "npy": npy(BITS.astype(bool)),
}


@pytest.mark.parametrize("name", SOFT_FILES)
def test_soft_files(name, tmp_path):
    np.testing.assert_allclose(read(tmp_path, SOFT_FILES[name]), SOFT, atol=1e-6)


@pytest.mark.parametrize("name", HARD_FILES)
def test_hard_files(name, tmp_path):
    np.testing.assert_array_equal(read(tmp_path, HARD_FILES[name]), bpsk(BITS))
    np.testing.assert_array_equal(read(tmp_path, HARD_FILES[name], hard=False), BITS)


@pytest.mark.parametrize("form, kind", [("i8", "i1"), ("i16", "<i2")])
def test_raw_integers_need_a_name_or_a_format(form, kind, tmp_path):
    soft = (SOFT * 30).astype(kind)
    np.testing.assert_array_equal(read(tmp_path, soft.tobytes(), "x." + form), soft)
    np.testing.assert_array_equal(read(tmp_path, soft.tobytes(), form=form), soft)
    with pytest.raises(ValueError, match="give --format"):
        read(tmp_path, soft.tobytes())


def test_leading_zero_words_are_erasures_in_a_soft_file(tmp_path):
    soft = np.vstack([np.zeros((20000, 32)), SOFT, BITS]).astype("f4")
    np.testing.assert_array_equal(read(tmp_path, soft.tobytes(), "x.f32"), soft)


@pytest.mark.parametrize(
    "content",
    [
        SOFT.astype("f4").tobytes()[:-5],
        npy(SOFT)[:-5],
        CSV[:-30],
        CSV[: CSV.rindex(",-", 0, -30) + 2],
        lines(SOFT.ravel()[:-3, None]),
    ],
    ids=range(5),
)
def test_a_cut_off_last_word(content, tmp_path, capsys):
    np.testing.assert_allclose(read(tmp_path, content), SOFT[:-1], atol=1e-6)
    assert "cut off" in capsys.readouterr().err


@pytest.mark.parametrize(
    "content, cause",
    [
        (lines(SOFT[:, :30]), "line 1: a row of 30, but a word has 32"),
        (lines(SOFT[:1]) + lines(SOFT[:1, :9]) + CSV, "line 2: a row of 9"),
        (CSV + "the end\n", "line 6: 'the' is not a number"),
        ("1x" + CSV[CSV.index(",") :], "line 1: '1x' is not a number"),
        ("0.5x\n0.25\n", "line 1: '0.5x'"),
        (CSV + "1,," + CSV, "line 6: cell 2 is empty"),
        ("0,5\n1,25\n", "line 1.*decimal comma"),
        ("tfci,bits\n5,1.01E+31\n", "line 2.*0s and 1s"),
        ("only words\n", "no row of numbers"),
        (lines(BITS) + CSV, "word 5 holds.*--soft"),
        (npy(SOFT[:, :30]), r"shape \(5, 30\)"),
        (npy(SOFT.astype(complex)), "real numbers"),
        (BITS.astype(int).tobytes(), "give --format"),
        (bpsk(BITS).astype(float).tobytes(), "give --format"),
        (SOFT.tobytes(), "give --format"),
        ("0\n" + lines(SOFT, "\n"), "if its first 0 is a header"),
    ],
    ids=range(16),
)
def test_refusals_name_the_place_and_the_cause(content, cause, tmp_path):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "text",
    [
        "5\n17\n10",
        "0x5\r\n0b10001\r\n010\r\n",
        "[5, 17, 10]",
        "5,17,10",
        "5.000\n17.000\n10.000\n",
        "frame,tfci\n-,value\n0,5\n1,17\n2,10\n",
        "5;17;10;",
        "TFCI\n5.0\n17 # x\n\n1e1\n",
        "word,tfci,valid\n0,5,1\n1,17,1\n2,10,0\n",
        ",0\n0,5\n1,17\n2,10\n",
        '{"tfci": 5}\n{"tfci": 17}\n{"tfci": 10}\n',
    ],
)
def test_values(text, tmp_path):
    (tmp_path / "values").write_text(text)
    with open_source(str(tmp_path / "values")) as source:
        assert np.concatenate(list(read_values(source, 10))).tolist() == [5, 17, 10]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "gbk"],
)
@pytest.mark.parametrize(
    "text", ["5 17 10", "[5,17,10]", "\u0417\u043d\u0430\u043a\r\n5\r\n17\r\n10\r\n"], ids=range(3)
)
def test_short_values_in_any_encoding(text, encoding, tmp_path):
    (tmp_path / "values").write_bytes(text.encode(encoding))
    with open_source(str(tmp_path / "values")) as source:
        assert np.concatenate(list(read_values(source, 10))).tolist() == [5, 17, 10]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le"])
def test_utf_16_that_was_appended_to_ascii_is_refused(encoding):
    assert "is not text" in refusal("encode", stdin=b"145\n5\n" + "7\r\n42\r\n".encode(encoding))


@pytest.mark.parametrize("shift", range(5))
def test_a_letter_that_the_first_look_cuts_in_two(shift, tmp_path):
    text = "#" * shift + "\n" + "\u22121\n" * 32 * 500
    np.testing.assert_array_equal(read(tmp_path, text), np.full((500, 32), -1))


def test_a_pipe_that_pauses_gives_the_values_that_have_come(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(tmp_path / "pipe", "r+b", buffering=0) as pipe:
        with open_source(str(tmp_path / "pipe")) as source:
            pipe.write(b"tfci\n5\n17\n1")
            values = itertools.chain.from_iterable(read_values(source, 10))
            assert [next(values), next(values)] == [5, 17]
            pipe.write(b"0\n")
            assert next(values) == 10


@pytest.mark.parametrize(
    "text, cause",
    [
        ("5\n1,023\n", "line 2.*thousands"),
        ("1.000\n5\n", "line 1.*thousands"),
        ('tfci\n5\n"1,000"\n', "line 3.*thousands"),
        ("5,0\n7,0\n", "line 2.*decimal commas"),
        ("FF\n10\n", "line 1: 'FF'"),
        ("frame\n0\n1\n", "no column is named 'tfci'"),
        ("a,b\n0,1\n", "no column is named 'tfci'"),
    ],
)
def test_ambiguous_values(text, cause, tmp_path):
    (tmp_path / "values").write_text(text)
    with open_source(str(tmp_path / "values")) as source, pytest.raises(ValueError, match=cause):
        list(read_values(source, 10))


@pytest.mark.parametrize("form", [[], ["--json"], ["--format", "bits"], ["--format", "f32"]])
@pytest.mark.parametrize("code", [[], ["--code", "split", "--bits", "1"]])
def test_decode_reads_what_encode_writes(code, form, tmp_path):
    gr_tfci("encode", *code, *form, "--out", tmp_path / "words", stdin=b"0\n1\n0\n1\n")
    out, _ = gr_tfci("decode", *code, tmp_path / "words")
    assert out == "word,tfci,confidence,valid\n" + "".join(
        f"{i},{i % 2},1.0000,1\n" for i in range(4)
    )


def test_likely_mistakes_get_a_warning(tmp_path):
    assert "is negative" in gr_tfci("decode", stdin=lines(BITS * 255).encode())[1]
    assert "share a word" in gr_tfci("encode", "--length", 15, stdin=b"1")[1]
    gr_tfci("encode", "--out", tmp_path / "words.f32", stdin=b"5 6 7")
    assert column(gr_tfci("decode", tmp_path / "words.f32")[0], "tfci") == [5, 6, 7]


def test_the_commands_options():
    out, _ = gr_tfci("encode", "--code", "fdd-draft", stdin=b"145")
    assert out == "tfci,bits\n145,11111110110011011001001011000111\n"
    out, _ = gr_tfci(
        "decode", "--invert", "--allowed", "0-7,145", "--json", stdin=lines(-SOFT[[2, 4]]).encode()
    )
    assert [json.loads(line)["tfci"] for line in out.splitlines()] == [145, 7]
    out, _ = gr_tfci("codes", "--code", "split")
    assert column(out, "min_distance") == [4, 4, 5, 6, 8, 7, 8, 8, 10]
    assert "line 2: 1024 is not a value of 10 bits" in refusal("encode", stdin=b"1\n1024\n")
    assert "reversed" in refusal("decode", "--allowed", "5-1", status=2)
    assert "nowhere: No such file" in refusal("decode", "nowhere")


def test_the_demo_has_the_error_rate_of_theory():
    out, _ = gr_tfci("demo")
    assert 220 < int(out.split("Decoded")[1].split()[0]) < 380  # 0.0015 of 200000.
    assert tfci.kernels()[0] in out
