# SPDX-License-Identifier: GPL-3.0-or-later
import copy
import hashlib
import os
import pickle
import subprocess
import sys
import threading
import warnings

import numpy as np
import pytest
from gnuradio import tfci
from numpy.testing import assert_array_equal
from support import bpsk, data_file

CODE = tfci.code("fdd", 10, length=30)
VALUES = np.arange(1024)
SOFT = bpsk(CODE.encode(VALUES))

# The SHA-256 of each outside codebook's words, as digits, lowest value first, a line each.
CODEBOOKS = {
    "fdd:10": (
        "codewords_openbts_umts.txt",
        "3b8b37a712ff54f52fb2444afc9aa29e3ac5a7ed13c2b3c6f3dd94270a75b92a",
    ),
    "nr:11": (
        "codewords_srsran_4g.txt",
        "4e5b91a45b20fd0e61c088082fb924d5e853edfe81ca4b996d2345a0223b2a8d",
    ),
}


def digest(words):
    lines = ("".join(map(str, word)) + "\n" for word in words)
    return hashlib.sha256("".join(lines).encode()).hexdigest()


@pytest.mark.parametrize("text", CODEBOOKS)
def test_the_encoder_and_the_generator_give_the_outside_codebooks(text):
    code = tfci.code(text)
    values = np.arange(2**code.k)
    assert digest(code.encode(values)) == CODEBOOKS[text][1]
    bits = (values[:, None] >> np.arange(code.k)) & 1
    assert digest(bits @ code.generator() % 2) == CODEBOOKS[text][1]


@pytest.mark.parametrize("name, expected", CODEBOOKS.values())
def test_the_digests_are_those_of_the_outside_codebooks(name, expected):
    rows = [line.split() for line in data_file(name).read_text().splitlines() if line[:1] != "#"]
    assert digest(word for _, word in rows) == expected


def test_the_shape_and_type_of_words():
    assert CODE.encode([]).shape == (0, 30) and CODE.encode(5).dtype == np.uint8


def test_codes_compare_hash_copy_and_pickle_by_their_text():
    custom = tfci.custom_code(["00101000011000111111000001110111"], ones=False)
    codes = [CODE, tfci.code("split", 7).mother(), CODE.select([5, 5, 1]), custom.resized(40)]
    assert str(CODE) == "fdd:10:30" and CODE != str(CODE) and len({*codes, *codes}) == 4
    for code in codes:
        pickled = [pickle.loads(pickle.dumps(code, protocol)) for protocol in (0, 5)]
        for twin in (tfci.code(str(code)), eval(repr(code)), copy.deepcopy(code), *pickled):
            assert twin == code and hash(twin) == hash(code) and codes.count(twin) == 1
            assert_array_equal(twin.generator(), code.generator())
    assert [tfci.code(name).k for name in ("cqi", "split", "nr")] == [5, 9, 10]
    assert tfci.code("fdd", length=30) == tfci.code(bits=10, length=30) == CODE


def test_booleans_are_a_mask():
    assert CODE.select(np.arange(30) % 10 == 3).positions == [3, 13, 23]
    assert CODE.select([False] * 28 + [True] * 2).positions == [28, 29]
    assert tfci.decoder(CODE, allowed=VALUES == 77).decode(SOFT[5]).value == 77


@pytest.mark.parametrize(
    "bits, cause",
    [
        (CODE.encode(145), "unsigned type uint8"),
        (2 * CODE.encode(145) - 1, "unsigned type uint8"),
        (CODE.encode(145) > 0, "unsigned type bool"),
        (CODE.encode([0] * 9 + [145]).tolist(), "only 0 and 1"),
        (np.append(2, CODE.encode(145)[0, 1:]), "2 for DTX"),
        (CODE.encode(145) * 1.0, "only 0 and 1"),
    ],
)
def test_hard_bits_taken_for_soft_ones_get_a_warning(bits, cause):
    with pytest.warns(UserWarning, match=cause + ".*hard=True"):
        tfci.decoder(CODE).decode(bits)
    with pytest.warns(UserWarning, match=cause):
        tfci.decoder(CODE).correlations(np.ravel(bits)[-30:])


def test_hard_bits():
    bits = CODE.encode(VALUES)
    bits[:, 3] ^= 1
    bits[:, 7] = 2
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert_array_equal(tfci.decoder(CODE).decode(bits, hard=True).value, VALUES)
        assert tfci.decoder(CODE).correlations(bits[145], hard=True)[145] == 27
        for soft in (SOFT, SOFT[32], np.zeros(30)):
            tfci.decoder(CODE).decode(soft)


def test_each_setter_keeps_the_other_settings():
    decoder = tfci.decoder(CODE, allowed=[5, 37, 99])
    decoder.set_invert(True)
    decoder.set_false_alarm(1)
    with pytest.raises(ValueError, match="false_alarm is 0"):
        decoder.set_false_alarm(0)
    found = decoder.decode([SOFT[5], SOFT[600]])
    assert found.value[0] == 37 and found.value[1] in (5, 37, 99) and found.valid.all()
    decoder.set_false_alarm(None)
    assert decoder.false_alarm == 0.01 and not decoder.decode(SOFT[600]).valid


@pytest.mark.parametrize("kind", ["i1", "i2", "i4", "i8", "f2", "f4", "f8", ">f4", ">i2", "g"])
def test_any_real_type_and_stride(kind):
    soft = SOFT.astype(kind)
    unaligned = np.frombuffer(b"\0" + soft.tobytes(), kind, offset=1)
    for view in (soft, np.asfortranarray(soft), np.repeat(soft, 2, axis=1)[:, ::2], unaligned):
        assert_array_equal(tfci.decoder(CODE).decode(view).value, VALUES)
    assert_array_equal(tfci.decoder(CODE).decode(soft[::-1]).value, VALUES[::-1])


def test_inverted_input_is_the_value_xor_32_unless_invert_is_set():
    assert_array_equal(tfci.decoder(CODE).decode(-SOFT).value, VALUES ^ 32)
    assert_array_equal(tfci.decoder(CODE, invert=True).decode(-SOFT).value, VALUES)


def test_an_excluded_value_loses_to_a_negative_score():
    found = tfci.decoder(CODE, allowed={32}).decode(SOFT[0])
    assert (found.value[0], found.confidence[0], found.valid[0]) == (32, 0, False)


def test_custom_masks_as_text():
    custom = tfci.custom_code(["00101000011000111111000001110111"])
    assert custom.weights() == tfci.code("fdd", 7).weights()


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: CODE.encode([65536]), "65536.*0 to 1023"),
        (lambda: CODE.encode([1.5]), "1.5"),
        (lambda: tfci.decoder(CODE).decode(np.zeros((15, 32))), r"\(15, 32\).*30"),
        (lambda: tfci.decoder(CODE).decode(np.zeros(30, complex)), "real"),
        (lambda: tfci.decoder(CODE, allowed=[-1]), "allowed is -1"),
        (lambda: tfci.decoder(CODE).correlations(SOFT[:, :29]), "whole words of 30"),
        (lambda: tfci.custom_code(["0121"]), "only 0 and 1"),
        (lambda: tfci.code("fdd:10:30", 5), "bits is 5.*whole text"),
        (lambda: CODE.select([True] * 32), "mask of 32.*30"),
        (lambda: tfci.decoder(CODE, allowed=VALUES < 0), "no entry.*True"),
        (lambda: tfci.decoder(CODE, allowed=[True] * 5), "mask of 5.*1024"),
        (lambda: tfci.decoder(CODE, allowed=5), "allowed is 5.*list"),
        (lambda: tfci.decoder(CODE).decode(2 * CODE.encode(1) - 1, hard=True), "hard bit is 255"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_decode_releases_the_gil():
    decoder, soft = tfci.decoder(CODE, kernel="generic"), np.tile(SOFT, (40, 1))
    finished = []
    worker = threading.Thread(target=lambda: finished.append(decoder.decode(soft)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # Now this thread runs only if the worker lets go.
    try:
        worker.start()
        assert not finished
    finally:
        sys.setswitchinterval(interval)
        worker.join()


def test_volk_generic_is_honoured():
    script = "from gnuradio import tfci; print(tfci.decoder(tfci.code()).kernel, tfci.kernels())"
    out = subprocess.check_output(
        [sys.executable, "-c", script], env={**os.environ, "VOLK_GENERIC": "1"}
    )
    assert out == b"generic ['generic', 'volk']\n"


@pytest.mark.parametrize(
    "thing",
    [
        tfci.decoder(CODE, [3, 9], 0.2, True, "generic"),
        tfci.decoder(tfci.code("fdd:3:12")),
        tfci.downlink_channel("dpch", 128, 5, 21),
        tfci.tdd_channel(3, 8, 2, 2, 4, 1),
        tfci.code_pair(8, 30, True),
        tfci.split_field(3, "dsch", True, 60),
    ],
    ids=lambda thing: type(thing).__name__,
)
def test_plain_objects_pickle_and_copy(thing):
    pickled = [pickle.loads(pickle.dumps(thing, protocol)) for protocol in (0, 5)]
    for twin in (copy.copy(thing), copy.deepcopy(thing), *pickled):
        assert twin is not thing and repr(twin) == repr(thing)


def test_a_copy_of_a_decoder_has_its_own_settings():
    decoder = tfci.decoder(CODE)
    copy.copy(decoder).set_allowed([1])
    assert_array_equal(decoder.decode(SOFT).value, VALUES)


@pytest.mark.parametrize("kind", [float, np.float32, np.int64])
def test_a_whole_number_may_have_any_type(kind):
    block = tfci.hard_split_encoder_sb(kind(3))
    block.set_dch_bits(kind(6))
    for wrong in (6.5, np.float32(6.5), np.nan, 10.0):
        with pytest.raises(ValueError):
            block.set_dch_bits(wrong)
    assert block.dch_bits() == 6
