# SPDX-License-Identifier: GPL-3.0-or-later
"""The hard split, 8PSK and frame mapping blocks."""

import numpy as np
import pmt
import pytest
from gnuradio import digital, tfci
from numpy.testing import assert_allclose, assert_array_equal
from support import Stream, bpsk, run

# The field at each of b_0..b_31, for DCH bits 1 to 9 (US 7,388,856).
FIELDS = """22222221222222212222222122222221 22221222122221222122221222122221
22122122212212212212212221221221 21221212212122121221212212122121 12121212121212121212121212121212
12112121121211212112121121211212 11211211121121121121121112112112 11112111211112111211112111211112
11111112111111121111111211111112""".split()
POINTS = {
    "8psk": np.exp(1j * np.pi / 8 * np.array([11, 9, 5, 7, 13, 15, 3, 1])),
    "qpsk": np.array([1j, 1, -1, -1j]),
}


@pytest.mark.parametrize("draft", [False, True])
@pytest.mark.parametrize("k", range(1, 10))
def test_hard_split_stages_equal_the_fused_codes(k, draft):
    codes = [tfci.code("split-draft" if draft else "split", bits) for bits in (k, 10 - k)]
    values = [np.arange(1024) % 2**k, np.arange(1024) >> k]
    fields = np.array(list(FIELDS[k - 1][: 30 if draft else 32]))
    expected = np.zeros((1024, len(fields)), np.uint8)
    for name, code, sent in zip("12", codes, values):
        expected[:, fields == name] = code.encode(sent)

    mothers = [code.mother().encode(sent) for code, sent in zip(codes, values)]
    assert_array_equal(
        run(tfci.hard_split_puncturer_bb(k, draft), *mothers, chunk=999).data, expected.ravel()
    )
    assert_array_equal(run(tfci.hard_split_encoder_sb(k, draft), *values).data, expected.ravel())

    soft = run(tfci.hard_split_depuncturer_ff(k, draft), bpsk(expected), outputs=2)
    ready = run(tfci.hard_split_decoder_fs(k, draft), bpsk(expected), outputs=6)
    for field, (code, sent) in enumerate(zip(codes, values)):
        assert np.count_nonzero(soft[field].data) == 1024 * code.n
        assert_array_equal(tfci.decoder(code.mother()).decode(soft[field].data).value, sent)
        assert_array_equal(ready[field].data, sent)
        assert (ready[2 + field].data == 1).all() and ready[4 + field].data.all()


def test_a_new_ratio_is_announced_and_followed():
    encoder = tfci.hard_split_encoder_sb(5)
    encoder.set_dch_bits(8)
    with pytest.raises(ValueError, match="dch_bits is 10.*1 to 9"):
        encoder.set_dch_bits(10)
    old, new = run(tfci.hard_split_encoder_sb(5), [31], [30]), run(encoder, [255, 200], [3, 1])
    assert new.tags == [(0, "tfci_split", 8)]
    both = Stream(
        bpsk(np.append(old.data, new.data)), [(32, "tfci_split", 8), (64, "tfci_split", 0)]
    )
    dch, dsch = run(tfci.hard_split_decoder_fs(5), both, outputs=2)
    assert (dch.data.tolist(), dsch.data.tolist()) == ([31, 255, 200], [30, 3, 1])
    assert dch.offsets("tfci_error") == [2]


@pytest.mark.parametrize("port", [0, 1])
@pytest.mark.parametrize("chunk", [1, 10**7])
def test_all_four_split_blocks_obey_a_tag(port, chunk):
    ratios, values = [5, 8, 2], [[31, 200, 3], [30, 3, 255]]
    codes = [[tfci.code("split", k) for k in bits] for bits in (ratios, [5, 2, 8])]
    expected = np.zeros((3, 32), np.uint8)
    for word, k in enumerate(ratios):
        for field, name in enumerate("12"):
            bits = codes[field][word].encode(values[field][word])[0]
            expected[word, np.array(list(FIELDS[k - 1])) == name] = bits
    mothers = [[c.mother().encode(v) for c, v in zip(*pair)] for pair in zip(codes, values)]

    for block, inputs, size in [
        (tfci.hard_split_encoder_sb(5), values, 1),
        (tfci.hard_split_puncturer_bb(5), mothers, 32),
    ]:
        streams = [Stream(items) for items in inputs]
        streams[port].tags = [(size, "tfci_split", 8), (2 * size, "tfci_split", 2)]
        out = run(block, *streams, chunk=chunk)
        assert_array_equal(out.data, expected.ravel())
        assert out.tags == [(32, "tfci_split", 8), (64, "tfci_split", 2)]

    soft = Stream(bpsk(out.data), out.tags)
    decoded = run(tfci.hard_split_decoder_fs(5), soft, outputs=2, chunk=chunk)
    fields = run(tfci.hard_split_depuncturer_ff(5), soft, outputs=2, chunk=chunk)
    for field in (0, 1):
        assert decoded[field].data.tolist() == values[field]
        for word, code, mother in zip(
            fields[field].data.reshape(3, 32), codes[field], mothers[field]
        ):
            assert np.flatnonzero(word).tolist() == code.positions
            assert_array_equal(word[code.positions], bpsk(mother[0][code.positions]))


def test_the_split_decoder_can_be_inverted():
    decoder = tfci.hard_split_decoder_fs(7)
    decoder.set_invert(True)
    sent = run(tfci.hard_split_encoder_sb(7), [100], [5]).data
    assert [out.data[0] for out in run(decoder, -bpsk(sent), outputs=2)] == [100, 5]


@pytest.mark.parametrize(
    "make, text",
    [
        (lambda: tfci.frame_demapper_ff(120), "fdd:10:120"),
        (lambda: tfci.psk8_combiner_ff(10, "repeat"), "tdd-8psk-repeat:10"),
        (lambda: tfci.psk8_combiner_ff(2), "tdd-8psk:2"),
    ],
)
@pytest.mark.parametrize(
    "copies", [[np.nan], [np.inf, -np.inf], [np.inf], [np.nan, -np.inf], [3e38, 3e38]], ids=str
)
def test_a_combiner_gives_what_the_fused_decoder_gives(make, text, copies):
    code, random = tfci.code(text), np.random.default_rng(1)
    soft = bpsk(code.encode(random.integers(0, 2**code.k, 300)))
    soft += random.normal(0, 1.5, soft.shape)
    positions = np.array(code.positions)
    repeated = np.flatnonzero(np.bincount(positions) > 1)
    for word in soft:
        word[np.flatnonzero(positions == random.choice(repeated))[: len(copies)]] = copies
    if copies[0] == 3e38:  # The other bits must not vanish beside these.
        soft = (soft * np.where(soft > 1e38, 1, 1e37)).astype("f4")
    combined = run(make(), soft).data
    assert not np.isnan(combined).any()
    assert_array_equal(
        tfci.decoder(code.mother()).decode(combined).value, tfci.decoder(code).decode(soft).value
    )


@pytest.mark.parametrize("chunk", [7, 10**7])
def test_a_length_tag_counts_compressed_and_normal_frames(chunk):
    gaps = [(32, "tfci_gap", (4, 3)), (4 * 32, "tfci_gap", (13, 5))]
    packets = [(0, "packet_len", 3 * 32), (3 * 32, "packet_len", 3 * 32)]
    out = run(tfci.frame_mapper_bb(), Stream(np.ones(7 * 32), gaps + packets), chunk=chunk)
    assert out.values("packet_len") == [30 + 48 + 30, 30 + 52 + 48] and len(out.data) == 238 + 30
    back = run(tfci.frame_demapper_ff(), Stream(bpsk(out.data), out.tags), chunk=chunk)
    assert sorted(back.tags) == sorted(gaps + packets)


def test_a_packet_that_the_input_cuts_off_still_comes_out():
    out = run(tfci.frame_mapper_bb(), Stream(np.ones(70), [(0, "packet_len", 320)]))
    assert len(out.data) == 60 and out.values("packet_len") == [60]
    assert out.offsets("tfci_error") == [0]


@pytest.mark.parametrize("chunk", [5, 10**7])
def test_two_inputs_stay_paired_when_one_loses_bits(chunk):
    mother = tfci.code("split", 5).mother()
    whole = mother.encode([1, 2, 3]).ravel()
    cut = Stream(np.delete(whole, range(60, 64)), [(at, "tfci_start", 1) for at in (0, 32, 60)])
    tags = [(at, "tfci_start", 1) for at in (0, 32, 64)] + [(95, "punctured", 1)]
    out = run(tfci.hard_split_puncturer_bb(5), cut, Stream(whole, tags), chunk=chunk)
    dch, dsch = run(tfci.hard_split_decoder_fs(5), bpsk(out.data), outputs=2)
    assert dch.data.tolist() == dsch.data.tolist() == [1, 2, 3]
    assert out.offsets("tfci_start") == [0, 32, 64]
    assert (out.offsets("tfci_error"), out.offsets("punctured")) == ([32], [64])


@pytest.mark.parametrize("mode, name", [("puncture", "tdd-8psk"), ("repeat", "tdd-8psk-repeat")])
@pytest.mark.parametrize("bits", range(1, 11))
def test_8psk_stages_equal_the_fused_code(bits, mode, name):
    code, values = tfci.code(name, bits), np.arange(2**bits)
    sent = run(tfci.psk8_repeater_puncturer_bb(bits, mode), code.mother().encode(values)).data
    assert_array_equal(sent, code.encode(values).ravel())
    soft = run(tfci.psk8_demapper_cf(), run(tfci.psk8_mapper_bc(), sent))
    combined = run(tfci.psk8_combiner_ff(bits, mode), soft).data
    assert_array_equal(tfci.decoder(code.mother()).decode(combined).value, values)


@pytest.mark.parametrize("name", POINTS)
def test_symbols_are_those_of_ts_25_223(name):
    size = len(POINTS[name])
    labels = np.unpackbits(np.arange(size, dtype=np.uint8)[:, None], axis=1)[:, -(size // 4 + 1) :]
    assert_allclose(run(tfci.psk8_mapper_bc(name), labels).data, POINTS[name], atol=1e-6)
    slicer = digital.constellation_decoder_cb(tfci.tdd_constellation(name))
    assert run(slicer, POINTS[name]).data.tolist() == list(range(size))


@pytest.mark.parametrize("amplitude", [1e-4, 0.1, 1, 3, 110, 1e6, 1e15])
@pytest.mark.parametrize("name", POINTS)
def test_the_demapper_gives_true_likelihood_ratios(name, amplitude):
    random, points = np.random.default_rng(1), POINTS[name]
    received, gain = random.normal(size=(2, 700, 2)).astype("f4").view("c8")[..., 0]
    received *= np.float32(amplitude)
    metric = 2 * (received[:, None] * np.conj(gain[:, None] * points)).real / 0.7
    ones = [(np.arange(len(points)) >> shift) & 1 == 1 for shift in range(len(points) // 4, -1, -1)]
    total = np.logaddexp.reduce
    exact = np.stack([total(metric[:, one], 1) - total(metric[:, ~one], 1) for one in ones], 1)
    got = run(tfci.psk8_demapper_cf(0.7, name), received, gain).data.reshape(exact.shape)
    assert (np.abs(got - exact) <= 1e-3 * np.abs(exact).max(axis=0)).all()
    assert_allclose(got, exact, rtol=1e-3, atol=max(1e-4, 1e-5 * amplitude))


def test_a_nan_symbol_erases_only_its_own_bits():
    soft = run(tfci.psk8_demapper_cf(), [POINTS["8psk"][7], np.nan, np.inf]).data
    assert (soft[:3] > 0).all() and not soft[3:6].any() and np.isfinite(soft).all()


def test_the_standards_compressed_frames():
    assert tfci.frame_map(30, "uplink", 4, 3) == [*range(32), 15, 14, 13, 12]
    assert tfci.frame_map(30, "downlink", 4, 3) == [*range(16), *[-1] * 16, *range(16, 32)]
    assert tfci.frame_map(30, "uplink", 2, 5) == list(range(30))
    assert tfci.frame_map(30, "uplink", 0, 6) == [*range(32), 3, 2, 1, 0]
    assert tfci.frame_map(120, "downlink", 10, 5) == [*range(32)] * 4 + [-1] * 32
    assert tfci.frame_map(120) == [i % 32 for i in range(120)]


@pytest.mark.parametrize("length, link", [(30, "uplink"), (30, "downlink"), (120, "downlink")])
@pytest.mark.parametrize("chunk", [9, 10**7])
def test_frames_follow_their_gap_tags(length, link, chunk):
    tagged = {1: (4, 3), 2: [0, 7], 4: (8, 14), 7: np.array([13, 5], np.int32)}
    gaps = {1: (4, 3), 2: (0, 7), 4: (8, 7), 5: (0, 7), 7: (13, 2), 8: (0, 3)}
    words = tfci.code().encode(np.arange(10) * 100)
    maps = [np.array(tfci.frame_map(length, link, *gaps.get(i, ()))) for i in range(10)]
    tags = [(32 * i, "tfci_gap", gap) for i, gap in tagged.items()]
    out = run(tfci.frame_mapper_bb(length, link), Stream(words, tags), chunk=chunk)
    assert_array_equal(out.data, np.concatenate([np.append(w, 2)[m] for w, m in zip(words, maps)]))

    noisy_dtx = np.where(out.data == 2, 9, bpsk(out.data))
    back = run(tfci.frame_demapper_ff(length, link), Stream(noisy_dtx, out.tags), chunk=chunk)
    repeats = [np.bincount(m[m >= 0], minlength=32) for m in maps]
    assert_array_equal(back.data, (bpsk(words) * repeats).ravel())
    assert back.offsets("tfci_gap") == [32 * i for i in tagged]


@pytest.mark.parametrize(
    "gap", ["x", 3, (1, 2, 3), (4, 8), (14, 9), (15, 3), (-1, 3), (1.5, 3), pmt.PMT_NIL]
)
def test_a_malformed_gap_leaves_a_normal_frame(gap):
    out = run(tfci.frame_mapper_bb(30), Stream(np.ones(96), [(32, "tfci_gap", gap)]))
    assert len(out.data) == 90 and out.offsets("tfci_error") == [30]


def test_a_packed_byte_is_tagged(capfd):
    out = run(tfci.frame_mapper_bb(30), [1] * 40 + [200] * 30 + [0] * 58)
    assert len(out.data) == 120 and out.offsets("tfci_error") == [30, 60]
    assert "".join(capfd.readouterr()).count("unpacked") == 1


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: tfci.hard_split_puncturer_bb(0), "dch_bits is 0.*1 to 9"),
        (lambda: tfci.psk8_combiner_ff(11), "bits.* is 11.*1 to 10"),
        (lambda: tfci.psk8_combiner_ff(5, "both"), "mode is 'both'.*puncture, repeat"),
        (lambda: tfci.psk8_demapper_cf(0), "noise_power is 0"),
        (lambda: tfci.frame_mapper_bb(32), "length is 32.*30 or 120"),
        (lambda: tfci.frame_mapper_bb(120, "uplink"), "30 on the uplink"),
        (lambda: tfci.first_interleaver_bb([1, 2, 3]), "segments is 3.*1, 2, 4 or 8"),
        (lambda: tfci.first_interleaver_ff([2**22, 1]), "4194305.*4194304"),
        (lambda: tfci.first_deinterleaver_cc([0, 0]), "sum of segments is 0"),
    ],
)
def test_wrong_parameters_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
