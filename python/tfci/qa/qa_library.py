# SPDX-License-Identifier: GPL-3.0-or-later
import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from gnuradio import tfci
from numpy.testing import assert_array_equal
from support import bpsk

CODE = tfci.code("fdd", 10, length=30)
VALUES = np.arange(1024)
SOFT = bpsk(CODE.encode(VALUES))


def test_encoding_is_the_generator_product():
    bits = (VALUES[:, None] >> np.arange(10)) & 1
    assert_array_equal(CODE.encode(VALUES), bits @ CODE.generator() % 2)
    assert CODE.encode([]).shape == (0, 30) and CODE.encode(5).dtype == np.uint8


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
        (lambda: tfci.decoder(CODE).correlations(SOFT), "must be 30"),
        (lambda: tfci.custom_code(["0121"]), "only 0 and 1"),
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
