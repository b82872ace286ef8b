# SPDX-License-Identifier: GPL-3.0-or-later
"""Transport channels on arrays: check values, outside data, and random formats."""

import hashlib
import json
import pickle
import random

import numpy as np
import pytest
from gnuradio import tfci
from numpy.testing import assert_array_equal
from support import bpsk, data_file, quick_or_long

UPLINK = tfci.transport_link("uplink")
SPEECH = tfci.transport_formats("rmc-12.2")


def pn9(count):
    bits = [1] * 9
    while len(bits) < count:
        bits.append(bits[-9] ^ bits[-5])
    return np.array(bits[:count], np.uint8)


def digest(*frames):
    return hashlib.sha256(np.concatenate(frames).astype("u1").tobytes()).hexdigest()[:16]


def channel(
    name="A", tti_ms=10, coding="conv-1/2", crc_bits=16, formats=((0, 80), (1, 80)), **more
):
    own = {"name": name, "tti_ms": tti_ms, "coding": coding, "crc_bits": crc_bits}
    return {**own, "rate_matching": 200, "formats": formats, **more}


def formats_of(*channels, **more):
    return tfci.transport_formats(json.dumps({"channels": channels, **more}))


def full_frames(formats, link, frames=4, **gaps):
    """Each channel's blocks take consecutive bits of its own PN9."""
    sender = tfci.transport_sender(formats, link, **gaps)
    for own in formats.channels:
        blocks = frames * 10 // own.tti_ms
        for block in pn9(blocks * own.formats[-1][1]).reshape(blocks, -1):
            sender.add(own.name, block)
    return [sender.next() for _ in range(frames)]


def word_of(value, link, gap=()):
    length = 120 if link.link == "downlink" and link.sf < 128 else 30
    sources = np.array(tfci.frame_map(length, link.link, *gap))
    return np.where(sources < 0, 0, bpsk(tfci.code().encode([value])[0])[sources])


@pytest.mark.parametrize(
    "name, uplink, downlink",
    [
        ("rmc-12.2", "f04287b9c6d1e281", "8b63dc777dd990ee"),
        ("rmc-64", "c3e4399604874aaf", "c61c65e6f168678a"),
        ("rmc-144", "0c546be453b62280", "8c78aa6b631ad08b"),
        ("rmc-384", "b3fc983a2a9cfbd4", "cdd2ef65f3777e36"),
    ],
)
def test_the_reference_channels_give_the_check_values(name, uplink, downlink):
    for link, expected in ((UPLINK, uplink), (tfci.transport_link(), downlink)):
        frames = full_frames(tfci.transport_formats(name), link)
        assert [frame.tfci for frame in frames] == [3] * 4
        assert digest(*(frame.bits for frame in frames)) == expected


def test_the_broadcast_and_the_turbo_code_give_the_check_values():
    frames = full_frames(tfci.transport_formats("bch"), tfci.transport_link(), 2)
    assert "".join(map(str, frames[0].bits[:24])) == "111010111110010100010001"
    assert digest(frames[0].bits, frames[1].bits) == "2d579ab7b2e53543"
    # 132 coded bits are repeated to 150. Without the repeats they are the code's own.
    turbo = formats_of(channel(coding="turbo", crc_bits=0, formats=[[1, 40]]))
    coded = deinterleaved(full_frames(turbo, UPLINK, 1)[0].bits)
    repeats = [i for i in range(132) if (36 * (i + 1) - 1) // 264 > (36 * i - 1) // 264]
    assert digest(np.delete(coded, repeats + np.arange(18))) == "863a4d0afb3a61e1"


def test_a_compressed_frame_gives_the_check_value():
    sender = tfci.transport_sender(SPEECH, gap=(4, 3), gap_every=8, tti_offset=3)
    for _ in range(7):  # The second gap then lies in frame 1 of a TTI.
        sender.next()
    for name, blocks, size in (("DTCH", 2, 244), ("DCCH", 1, 100)):
        for block in pn9(blocks * size).reshape(blocks, -1):
            sender.add(name, block)
    frames = [sender.next().bits for _ in range(4)]
    assert [len(bits) for bits in frames] == [420, 312, 420, 420]
    assert digest(*frames) == "1b28af204a7270a4"


COLUMNS = [0, 20, 10, 5, 15, 25, 3, 13, 23, 8, 18, 28, 1, 11, 21]
COLUMNS += [6, 16, 26, 4, 14, 24, 19, 9, 29, 12, 2, 7, 22, 27, 17]


def second_order(size):
    return np.concatenate([np.arange(column, size, 30) for column in COLUMNS])


def deinterleaved(bits):
    return np.asarray(bits)[np.argsort(second_order(len(bits)))]


def test_every_block_of_a_live_cells_broadcast_passes():
    frames = np.unpackbits(np.fromfile(data_file("bch_offair.bin"), "u1")).reshape(-1, 270)
    receiver = tfci.transport_receiver(tfci.transport_formats("bch"))
    blocks = [block for n, bits in enumerate(frames) for block in receiver.push(n, [], bpsk(bits))]
    blocks += receiver.finish()
    assert [block.frame for block in blocks] == list(range(1, 3599, 2))
    assert all(block.crc for block in blocks)
    numbers = [2 * int("".join(map(str, block.bits[:11])), 2) for block in blocks]
    assert numbers == [(2777 + block.frame) % 4096 for block in blocks]


def random_link(draw):
    """Formats, a link that they fit, and a gap."""
    channels = []
    for name in "ABC"[: draw.randint(1, 3)]:
        sizes = [draw.choice([1, 17, 81, 244, 505, 700]) for _ in range(2)]
        formats = [[0, sizes[0]], [1, sizes[0]], [draw.randint(2, 3), sizes[1]]]
        coding = draw.choice(["conv-1/2", "conv-1/3", "turbo"])
        own = name, draw.choice([10, 20, 40, 80]), coding, draw.choice([12, 16, 24]), formats
        channels.append(channel(*own, rate_matching=draw.randint(150, 256)))
    kind = draw.choice(["uplink", "fixed", "flexible", "compressed"])
    positions = "flexible" if kind == "flexible" else "fixed"
    ctfcs = draw.sample(range(3 ** len(channels)), 3 ** len(channels))
    gaps = {}
    if kind == "compressed":
        gaps = {"gap": draw.choice([(4, 3), (13, 5), (0, 7)]), "gap_every": draw.randint(2, 9)}
    for sf in (256, 128, 64, 32, 16, 8, 4):
        formats = formats_of(
            *channels, positions=positions, ctfcs=ctfcs, least_sf=sf, puncturing_limit=0.85
        )
        prune = draw.choice(["top", "bottom", "spread", "none"])
        link = (
            UPLINK if kind == "uplink" else tfci.transport_link("downlink", "dpch", sf, -1, prune)
        )
        try:
            tfci.transport_sender(formats, link, **gaps)
            return formats, formats.complete(link), gaps
        except ValueError as error:
            assert "does not fit" in str(error)
    return random_link(draw)


# In these stories, small blocks also pass under a wrong start of their TTI, or a wrong gap.
TWO_READINGS = [551, 2650, 3528, 3959, 7329, 15006, 20978]


@pytest.mark.parametrize("seed", sorted({*range(quick_or_long(150, 5000)), *TWO_READINGS}))
def test_blocks_whose_frames_arrive_are_right_and_no_wrong_block_passes(seed):
    draw, noise = random.Random(seed), np.random.default_rng(seed)
    formats, link, gaps = random_link(draw)
    sender, receiver = tfci.transport_sender(formats, link, **gaps), tfci.transport_receiver(
        formats, link
    )
    first, numbered_from = draw.randrange(8), draw.choice([0, 0, 12345])
    lost = {draw.randrange(first + 1, 48) for _ in range(draw.randrange(4))}
    sent, blocks, rest_of_gap = {}, [], ()
    for number in range(48):
        for own in formats.channels:
            if number % (own.tti_ms // 10) == 0:
                count, size = draw.choice(own.formats)
                for index in range(count):
                    sent[own.name, number, index] = bits = noise.integers(0, 2, size)
                    sender.add(own.name, bits)
        frame, gap = sender.next(), rest_of_gap
        assert sender.waiting() == 0
        rest_of_gap = ()
        if frame.gap:
            gap = frame.gap[0], min(frame.gap[1], 15 - frame.gap[0])
            rest_of_gap = (0, frame.gap[1] - gap[1]) if gap != frame.gap else ()
        if number >= first and number not in lost:
            soft = [
                x + 0.12 * noise.normal(size=len(x))
                for x in (word_of(frame.tfci, link, gap), bpsk(frame.bits))
            ]
            blocks += receiver.push(number - first + numbered_from, *soft, gap)
    found = {
        (b.channel, b.frame + first - numbered_from, b.block): b for b in blocks + receiver.finish()
    }
    for key, block in found.items():
        assert not block.crc or np.array_equal(block.bits, sent.get(key)), key
    frames_of = {own.name: own.tti_ms // 10 for own in formats.channels}
    for key in sent:
        if key[1] >= first and not lost & set(range(key[1], key[1] + frames_of[key[0]])):
            assert key in found and found[key].crc and found[key].lost_frames == 0, key


def test_an_uplink_tti_needs_its_frames_at_sf_4_beside_one_at_sf_256():
    formats = formats_of(
        channel("A", 10, "conv-1/3", 12, [[0, 700], [3, 700]]),
        channel("B", 40, "conv-1/2", 12, [[1, 17]]),
    )
    sender = tfci.transport_sender(formats, UPLINK)
    sender.add("B", pn9(17))
    frames = [sender.next()]
    for block in pn9(9 * 700).reshape(9, -1):
        sender.add("A", block)
    frames += [sender.next() for _ in range(3)]
    (block,) = (block for block in through(formats, UPLINK, frames) if block.channel == "B")
    assert block.crc and np.array_equal(block.bits, pn9(17))


def through(
    formats, link, frames, change=lambda number, word, data: (word, data), gap_of=lambda n: ()
):
    link, receiver, blocks = formats.complete(link), tfci.transport_receiver(formats, link), []
    for number, frame in enumerate(frames):
        if soft := change(number, word_of(frame.tfci, link, gap_of(number)), bpsk(frame.bits)):
            blocks += receiver.push(number, *soft, gap_of(number))
    return blocks + receiver.finish()


@pytest.mark.parametrize("name", ["rmc-12.2", "rmc-64"])
@pytest.mark.parametrize("erased", [0, np.nan])
def test_erased_data_never_pass_though_a_block_of_zeros_does(name, erased):
    formats = tfci.transport_formats(name)
    sender = tfci.transport_sender(formats)
    sender.add("DTCH", [0] * formats.channels[0].formats[1][1])
    frames, link = [sender.next() for _ in range(4)], tfci.transport_link()
    assert [(b.crc, b.bits.any()) for b in through(formats, link, frames)] == [(True, False)]
    for kept in (0, 20):
        blocks = through(
            formats,
            link,
            frames,
            lambda _, word, data: (word, np.where(np.arange(len(data)) < kept, data, erased)),
        )
        assert [block.crc for block in blocks] == [False]


def test_a_channel_without_a_crc_gives_nothing_if_a_lost_frame_leaves_it_open():
    formats, link = formats_of(
        channel(tti_ms=20, crc_bits=0, formats=[[1, 200]])
    ), tfci.transport_link(sf=256)
    frames = full_frames(formats, link, 12)
    blocks = through(formats, link, frames, lambda number, *soft: None if number == 7 else soft)
    assert all(np.array_equal(b.bits, pn9(1200).reshape(6, -1)[b.frame // 2]) for b in blocks)
    assert len(blocks) >= 5


def test_noise_gives_hardly_any_block_and_none_passes():
    receiver, noise = tfci.transport_receiver(SPEECH), np.random.default_rng(1)
    blocks = [
        b
        for n in range(3000)
        for b in receiver.push(n, noise.normal(size=30), noise.normal(size=420))
    ]
    assert len(blocks) < 15 and not any(block.crc for block in blocks)


@pytest.mark.parametrize("lost", [4, 5])
def test_a_lost_frame_is_erased_even_if_it_was_compressed(lost):
    frames = full_frames(SPEECH, tfci.transport_link(), 8, gap=(4, 3), gap_every=4)
    blocks = through(
        SPEECH,
        tfci.transport_link(),
        frames,
        lambda number, *soft: None if number == lost else soft,
        lambda number: () if number % 4 else (4, 3),
    )
    assert [(b.crc, b.lost_frames) for b in blocks if b.channel == "DCCH"] == [(True, 0), (True, 1)]


def test_a_wrong_tfci_is_overruled_by_the_others_of_its_tti():
    wrong = word_of(1, SPEECH.complete())
    frames = full_frames(SPEECH, tfci.transport_link(), 8)
    blocks = through(
        SPEECH,
        tfci.transport_link(),
        frames,
        lambda n, word, data: (wrong if n == 4 else word, data),
    )
    assert [(block.tfci, block.crc) for block in blocks] == [(3, True)] * 6


@pytest.mark.parametrize("first", range(4))
def test_ttis_are_found_without_a_crc_and_without_a_changing_tfci(first):
    formats = formats_of(channel(tti_ms=40, crc_bits=0, formats=[[1, 100]]))
    link = tfci.transport_link(sf=256)
    blocks = through(formats, link, full_frames(formats, link, 16)[first:])
    assert_array_equal([b.bits for b in blocks], pn9(400).reshape(4, -1)[first > 0 :])
    assert {block.crc for block in blocks} == {None}


def test_ttis_are_found_again_when_the_sender_starts_anew():
    frames = full_frames(SPEECH, UPLINK, 40)
    blocks = through(SPEECH, UPLINK, frames[:21] + frames)
    assert [b.frame for b in blocks if b.channel == "DCCH" and b.crc][-7:] == list(range(33, 61, 4))


def test_a_block_with_a_wrong_crc_stands_in_for_a_missing_one():
    formats, link = formats_of(channel(formats=[[0, 80], [2, 80]])), tfci.transport_link()
    sender = tfci.transport_sender(formats)
    sender.add("A", pn9(80))
    assert [block.crc for block in through(formats, link, [sender.next()])] == [True, False]
    sender = tfci.transport_sender(formats_of(channel(crc_bits=0, formats=[[0, 80], [2, 80]])))
    sender.add("A", pn9(80))
    assert (sender.next().tfci, sender.waiting(), sender.has_more()) == (0, 1, False)


def test_the_formats_say_what_each_tfci_means():
    assert repr(pickle.loads(pickle.dumps(SPEECH))).splitlines() == [
        "TFCI  DTCH                     DCCH",
        "      20 ms, conv-1/3, CRC 16  40 ms, conv-1/3, CRC 12",
        "0     -                        -",
        "1     1 x 244 bits             -",
        "2     -                        1 x 100 bits",
        "3     1 x 244 bits             1 x 100 bits",
    ]
    assert formats_of(channel(), channel("B"), ctfcs=[2, 1]).combination(0) == [0, 1]


@pytest.mark.parametrize(
    "make, said",
    [
        (lambda: tfci.transport_formats("rmc"), "one of bch, rmc-12.2"),
        (lambda: tfci.transport_formats('{"channels": [}'), "not JSON: line 1"),
        (lambda: tfci.transport_formats("{" + "[" * 10**5), "lists and objects"),
        (lambda: formats_of(channel(tti_ms=30)), "tti_ms of A is '30'"),
        (lambda: formats_of(channel(crc=16)), "a key of A is 'crc'"),
        (lambda: formats_of(channel(formats=[[1, 80.5]])), "whole number"),
        (lambda: formats_of(channel(formats=[[500, 5000]])), "sum of bits in a format of A"),
        (lambda: formats_of(channel(), channel()), "two channels are named A"),
        (lambda: formats_of(channel(), ctfcs=[0, 2]), "ctfcs is 2, but it must be from 0 to 1"),
        (lambda: formats_of(channel(), ctfcs=[1, 1]), "has 1 twice"),
        (lambda: formats_of(*(channel(str(i)) for i in range(11))), "combinations is 2048"),
        (lambda: tfci.transport_sender(SPEECH, tfci.transport_link("tdd")), "'tdd'"),
        (lambda: tfci.transport_sender(SPEECH, UPLINK, (4, 3)), "downlink DPCH"),
        (
            lambda: tfci.transport_sender(SPEECH, tfci.transport_link(sf=512)),
            "DTCH does not fit: its 260 bits, coded to 804, get 48",
        ),
        (
            lambda: tfci.transport_sender(SPEECH, gap=(8, 14), gap_every=2).add("DTCH", [1]),
            "has 1 bits, but its formats have 244",
        ),
        (
            lambda: tfci.transport_sender(
                formats_of(channel(formats=[[1, 200]]), least_sf=128), UPLINK
            ),
            "A does not fit the uplink: TFCI 0 needs 448",
        ),
        (lambda: tfci.transport_sender(SPEECH).add("DCCH", [2] * 100), "a bit of DCCH is 2"),
        (
            lambda: tfci.transport_receiver(SPEECH).push(0, [1] * 30, [1] * 510),
            "is 510, but it must be 420",
        ),
    ],
    ids=range(18),
)
def test_bad_input_is_refused_with_its_cause(make, said):
    with pytest.raises(ValueError, match=said):
        make()


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("coding, count, size", [("conv-1/3", 4, 336), ("turbo", 2, 40)])
def test_stand_ins_do_not_hide_where_ttis_start(first, coding, count, size):
    formats = formats_of(channel("A", 20, coding, 16, [[0, size], [count, size]]))
    link, sent, frames = tfci.transport_link(sf=32), pn9(10 * size).reshape(10, -1), []
    sender = tfci.transport_sender(formats, link)
    for block in sent:
        sender.add("A", block)
        frames += [sender.next(), sender.next()]
    passed = [block for block in through(formats, link, frames[first:]) if block.crc]
    assert [block.frame + first for block in passed] == list(range(2 * first, 20, 2))
    assert np.array_equal([block.bits for block in passed], sent[first:])


@pytest.mark.parametrize("bit", [0, 1])
def test_blocks_that_fit_any_start_are_counted_as_guessed(bit):
    sender, receiver = tfci.transport_sender(SPEECH), tfci.transport_receiver(SPEECH)
    for _ in range(8):
        sender.add("DTCH", [bit] * 244)
    for number in range(16):
        frame = sender.next()
        word = word_of(frame.tfci, SPEECH.complete(tfci.transport_link()), ())
        receiver.push(number, word, bpsk(frame.bits))
    receiver.finish()
    assert receiver.guessed_blocks() == (0 if bit else 8)


def test_blocks_do_not_wait_for_a_start_that_cannot_change_them():
    formats = formats_of(
        channel("A", 10, "conv-1/2", 16, [[1, 40]]),
        channel("B", 40, "conv-1/2", 16, [[0, 40], [1, 40]]),
    )
    sender, receiver = tfci.transport_sender(formats), tfci.transport_receiver(formats)
    blocks = []
    for number in range(16):
        sender.add("A", pn9(40))
        frame = sender.next()
        word = word_of(frame.tfci, formats.complete(tfci.transport_link()), ())
        blocks += receiver.push(number, word, bpsk(frame.bits))
    assert [block.frame for block in blocks] == list(range(12))


def test_a_block_between_stand_ins_keeps_its_frame_though_half_a_tti_would_pass():
    formats, link = formats_of(channel("A", 20, "conv-1/3", 16, [[2, 40]])), tfci.transport_link()
    sender, frames = tfci.transport_sender(formats), []
    for number in range(24):
        for block in pn9(80).reshape(2, -1) if number in (10, 20) else ():
            sender.add("A", block)
        frames.append(sender.next())
    assert [block.frame for block in through(formats, link, frames) if block.crc] == [
        10,
        10,
        20,
        20,
    ]
