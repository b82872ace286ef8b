# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel blocks, against theory and against the simulator."""

import numpy as np
import pytest
from gnuradio import blocks, gr, tfci
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import erfc, j0
from support import Stream, finish, quick_or_long, run

WORDS = quick_or_long(20_000, 500_000)


def error_rate(code, channel, decoder):
    graph, meter = gr.top_block(), tfci.error_rate_sf()
    values = blocks.vector_source_s(np.random.default_rng(1).integers(0, 1 << code.k, WORDS))
    graph.connect(values, tfci.encoder_sb(code), channel, decoder, (meter, 1))
    graph.connect(values, meter, blocks.null_sink(gr.sizeof_float))
    if isinstance(channel, tfci.channel_bc):
        graph.connect((channel, 1), (decoder, 1))
    finish(graph)
    assert meter.words() == WORDS
    return meter.errors() / WORDS


def assert_equal_within_chance(rate, point):
    variance = point.wer * (1 - point.wer) * (1 / WORDS + 1 / point.words)
    assert rate > 0.01 and abs(rate - point.wer) < 4 * variance**0.5


CHANNELS = [
    ({}, 1),
    ({"channel": "rayleigh", "speed_kmh": 120}, 4),
    ({"channel": "rayleigh", "timing": "tdd", "paths": 2, "eb_bits": 6}, 5),
]


@pytest.mark.parametrize("hard", [False, True])
@pytest.mark.parametrize("modulation", ["bpsk", "qpsk", "8psk"])
@pytest.mark.parametrize("settings, ebn0_db", CHANNELS, ids=range(3))
def test_soft_bits_give_the_simulators_rate(settings, ebn0_db, modulation, hard):
    code, settings = tfci.code("fdd:10:31"), {**settings, "modulation": modulation, "hard": hard}
    rate = error_rate(code, tfci.channel_bf(code, ebn0_db, **settings), tfci.ifht_decoder_fs(code))
    (point,) = tfci.simulate(code, ebn0_db, errors=WORDS, words=2 * WORDS, seed=7, **settings)
    assert_equal_within_chance(rate, point)


@pytest.mark.parametrize("modulation", ["qpsk", "8psk"])
@pytest.mark.parametrize("settings, ebn0_db", CHANNELS, ids=range(3))
def test_symbols_give_the_simulators_rate(settings, ebn0_db, modulation):
    code, settings = tfci.code("tdd-8psk"), {**settings, "modulation": modulation}
    decoder = tfci.psk8_decoder_cs(code, modulation=modulation)
    rate = error_rate(code, tfci.channel_bc(code, ebn0_db, **settings), decoder)
    (point,) = tfci.simulate(code, ebn0_db, errors=WORDS, words=2 * WORDS, symbols=True, **settings)
    assert_equal_within_chance(rate, point)


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
def test_the_soft_bits_are_true_ratios_with_the_error_rate_of_theory(channel, modulation):
    bits = np.random.default_rng(1).integers(0, 2, 32 * 20_000)
    block = tfci.channel_bf(tfci.code(), 3, modulation, channel=channel, speed_kmh=500)
    soft, snr = run(block, bits).data, 10**0.3 * 10 / 32
    theory = erfc(snr**0.5) / 2 if channel == "awgn" else (1 - (snr / (1 + snr)) ** 0.5) / 2
    assert np.mean((soft > 0) != bits) == pytest.approx(theory, rel=0.02)
    assert np.mean(1 / (1 + np.exp(np.abs(soft)))) == pytest.approx(theory, rel=0.02)


def test_the_noise_is_that_which_the_block_states():
    block = tfci.channel_bc(tfci.code("tdd-8psk"), 20, channel="rayleigh")
    block.set_ebn0_db(7)
    symbols, gains = run(block, np.zeros(48 * 5000), outputs=2)
    noise = symbols.data - gains.data * tfci.tdd_constellation().points()[0]
    assert block.noise_power() == pytest.approx(1.6 / 10**0.7)
    assert np.var(noise) == pytest.approx(block.noise_power(), rel=0.02)
    assert np.mean(np.abs(gains.data) ** 2) == pytest.approx(1, rel=0.05)


def test_a_seed_gives_one_result_however_the_input_is_cut():
    def soft(chunk=None, seed=1):
        block = tfci.channel_bf(tfci.code(), 3, "8psk", channel="rayleigh", seed=seed)
        return run(block, np.ones(3200), chunk=chunk).data

    assert_array_equal(soft(), soft(chunk=45))
    assert not np.isin(soft(seed=2), soft()).any()


def test_dtx_is_not_sent_and_a_tag_stays_on_its_bit():
    block = tfci.channel_bf(tfci.code("fdd:1:3"), 60)
    out = run(block, Stream([1, 2, 0, 0, 1, 2], [(4, "mine", 1)]))
    assert_allclose(out.data / out.data[0], [1, 0, -1, -1, 1, 0], atol=0.02)
    assert out.offsets("mine") == [4]


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: tfci.channel_bf(tfci.code(), np.nan), "ebn0_db is nan"),
        (lambda: tfci.channel_bf(tfci.code(), 3, "16qam"), "modulation is '16qam'"),
        (lambda: tfci.channel_bc(tfci.code(), 3), "length of code is 32"),
        (lambda: tfci.channel_bc(tfci.code(), 3, "bpsk"), "modulation is 'bpsk'"),
        (lambda: tfci.channel_bf(tfci.code(), 3).set_channel("rician"), "channel is 'rician'"),
        (lambda: tfci.fading_cc(1e6, delays=[0.5]), r"delays is \[0.5\]"),
        (lambda: tfci.fading_cc(1e6).set_speed_kmh(-1), "speed_kmh is -1"),
    ],
    ids=range(7),
)
def test_a_wrong_setting_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    "sent, settings, said",
    [
        ("fdd:6", {}, "the words have 6 information bits, but this block's code has 10"),
        ("fdd:6", {"eb_bits": 10}, ""),
        ("fdd:10:30", {}, "but input 0 of this block takes words of 32 items"),
        ("nr:10", {}, "encoder_sb gives words of 32 items in code nr:10"),
    ],
)
def test_a_channel_hides_no_wrong_code(sent, settings, said, capfd):
    graph, code = gr.top_block(), tfci.code()
    links = tfci.encoder_sb(tfci.code(sent)), tfci.channel_bf(code, 3, **settings)
    graph.connect(
        blocks.vector_source_s([1] * 16), *links, tfci.ifht_decoder_fs(code), blocks.null_sink(2)
    )
    finish(graph)
    printed = "".join(capfd.readouterr())
    assert said in printed and bool(said) == ("warn" in printed)


@pytest.mark.parametrize("bits", [5, 10])
@pytest.mark.parametrize("stage", ["mapper", "interleaver", "split"])
def test_a_channel_knows_the_information_bits_behind_a_stage(stage, bits, capfd):
    graph, values = gr.top_block(), blocks.vector_source_s([1] * 16)
    links, length = {
        "mapper": ([tfci.encoder_sb(tfci.code()), tfci.frame_mapper_bb()], 30),
        "interleaver": ([tfci.encoder_sb(tfci.code()), tfci.first_interleaver_bb([20, 12])], 32),
        "split": ([tfci.hard_split_encoder_sb(5)], 32),
    }[stage]
    channel = tfci.channel_bf(tfci.code("fdd", bits, length), 3)
    graph.connect(values, *links, channel, blocks.null_sink(4))
    if stage == "split":
        graph.connect(values, (links[0], 1))
    finish(graph)
    assert ("the words have 10 information bits" in "".join(capfd.readouterr())) == (bits == 5)


def test_fading_paths_have_their_delays_a_power_of_one_and_the_jakes_correlation():
    rate, speed_kmh, pulses = 30e3, 400, np.tile([1, 0, 0, 0], 100_000)
    paths = run(tfci.fading_cc(rate, speed_kmh, [0, 3]), Stream(pulses, [(8, "mine", 1)]))
    gains = paths.data[: len(pulses)].reshape(-1, 4)
    assert_allclose(np.mean(np.abs(gains) ** 2, axis=0), [0.5, 0, 0, 0.5], atol=0.03)
    assert abs(np.mean(gains[:, 0] * gains[:, 3].conj())) < 0.05 and paths.offsets("mine") == [8]
    turn = 2 * np.pi * speed_kmh / 3.6 * 2e9 / 3e8 * 8 / rate
    assert 2 * np.mean(gains[2:, 0] * gains[:-2, 0].conj()).real == pytest.approx(
        j0(turn), abs=0.06
    )
