# SPDX-License-Identifier: GPL-3.0-or-later
"""Damaged files give a result or a message, never a crash or a hang."""

import functools
import gzip
import io
import json
import os
import random
import resource
import signal
import struct

import numpy as np
import pytest
from containers import PACKERS, mat, meta_sink
from gnuradio.tfci.files.hard_bits import as_soft_bits
from gnuradio.tfci.iq.recording import open_destination, open_recording
from gnuradio.tfci.files.read_values import read_values
from gnuradio.tfci.files.read_words import read_words
from gnuradio.tfci.files.source import open_source
from program import gr_tfci_process
from qa_containers import IQ, IQ_FILES, SOFT, SOFT_FILES as SOFT_CONTAINERS
from qa_files import HARD_FILES, SOFT_FILES
from support import quick_or_long

PIECES = [
    b"\n",
    b",",
    b";",
    b'"',
    b"[",
    b"]",
    b"{",
    b'{"bits":',
    b"-",
    b"\0",
    b"\xff\xfe",
    b"1e999",
    b"9" * 30,
    b"nan",
    b"0x",
    b"#",
    b"tfci,bits\n",
]


def damaged(content, chance):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(min(len(data), chance.choice([140, 10**6])) + 1)
        size = chance.choice([0, 1, 1, 4, 50, 10**6])
        data[at : at + size] = chance.choice(
            [chance.choice(PIECES), chance.randbytes(min(size, 50)), b""]
        )
    return bytes(data)


def survive(read, path, contents):
    """Both outcomes must occur, or the damage is too little or too much to test anything."""
    outcomes = set()
    signal.alarm(600)
    for content in contents:
        path.write_bytes(content)
        try:
            read(str(path))
            outcomes.add("read")
        except (ValueError, OSError) as error:
            assert path.parent.name in str(error), content
            outcomes.add("refused")
    signal.alarm(0)
    assert outcomes == {"read", "refused"}


def read_all_words(path):
    with open_source(path) as source:
        for words in as_soft_bits(read_words(source, "auto", 32), path, 32, None):
            assert words.shape[1] == 32


def test_words(tmp_path):
    chance, seeds = random.Random(1), [*SOFT_FILES.values(), *HARD_FILES.values()]
    survive(
        read_all_words,
        tmp_path / "words",
        (damaged(chance.choice(seeds), chance) for _ in range(quick_or_long(800, 4000))),
    )


def test_values(tmp_path):
    def read(path):
        with open_source(path) as source:
            assert all(
                0 <= values.min() and values.max() < 1024 for values in read_values(source, 10)
            )

    chance, seeds = random.Random(2), [
        "1\n0x2\n0b11\n",
        "word,tfci\n0,5\n1,6\n",
        "[1, 2,\n 3]",
        '{"tfci": 5}\n',
    ]
    survive(
        read,
        tmp_path / "values",
        (damaged(chance.choice(seeds), chance) for _ in range(quick_or_long(800, 4000))),
    )


def read_recording(path):
    with open_recording(path, None, None, False, False, 0) as recording:
        assert all(chunk.dtype == np.complex64 for chunk in recording.chunks)


@pytest.mark.parametrize("name", ["a.sigmf-meta", "a.sigmf", "a.wav"])
def test_recordings(name, tmp_path):
    with open_destination(str(tmp_path / name), "ci16", 8e6, False, "", "-") as write:
        write(np.ones(50, np.complex64))
    chance, seed = random.Random(3), (tmp_path / name).read_bytes()
    survive(
        read_recording,
        tmp_path / name,
        (damaged(seed, chance) for _ in range(quick_or_long(300, 1500))),
    )


@pytest.mark.parametrize("is_iq", [False, True])
def test_containers(is_iq, tmp_path):
    """Damage inside a packing, and to the packing itself."""

    def read_samples(path):
        with open_recording(path, None, 8e6, False, False, 0) as recording:
            assert all(chunk.dtype == np.complex64 for chunk in recording.chunks)

    def content():
        seed, pack = chance.choice(seeds), chance.choice(list(PACKERS.values()))
        return (
            damaged(pack("a", seed), chance)
            if chance.random() < 0.5
            else pack("a", damaged(seed, chance))
        )

    chance = random.Random(5)
    seeds = [
        *(IQ_FILES if is_iq else SOFT_CONTAINERS).values(),
        *[meta_sink(tmp_path / "m", IQ if is_iq else SOFT)] * 3,
    ]
    survive(
        read_samples if is_iq else read_all_words,
        tmp_path / "a",
        (content() for _ in range(quick_or_long(300, 1500))),
    )


def test_sigmf_fields_of_any_type(tmp_path):
    chance = random.Random(4)
    values = [
        None,
        True,
        -1,
        0,
        1,
        3,
        2.5,
        1e400,
        10**30,
        float("nan"),
        "",
        "x",
        "a\0",
        [],
        [1],
        {},
    ]

    def fields(names):
        return {
            "core:" + name: chance.choice(values)
            for name in chance.sample(names.split(), chance.randint(0, 2))
        }

    def meta():
        usual = {"core:datatype": "ci8", "core:sample_rate": 8e6}
        captures = [fields("sample_start header_bytes") for _ in range(2)]
        top = fields(
            "datatype sample_rate num_channels trailing_bytes offset dataset metadata_only"
        )
        return json.dumps(
            {"global": {**usual, **top}, "captures": chance.choice([captures] * 30 + values)}
        ).encode()

    (tmp_path / "a.sigmf-data").write_bytes(bytes(100))
    survive(
        read_recording, tmp_path / "a.sigmf-meta", (meta() for _ in range(quick_or_long(400, 2000)))
    )


def huge_npy():
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        file, {"descr": "<f8", "fortran_order": True, "shape": (10**15, 32)}
    )
    return file.getvalue()


def huge_mat():
    """Its header claims 2^30 numbers."""
    return mat(False, x=np.zeros((3, 5))).replace(
        struct.pack("<ii", 3, 5), struct.pack("<ii", 1 << 25, 32)
    )


def endless_gzip():
    return gzip.compress(bytes(1 << 24)) * 400


def packed_many_times():
    return functools.reduce(lambda content, _: gzip.compress(content), range(20), b"1\n")


@pytest.mark.parametrize(
    "arguments, stdin, cause",
    [
        ("decode --length 2000000000", b"", "8192"),
        ("decode --allowed 0-2000000000", b"", "65536"),
        ("decode --format text", b"1" * (1 << 25), "at most 16777216"),
        ("decode", huge_npy(), "Fortran"),
        ("decode", huge_mat(), "at most 67108864"),
        ("decode --format f32 -o /dev/null", endless_gzip(), "256 MiB and 200 times"),
        ("decode", packed_many_times(), "more than 8 times"),
        ("simulate --threads 1000", b"", "threads is 1000"),
        ("interleave --segments 2000000000,1", b"", "4194304"),
        ("interleave --segments 4194304,0 --keep-pruned", b"", "4194304"),
        ("simulate --ebn0 0:100:1e-12", b"", "10000"),
        ("demo --words 100000000000", b"", "at most"),
        ("transmit --rate 1e15 -o -", b"1", "sample_rate"),
    ],
    ids=range(13),
)
def test_input_past_a_limit_is_refused_under_a_memory_cap(arguments, stdin, cause):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (600 << 20, 600 << 20))

    _, message = gr_tfci_process(
        *arguments.split(),
        stdin=stdin,
        status=1 + (cause in ("65536", "10000")),
        preexec_fn=cap,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    )
    assert cause in message and message.count("gr_tfci: ") - message.count("warning") == 1
