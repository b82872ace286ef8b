# SPDX-License-Identifier: GPL-3.0-or-later
"""Files are read by their content, for soft bits and for I/Q, or are refused by name."""

import gzip
import json
import lzma
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from containers import PACKERS, iq_tar, mat, npy, octave, saved, sdriq, tarred, wav, zipped
from gnuradio import blocks, gr, tfci, zeromq
from gnuradio.tfci.files.contents import open_contents
from gnuradio.tfci.iq.recording import open_recording
from gnuradio.tfci.files.read_words import read_words
from gnuradio.tfci.files.source import open_source
from numpy.testing import assert_allclose, assert_array_equal
from program import gr_tfci, refusal
from signals import FRAME, LAG, UPLINK, receive, rows_of, send, without
from support import bpsk, column, data_file

VALUES = [145, 7, 800, 33]
BITS = tfci.code().encode(VALUES)
SOFT = (bpsk(BITS) + np.random.default_rng(1).normal(0, 0.3, BITS.shape)).astype("f4")
BYTES = np.rint(128 + 60 * SOFT).clip(0, 255).astype("u1")
PAIRS = np.random.default_rng(2).integers(-3000, 3000, (700, 2)).astype("<i2")
IQ = PAIRS.astype("f4").view("c8").ravel()


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, content):
    with open(name, "wb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
    return name


def words(name, form="auto", n=32, variable=None):
    with open_source(name) as source:
        return np.concatenate(list(read_words(source, form, n, variable)))


def recording(name, form=None, rate=None, variable=None):
    with open_recording(name, form, rate, False, False, 0, variable) as opened:
        opened.samples = np.concatenate(list(opened.chunks))
    return opened


def assert_is_iq(samples):
    """At any scale."""
    assert_allclose(samples / np.abs(samples).max(), IQ / np.abs(IQ).max(), atol=1e-5)


def sigmf(datatype="ci16_le", captures=(), **fields):
    fields = {"datatype": datatype, "sample_rate": 7.68e6, **fields}
    return json.dumps(
        {"global": {"core:" + k: v for k, v in fields.items()}, "captures": list(captures)}
    ).encode()


def text(rows, between=",", header=""):
    return (header + "".join(between.join(map(str, row)) + "\n" for row in rows.tolist())).encode()


SOFT_FILES = {
    "a.f32": SOFT.tobytes(),
    "a.npy": npy(SOFT),
    "by_columns.npy": npy(np.asfortranarray(SOFT)),
    "a.npz": saved(np.savez, soft=SOFT, snr=3),
    "b.npz": saved(np.savez_compressed, SOFT.ravel()),
    "rows.mat": mat(soft=SOFT, note="text"),
    "columns.mat": mat(False, soft=SOFT.T.astype(float)),
    "vector.mat": mat(soft=SOFT.ravel()),
    "old.mat": mat(False, "4", soft=SOFT),
    "octave.mat": octave(soft=SOFT.tolist()),
    "a.f64": SOFT.astype("<f8").tobytes(),
    "labelled.tsv": text(
        SOFT.astype(float), "\t", "label\t" + "\t".join(f"b{i}" for i in range(32)) + "\n"
    ).replace(b"\n", b"\nrun 1\t", 4),
    "real.sigmf": tarred({"a.sigmf-meta": sigmf("rf32_le"), "a.sigmf-data": SOFT.tobytes()}),
}
IQ_FILES = {
    "a.cf32": IQ.tobytes(),
    "a.npy": npy(IQ),
    "big.npy": npy(IQ.astype(">c16")[None]),
    "pairs.npy": npy(PAIRS),
    "a.npz": saved(np.savez, time=np.arange(700), x=IQ),
    "a.mat": mat(Signal=IQ.astype(complex), t=np.arange(700)),
    "rows.mat": mat(x=PAIRS.T),
    "a.sdriq": sdriq(PAIRS.tobytes()),
    "24.sdriq": sdriq((PAIRS.astype("<i4") << 8).tobytes(), 24),
    "a.iq.tar": iq_tar(PAIRS.tobytes(), len(PAIRS)),
    "a.csv": text(PAIRS),
    "named.tsv": text(np.c_[np.arange(700), PAIRS[:, ::-1]], "\t", "time (s)\tQ\tI\n"),
    "a.wav": wav(PAIRS.tobytes(), after=b"LIST\4\0\0\0INFO"),
    "32.wav": wav((PAIRS.astype("<i4") << 16).tobytes(), 32),
    "24.wav": wav((PAIRS.astype("<i4") << 16).view("u1").reshape(-1, 4)[:, 1:].tobytes(), 24),
    "junk.wav": wav(PAIRS.tobytes(), before=b"JUNK\0\0\2\0" + bytes(1 << 17)),
    "a.sigmf": tarred({"a/a.sigmf-data": PAIRS.tobytes(), "a/a.sigmf-meta": sigmf()}),
    "dataset.sigmf": tarred(
        {
            "a/a.sigmf-meta": sigmf(dataset="x.bin", trailing_bytes=3),
            "a/x.bin": PAIRS.tobytes() + b"end",
        }
    ),
}


@pytest.mark.parametrize("packing", PACKERS)
@pytest.mark.parametrize("name", SOFT_FILES)
def test_soft_bits_in_any_container(name, packing):
    assert_allclose(words(write(name + packing, PACKERS[packing](name, SOFT_FILES[name]))), SOFT)


@pytest.mark.parametrize("packing", PACKERS)
@pytest.mark.parametrize("name", IQ_FILES)
def test_samples_in_any_container(name, packing, capsys):
    assert_is_iq(
        recording(write(name + packing, PACKERS[packing](name, IQ_FILES[name])), rate=8e6).samples
    )
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("name", [name for name in SOFT_FILES if name not in ("old.mat", "a.f64")])
def test_the_content_decides_whatever_the_name_or_the_format(name):
    assert_allclose(words(write("x.f32", SOFT_FILES[name]), "f32"), SOFT)
    assert_allclose(words(write("x", gzip.compress(SOFT_FILES[name]))), SOFT)


@pytest.mark.parametrize("name", ["a.npy", "pairs.npy", "a.mat", "a.csv", "a.wav"])
def test_a_format_never_makes_samples_of_a_header(name):
    assert_is_iq(recording(write("x.cf32", IQ_FILES[name]), "cf32", 8e6).samples)


@pytest.mark.parametrize("name", ["b.npz", "rows.mat", "by_columns.npy"])
def test_a_container_through_a_pipe(name):
    assert column(gr_tfci("decode", stdin=gzip.compress(SOFT_FILES[name]))[0], "tfci") == VALUES


@pytest.mark.parametrize(
    "content",
    [
        mat(a=SOFT, b=-SOFT),
        saved(np.savez, a=SOFT, b=-SOFT),
        zipped({"a.npy": npy(SOFT), "b.f32": (-SOFT).tobytes()}),
    ],
    ids=range(3),
)
def test_a_choice_needs_a_variable(content):
    assert "give --variable" in refusal("decode", write("x", content))
    assert column(gr_tfci("decode", "--variable", "b", "--invert", "x")[0], "tfci") == VALUES
    with pytest.raises(ValueError, match="--variable is 'c', but .* 'a"):
        words("x", variable="c")


def test_rates_that_files_state():
    for content in (
        mat(x=IQ, Fs=5e6),
        saved(np.savez, x=IQ, sample_rate=5e6),
        wav(PAIRS.tobytes(), rate=5_000_000),
        tarred({"a.sigmf-meta": sigmf(sample_rate="5e6"), "a.sigmf-data": PAIRS.tobytes()}),
    ):
        assert recording(write("x", content)).rate == 5e6
    opened = recording(write("gqrx_20260101_120000_2140000000_5000000_fc.raw", IQ.tobytes()))
    assert (opened.rate, opened.frequency_hz) == (5e6, 2.14e9)
    assert_is_iq(opened.samples)


@pytest.mark.parametrize("size", [0, 400, 0xFFFFFFFF])
def test_a_wav_with_an_unfinished_header(size, capsys):
    assert_is_iq(recording(write("a.wav", wav(PAIRS.tobytes(), size=size))).samples)
    assert ("unfinished" in capsys.readouterr().err) == (size == 400)


def test_a_wav_whose_size_has_wrapped(capsys):
    samples = (PAIRS.astype("<i4") << 16).tobytes()
    with open("a.wav", "wb") as file:  # With a hole, so that it takes no space.
        file.write(wav(b"", 32, size=2 * PAIRS.nbytes))
        file.seek(2**32, os.SEEK_CUR)
        file.write(samples + b"LIST\4\0\0\0INFO")
    size, last = 0, []
    with open_source("a.wav") as source:
        for piece in open_contents(source).pieces:
            size, last = size + len(piece), [*last[-1:], piece]
    assert size == 2**32 + len(samples) and capsys.readouterr().err == ""
    assert b"".join(last).endswith(samples)


@pytest.mark.parametrize(
    "out", ["x.sigmf.gz", "x.sigmf.xz", "x.sigmf.zip", "x.sigmf-data.gz", "x.ci8.gz"]
)
def test_compressed_recordings_are_written_and_read(out):
    gr_tfci("transmit", *UPLINK, "--format", "ci8", "--rate", 5e6, "--out", out, stdin=b"5 6")
    if out.endswith(".zip"):
        assert zipfile.ZipFile(out).testzip() is None
    elif out.endswith(".xz"):  # Unpacking checks the checksum.
        assert lzma.decompress(Path(out).read_bytes(), lzma.FORMAT_XZ)
    else:
        assert gzip.decompress(Path(out).read_bytes())
    assert receive(*UPLINK, *["--rate", 5e6] * ("sigmf" not in out), out)[0] == without([5, 6])


def test_results_and_values_may_be_compressed():
    gr_tfci("encode", "--out", "words.f32.gz", write("values.gz", gzip.compress(b"145\n7\n")))
    gr_tfci("decode", "words.f32.gz", "--out", "out.csv.gz")
    assert column(gzip.open("out.csv.gz", "rt").read(), "tfci") == [145, 7]
    for out in ("x.npy", "x.wav.gz", "x.sigmf.zst"):
        assert "written" in refusal("transmit", "--out", out, stdin=b"1") and not os.path.exists(
            out
        )


def test_sigmf_metadata_only_and_extensions():
    known = [{"name": "antenna", "optional": False}, {"name": "mine", "optional": True}]
    write("a.sigmf-meta", sigmf(metadata_only=True, extensions=known))
    with pytest.raises(ValueError, match="core:metadata_only"):
        recording("a.sigmf-meta")
    write("a.sigmf-data", PAIRS.tobytes())
    assert_is_iq(recording("a.sigmf-meta").samples)
    assert "is the input" in refusal("cells", "a.sigmf-data", "--out", "a.sigmf-meta")
    write("a.sigmf-meta", sigmf(extensions=[{"name": "mine", "optional": False}]))
    with pytest.raises(ValueError, match="requires the extension 'mine'"):
        recording("a.sigmf-data")


@pytest.mark.parametrize("first_start", [10**9, 0])
def test_sigmf_offset_is_part_of_every_sample_index(first_start):
    x = send("downlink", [145, 7]).astype("c8")
    captures = [{"core:sample_start": first_start + at, "core:header_bytes": 3} for at in (0, 1000)]
    write("a.sigmf-meta", sigmf("cf32_le", captures, offset=10**9))
    write("a.sigmf-data", b"one" + x[:1000].tobytes() + b"two" + x[1000:].tobytes())
    out, _ = gr_tfci("receive", "--offset", 30, "a.sigmf-meta")
    assert (column(out, "sample"), column(out, "tfci")) == (
        [10**9 + LAG, 10**9 + LAG + FRAME],
        [145, 7],
    )
    assert rows_of(gr_tfci("cells", "a.sigmf-meta")[0])[0]["sample"] == 10**9 + LAG + 120 * 512


def test_several_recordings_need_a_variable():
    members = {
        "a.sigmf-meta": sigmf(),
        "a.sigmf-data": bytes(8),
        "b.sigmf-meta": sigmf(),
        "b.sigmf-data": PAIRS.tobytes(),
    }
    for name, content in members.items():
        write(name, content)
    write(
        "all.sigmf-collection",
        json.dumps({"collection": {"core:streams": [{"name": "a"}, ["b", "hash"]]}}),
    )
    for name in ("all.sigmf-collection", write("all.sigmf", tarred(members))):
        with pytest.raises(ValueError, match="holds 2 recordings: 'a.*'b.*give --variable"):
            recording(name)
        assert_is_iq(recording(name, variable="b").samples)


def test_unsigned_bytes_and_the_advice_on_them():
    for name, content in (
        ("a.bin", BYTES.tobytes()),
        ("a.u8", BYTES.tobytes()),
        ("a.npy", npy(BYTES)),
    ):
        advice = refusal("decode", write(name, content))
        assert "--format u8" in advice and "i8" not in advice.replace(name, "")
        out, said = gr_tfci("decode", "--format", "u8", name)
        assert column(out, "tfci") == VALUES and "warning" not in said
    assert (
        "centred on 128. Check how they were written"
        in gr_tfci("decode", "--format", "i8", "a.bin")[1]
    )
    assert_array_equal(words(write("a.csv", text(BYTES)), "u8"), BYTES - 128.0)
    assert_array_equal(words(write("a.mat", mat(x=BYTES.astype(float))), "u8"), BYTES - 128.0)


@pytest.mark.parametrize("n", [32, 30, 20])
def test_packed_bytes(n):
    bits = tfci.code("fdd", 10, n).encode(np.random.default_rng(1).integers(0, 1024, 5000))
    for packed in (
        np.packbits(bits),
        np.packbits(bits, 1),
        np.packbits(np.pad(bits, ((0, 0), (-n % 8, 0))), 1),
    ):
        assert_array_equal(words(write("a", packed.tobytes()), "packed", n), bits)
    out, _ = gr_tfci("decode", "--format", "packed", "--length", n, "a")
    assert_array_equal(tfci.code("fdd", 10, n).encode(column(out, "tfci")), bits)


@pytest.mark.parametrize(
    "content, what",
    [
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"MATLAB 7.3 MAT-file, Platform", "-v7"),
        (b"\x28\xb5\x2f\xfd", "Zstandard"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"<!DOCTYPE html>", "web page"),
        (zipped({"[Content_Types].xml": "", "xl/a.xml": ""}), "spreadsheet"),
        (gzip.compress(np.random.default_rng(1).bytes(999))[:500], "damaged or cut off"),
        (mat(x={"soft": SOFT}), "struct"),
        (mat(x=SOFT)[:300], "not a whole MAT-file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_refused_by_name(content, what):
    with pytest.raises(ValueError, match=what):
        words(write("x.f32", content), "f32")
    with pytest.raises(ValueError, match=what):
        recording("x.f32", "cf32", 8e6)


def test_each_command_refuses_the_others_numbers():
    for name in ("a.npy", "a.mat", "a.wav", "a.sigmf"):
        with pytest.raises(ValueError, match="holds I/Q samples"):
            words(write("x", IQ_FILES[name]), variable="Signal" if name == "a.mat" else None)
    with pytest.raises(ValueError, match="real-valued"):
        recording(write("x", npy(SOFT)), rate=8e6)
    assert "is a NumPy array; write the values as text" in refusal("encode", "x")


def test_a_zeromq_stream_with_tags_is_refused(tmp_path):
    address, graph = f"ipc://{tmp_path}/link", gr.top_block()
    graph.connect(
        blocks.null_source(8), blocks.head(8, 1000), zeromq.push_sink(8, 1, address, 100, True)
    )
    graph.start()
    try:
        assert "with tags" in refusal("cells", "--rate", 8e6, "--timeout", 60, address)
    finally:
        graph.stop()
        graph.wait()


@pytest.mark.parametrize(
    "name",
    "labelled_words.tsv unsigned_soft.bin packed_words.txt soft.mat soft.npz soft.f32.gz"
    " meta_sink.f32".split(),
)
def test_the_outside_cases_of_words(name):
    path = data_file(name).parents[1] / "cases" / name
    out, said = gr_tfci("decode", *["--format", "u8"] * ("unsigned" in name), path)
    assert column(out, "tfci") == VALUES and "warning" not in said


def test_the_real_recording_as_a_mat_file():
    x = np.fromfile(data_file("umts_downlink_offair.sigmf-data"), "<i2").astype(float).view(complex)
    rows, _ = receive("--rate", 7.68e6, "--offset", 30, write("a.mat", mat(Signal=x)))
    assert rows == without([0, 0, 0, 0, 0, 0, 0, 1, 0])


def test_strong_unsigned_bytes_get_no_advice_to_invert_them():
    strong = np.rint(128 + 80 * SOFT).clip(0, 255)
    for name in (write("a.bin", strong.astype("u1").tobytes()), write("a.npy", npy(strong))):
        out, said = gr_tfci("decode", "--format", "u8", name)
        assert column(out, "tfci") == VALUES and "warning" not in said
    assert "hard bits" in refusal("decode", "--format", "u8", write("a.u8", BITS.tobytes()))


@pytest.mark.parametrize(
    "content, form, said",
    [
        (npy(SOFT) * 2, "auto", "goes on after its array"),
        (npy(np.asfortranarray(SOFT)) * 2, "auto", "goes on after its array"),
        (BITS.astype("i8").tobytes(), "bits", "wider than bits"),
        (bpsk(BITS).astype("f8").tobytes(), "f32", "wider than f32"),
    ],
    ids=range(4),
)
def test_words_that_may_be_misread_get_a_warning(content, form, said, capsys):
    words(write("a.bin", content), form)
    assert said in capsys.readouterr().err


def test_joined_wav_files_get_a_warning(capsys):
    recording(write("a.wav", wav(PAIRS.tobytes()) * 2))
    assert "another WAV file" in capsys.readouterr().err


def test_packed_words_keep_to_an_arrays_shape():
    packed = np.packbits(np.tile(BITS, (2, 1)), axis=1)
    assert_array_equal(words(write("a.mat", mat(x=packed.T)), "packed"), np.tile(BITS, (2, 1)))
    assert "has 4 bytes" in refusal("decode", "--format", "packed", write("a.npy", npy(packed.T)))
