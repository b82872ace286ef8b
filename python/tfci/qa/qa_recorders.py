# SPDX-License-Identifier: GPL-3.0-or-later
"""What particular recorders, instruments and spreadsheets write is read rightly, or refused."""

import numpy as np
import pytest
from containers import iq_tar, mat, octave, sdriq
from program import gr_tfci, refusal
from qa_containers import IQ, PAIRS, SOFT, VALUES, assert_is_iq, recording, sigmf, words, write
from support import column


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def encoded(*arguments):
    return column(gr_tfci("encode", *arguments)[0], "tfci")


@pytest.mark.parametrize(
    "heading",
    [
        "Values,,\nframe,note,tfci\n",
        "Values,,\n,,\nframe,note,tfci\n",
        "Values,,\nRun of March,,\nframe,note,tfci\n",
        "Value,Cell A,\nframe,note,tfci\n",
        "tfci,,\nframe,note,value\n",
        "frame,note,tfci\n",
    ],
)
@pytest.mark.parametrize("between", ",;\t")
def test_the_header_is_the_last_heading_above_the_data(heading, between):
    table = (heading + "0,a,145\n1,b,7\n").replace(",", between)
    assert encoded(write("a.csv", table)) == [145, 7]


@pytest.mark.parametrize(
    "table",
    [
        "Values,,\nframe,note,x\n0,a,145\n",
        "Values,\n0,145\n1,7\n",
        "Values,,\n145,7,700\n1,2,3\n",
        "TFCI;;\nframe;;snr\n0;145;3\n",
    ],
)
def test_a_lone_name_over_several_columns_of_numbers_is_refused(table):
    assert "line 1: it may be a title" in gr_tfci("encode", write("a.csv", table), status=1)[1]


def test_a_lone_name_over_one_column_of_numbers_is_a_header():
    assert encoded(write("a.csv", "tfci,,\n145,,\n7,a note,\n")) == [145, 7]


def test_a_second_heading_does_not_undo_the_order_of_the_columns():
    rows = [[f"b{31 - i}" for i in range(32)], [f"ch{i}" for i in range(32)], *SOFT[:, ::-1]]
    table = "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert column(gr_tfci("decode", write("a.csv", table))[0], "tfci") == VALUES


@pytest.mark.parametrize(
    "table, is_doubted",
    [
        ("tfci\n[1]\n145\n", True),
        ("time,tfci\ns,1\n0.5,145\n", True),
        ("tfci\n1\n145\n", False),
        ("note,tfci\ns,1\nt,145\n", False),
    ],
)
def test_a_one_that_may_be_a_unit_gets_a_warning(table, is_doubted):
    out, said = gr_tfci("encode", write("a.csv", table))
    assert column(out, "tfci") == [1, 145] and ("line 2: it may give units" in said) == is_doubted


def test_octaves_sizes_are_checked():
    cut_off = octave(values=[[145], [7], [700], [33]]).partition(b"0\n 33")[0]
    assert "should have 4 numbers, but has 3" in refusal("encode", write("a.mat", cut_off))
    assert "is 32 by 4" in refusal("decode", write("a.mat", octave(soft=SOFT.T)))
    assert "is square" in gr_tfci("decode", write("a.mat", octave(soft=np.tile(SOFT, (8, 1)))))[1]


@pytest.mark.parametrize("title, ending", [(b"", b"\n"), (b"", b"\r"), (b"Run 2\n\n", b"\r\n")])
def test_octaves_variables_are_listed_or_chosen(title, ending):
    content = title + octave(k=[[10]], values=[[145], [7]], more=[[1, 2, 3]])
    name = write("a.mat", content.replace(b"\n", ending))
    for command in (["encode"], ["decode"], ["transmit", "--out", "a.cf32"]):
        said = refusal(*command, name)
        assert all(word in said for word in ("'k'", "'values'", "'more'", "--variable"))
    assert encoded(name, "--variable", "values") == [145, 7]
    assert encoded(name, "--variable", "more") == [1, 2, 3]
    assert encoded(write("one.mat", octave(values=[[145], [7]]))) == [145, 7]


@pytest.mark.parametrize(
    "body, values",
    [
        ("int16 matrix\n# ndims: 2\n 2 1\n  145\n  7\n", [145, 7]),
        ("int16 matrix\n# ndims: 2\n 2 2\n  145\n  7\n  1\n  2\n", None),
        ("double_range\n# base, limit, increment\n0 9 1\n", None),
        ("string\n# elements: 1\n# length: 3\n145\n", None),
    ],
)
def test_octaves_sizes_and_ranges_are_not_values(body, values):
    name = write("a.mat", "# name: x\n# type: " + body)
    if values:
        assert encoded(name) == values
    else:
        assert "save it with -v7" in refusal("encode", name)


@pytest.mark.parametrize("scale", [1e-3, 1, 100])
def test_doubles_are_not_taken_for_float32(scale, capsys):
    doubles = (scale * (SOFT + np.random.default_rng(3).normal(0, 0.1, SOFT.shape))).tobytes()
    for name in ("a.f32", "a.bin"):
        assert "64-bit floats" in refusal("decode", write(name, doubles))
    assert len(words("a.bin", "f32")) == 8 and "64-bit floats" in capsys.readouterr().err
    out, said = gr_tfci("decode", "--format", "f64", "a.bin")
    assert column(out, "tfci") == VALUES and "warning" not in said
    out, said = gr_tfci("decode", write("a.f32", (scale * SOFT).tobytes()))
    assert column(out, "tfci") == VALUES and "warning" not in said
    assert "float32" in gr_tfci("decode", "--format", "f64", "a.f32", status=None)[1]


def test_complex_doubles_are_named():
    write("a.cf32", (IQ.astype("c16") / 3001).tobytes())
    assert "--format cf64" in gr_tfci("cells", "a.cf32", "--rate", 8e6, status=1)[1]


@pytest.mark.parametrize(
    "name, content",
    [
        ("a.sdriq", sdriq(PAIRS.tobytes())),
        ("a.iq.tar", iq_tar(PAIRS.tobytes(), len(PAIRS))),
        ("b.iq.tar", iq_tar(IQ.tobytes(), len(IQ), DataType="float32")),
        ("a.mat", mat(Y=IQ, XDelta=1 / 7.68e6, InputCenter=2140e6, XStart=0.0)),
    ],
    ids=["sdriq", "iq.tar of int16", "iq.tar of float32", "mat"],
)
def test_a_recorder_gives_its_rate_and_frequency(name, content):
    opened = recording(write(name, content))
    assert_is_iq(opened.samples)
    assert (opened.rate, opened.frequency_hz) == pytest.approx((7.68e6, 2140e6))


@pytest.mark.parametrize(
    "changed, cause",
    [
        ({"Format": "polar"}, "Format is 'polar'"),
        ({"Format": "real"}, "real"),
        ({"DataType": "int12"}, "DataType is 'int12'"),
        ({"NumberOfChannels": 2}, "NumberOfChannels is 2"),
        ({"Clock": None}, "Clock is missing"),
        ({"Clock": "fast"}, "Clock is 'fast'"),
        ({"DataFilename": "../a"}, "not in the archive"),
    ],
)
def test_an_iq_tar_that_cannot_be_read_says_why(changed, cause):
    content = iq_tar(PAIRS.tobytes(), len(PAIRS), **changed)
    assert cause in refusal("cells", write("a.iq.tar", content))


def test_samples_past_an_iq_tars_count_get_a_warning(capsys):
    assert len(recording(write("a.iq.tar", iq_tar(PAIRS.tobytes(), 600))).samples) == 600
    assert "more than its Samples" in capsys.readouterr().err


def test_a_damaged_sdriq_header_is_refused():
    content = b"\1" + sdriq(PAIRS.tobytes())[1:]
    assert "SDRangel" in refusal("cells", write("a.sdriq", content))


@pytest.mark.parametrize("later_rate", [7_680_000, 6_000_000])
def test_a_capture_at_another_rate_gets_a_warning(later_rate, capsys):
    captures = [
        {"core:sample_start": start, "sdrangel:sample_rate": rate}
        for start, rate in ((0, 7_680_000), (300, later_rate))
    ]
    write("a.sigmf-data", PAIRS.tobytes())
    recording(write("a.sigmf-meta", sigmf(captures=captures)))
    assert ("6000000 from sample 300" in capsys.readouterr().err) == (later_rate == 6_000_000)


@pytest.mark.parametrize("number", ["(1.5e+00-2.5e+00j)", "1.5+2i", "1.5 - 2i"])
def test_complex_numbers_as_text_get_advice(number):
    name = write("a.txt", f"{number}\n" * 64)
    assert "two columns" in refusal("cells", name, "--rate", 8e6)
    assert "gr_tfci receive" in refusal("decode", name)


@pytest.mark.parametrize("kind", ["cf32", "cf64", "ci8", "ci16", "ci32", "cu8", "cu16", "cu32"])
def test_the_help_lists_a_format_that_is_read(kind):
    assert kind in gr_tfci("receive", "--help")[0]
    assert len(recording(write("a.raw", bytes(160)), kind, 8e6).samples) == 640 // int(kind[2:])


@pytest.mark.parametrize("options", [[], ["--pub-sub"]])
def test_a_silent_socket_is_called_so(options, tmp_path):
    address = f"ipc://{tmp_path}/s"
    said = refusal("receive", address, "--rate", 8e6, "--timeout", 0.1, *options)
    assert "no samples came" in said and "--pub-sub" in said
