# SPDX-License-Identifier: GPL-3.0-or-later
"""An unknown cell: its channels, its broadcast, and the formats that it announces."""

import csv
import hashlib
import io
import json
import shutil
import subprocess

import numpy as np
import pmt
import pytest
from cell_maker import Channel, cell_signal, random_channels
from gnuradio import blocks, gr, tfci
from gnuradio.tfci.broadcasts import blocks as broadcast_blocks, segments, sib5
from matplotlib.figure import Figure
from program import gr_tfci, refusal
from signals import RATE, noisy, send, some_values, write_sigmf
from support import data_file, quick_or_long, run

needs_tshark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")
PILOT = Channel(256, 0, 0, 0, "p-cpich", False)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def real():
    return data_file("umts_downlink_offair.sigmf-meta")


def synthetic():
    return data_file("umts_cell_synth.sigmf-meta")


def by_code(channels):
    columns = [channels[name].tolist() for name in ("offset", "power_db", "kind", "has_tfci")]
    return dict(zip(zip(channels.sf.tolist(), channels.ovsf.tolist()), zip(*columns)))


def test_the_live_cells_channels_are_those_that_an_independent_receiver_found(tmp_path):
    out, _ = gr_tfci("channels", real(), "--plot", tmp_path / "a.png")
    assert out.startswith("cell,sf,ovsf,offset,power_db,kind,has_tfci\n30,256,0,0,0.0,p-cpich,0\n")
    rows = rows_of(out)
    own = {
        (row["kind"], *(int(row[key]) for key in ("sf", "ovsf", "offset"))): row
        for row in rows
        if row["cell"] == "30"
    }
    offsets = {5: 66, 6: 134, 7: 4, 8: 32, 9: 118, 10: 38, 11: 40, 13: 89}
    common = {
        ("p-cpich", 256, 0, 0),
        ("p-ccpch", 256, 1, 0),
        ("pich", 256, 3, 0),
        ("s-ccpch", 64, 1, 30),
    }
    assert set(own) == common | {("dpch", 128, *pair) for pair in offsets.items()}
    # The independent figure is a mean over all ten symbols, of which nine are sent.
    assert float(own["p-ccpch", 256, 1, 0]["power_db"]) == pytest.approx(-5.4 + 0.46, abs=0.3)
    assert float(own["pich", 256, 3, 0]["power_db"]) == pytest.approx(-8.2, abs=0.3)
    with_tfci = [(row["cell"], row["sf"], row["ovsf"]) for row in rows if row["has_tfci"] == "1"]
    assert with_tfci == [(cell, "64", "1") for cell in dict.fromkeys(row["cell"] for row in rows)]
    assert len(with_tfci) == 10 and (tmp_path / "a.png").stat().st_size > 20_000


# In seed 369, a weak pilot at SF 512 matches in part on its sibling's code.
@pytest.mark.parametrize("seed", quick_or_long([*range(6), 369], range(400)))
def test_a_random_cells_channels_are_listed_and_none_is_invented(seed):
    random = np.random.default_rng(seed)
    pilot_snr_db = random.uniform(14, 24)
    sent = random_channels(random, pilot_snr_db, random.choice([6, -6]))
    frames, echo = int(random.choice([10, 30])), random.choice([0, 0, 0.1])
    x = cell_signal(sent, seed, frames, pilot_snr_db, random, echo, random.uniform(-5e3, 5e3))
    found = by_code(tfci.channels(x, RATE, scrambling_code=seed))
    assert set(found) <= {one[:2] for one in sent}
    # An echo adds all channels' power to the noise, at its own share.
    total = sum(10 ** (one.power_db / 10) for one in sent)
    noise_db = 10 * np.log10(10 ** (-pilot_snr_db / 10) + 2 * echo**2 * total / 256)
    for one in sent:
        if one.power_db + 10 * np.log10(one.sf / 256) - noise_db >= 6:
            offset, power_db, kind, has_tfci = found[one[:2]]
            assert (kind, bool(has_tfci)) == (one.kind, one.has_tfci), one
            assert offset == (None if kind == "other" else one.offset), one
            assert power_db == pytest.approx(one.power_db, abs=1), one
        elif one[:2] in found:
            offset, _, kind, has_tfci = found[one[:2]]
            assert kind in (one.kind, "other") and offset in (one.offset, None), one
            assert has_tfci in (one.has_tfci, None), one


@pytest.mark.parametrize(
    "sent, echo",
    [
        ([Channel(64, 1, 30, 3, "s-ccpch", True, every=24)], 0),
        ([Channel(64, 9, 30, 0, "s-ccpch", True, data="zeros")], 0),
        ([Channel(128, 9, 31, 0, "s-ccpch", True, data="zeros")], 0),
        ([Channel(256, 3, 20, -7, "pich", False, data="zeros")], 0),
        ([Channel(16, k, 0, 0, "other", False, data="bursts") for k in range(12, 16)], 0),
        ([Channel(128, 9, 7, 10, "dpch", True, 8)], 0.5),
    ],
    ids=["seldom", "zeros at 64", "zeros at 128", "idle pich", "hsdpa", "echo"],
)
def test_silence_constant_data_and_echoes_invent_no_channel(sent, echo):
    x = cell_signal([PILOT, *sent], 1, 24, 45, np.random.default_rng(1), echo)
    found = by_code(tfci.channels(x, RATE, scrambling_code=1))
    assert list(found)[1:] == [one[:2] for one in sent]
    for one in sent:
        offset = None if one.kind == "other" else one.offset
        assert found[one[:2]] == (
            offset,
            pytest.approx(one.power_db, abs=1),
            one.kind,
            one.has_tfci,
        )


def test_a_dpch_on_the_default_code_is_named(tmp_path):
    path = tmp_path / "a.sigmf-meta"
    gr_tfci("transmit", "--channel", "dpch", "--offset", 30, "--pattern", 12, "--out", path)
    assert "give --channel dpch" in gr_tfci("receive", path)[1]
    assert "warning" not in gr_tfci("receive", path, "--channel", "dpch")[1]


@pytest.mark.parametrize("sf", [4, 16, 64, 256, 512])
def test_a_clean_cell_has_only_what_was_sent(sf):
    channel = tfci.downlink_channel("dpch", sf, sf - 1, 37)
    words = tfci.code("fdd", 10, channel.frame_bits()).encode(some_values(6))
    found = by_code(
        tfci.channels(run(tfci.downlink_transmitter_bc(RATE, 9, channel, -1, 3), words).data, RATE)
    )
    assert found == {
        (256, 0): (0, 0, "p-cpich", False),
        (sf, sf - 1): (37, pytest.approx(3, abs=0.3), "dpch", True),
    }


@pytest.mark.parametrize("sf", [8, 32, 64])
def test_an_idle_channel_is_one_channel_and_its_code_is_called_a_guess(sf, capfd):
    channel = tfci.downlink_channel("s-ccpch", sf, 3, 21)
    block, graph, sink = (
        tfci.downlink_transmitter_bc(RATE, 9, channel),
        gr.top_block(),
        blocks.vector_sink_c(),
    )
    graph.connect(blocks.vector_source_b([0] * 120 * 6), block, sink)
    graph.connect(blocks.vector_source_b([2] * block.data_bits() * 6), (block, 1))
    graph.run()
    found = by_code(tfci.channels(noisy(np.array(sink.data()), 0.001), RATE))
    assert set(found) == {(256, 0), (sf, 3)} and "likelier of two" in capfd.readouterr().err
    assert found[sf, 3] == (None, pytest.approx(0, abs=1), "s-ccpch", True)


@pytest.mark.parametrize("command", ["channels", "broadcast"])
@pytest.mark.parametrize("kind", ["noise", "tone", "uplink"])
def test_what_is_no_downlink_gives_no_row(command, kind, tmp_path):
    x = send("uplink", some_values(5))
    x = {"noise": noisy(0 * x), "tone": np.exp(0.3j * np.arange(len(x))), "uplink": x}[kind]
    out, said = gr_tfci(command, write_sigmf(tmp_path, x), status=1)
    assert not out and "found no cell" in said and "--link" not in said


def test_the_receiver_gives_the_code_domain_power_only_to_a_listener():
    sent = [PILOT, Channel(64, 1, 0, 0, "s-ccpch", True), Channel(16, 9, 0, 6, "other", False)]
    x = cell_signal(sent, 3, 7, 30, np.random.default_rng(1))
    graph, receiver, store = (
        gr.top_block(),
        tfci.downlink_receiver_cf(RATE, 3),
        blocks.message_debug(),
    )
    graph.connect(blocks.vector_source_c(x), receiver, blocks.null_sink(4))
    graph.msg_connect(receiver, "code_power", store, "store")
    graph.run()
    powers = 10 ** (pmt.to_python(store.get_message(0))[1] / 10)
    assert [powers[0], powers[4:8].sum(), powers[144:160].sum()] == pytest.approx(
        [1, 1, 4], rel=0.05
    )
    assert np.delete(powers, [0, *range(4, 8), *range(144, 160)]).max() < 0.003


@pytest.mark.parametrize(
    "channel", [("s-ccpch", 128, 9, 70), ("dpch", 32, 5, 11), ("s-ccpch", 256, 5, 3)]
)
@pytest.mark.parametrize("frames", [8, 60])
def test_receive_takes_the_channel_that_has_a_tfci(channel, frames):
    channel, values = tfci.downlink_channel(*channel), some_values(frames)
    words = tfci.code("fdd", 10, channel.frame_bits()).encode(values)
    x = noisy(run(tfci.downlink_transmitter_bc(5e6, 9, channel), words).data, 0.01)
    out, said = gr_tfci("receive", "-", "--format", "cf32", "--rate", 5e6, stdin=x.tobytes())
    assert [(int(row["frame"]), int(row["tfci"])) for row in rows_of(out)] == list(
        enumerate(values)
    )
    assert int(rows_of(out)[0]["sample"]) == 10
    assert (
        f"--sf {channel.sf} --ovsf {channel.ovsf} --offset {channel.offset}" in said
        and "warning" not in said
    )


@pytest.mark.parametrize(
    "options, said",
    [
        ("--sf 256 --ovsf 3", "C(256,3) is the paging indicator channel (PICH), which has no TFCI"),
        ("--sf 256 --ovsf 3 --offset 0", "so these values mean nothing"),
        ("--sf 256 --ovsf 1", "(P-CCPCH), which has no TFCI"),
        ("--sf 128 --ovsf 9 --channel dpch", "C(128,9) is a DPCH"),
        ("--sf 128 --ovsf 100", "nothing is on C(128,100)"),
    ],
)
def test_receive_says_what_a_channel_without_a_tfci_is(options, said):
    _, messages = gr_tfci("receive", real(), *options.split(), status=None)
    assert said in messages and "--sf 64 --ovsf 1 --offset 30" in messages


def test_the_live_networks_broadcast_blocks_pass():
    truth = rows_of(data_file("umts_downlink_offair_blocks.csv").read_text())
    truth = {
        (int(row["cell"]), int(row["frame"]), int(row["sfn"])): row["sha256"]
        for row in truth
        if row["channel"] == "BCH"
    }
    found = tfci.broadcast(real())
    digests = [hashlib.sha256(np.packbits(bits)).hexdigest()[:16] for bits in found.bits]
    got = dict(zip(zip(found.cell, found.frame, found.sfn), digests))
    assert len(truth) == 34 and len(got) >= 32 and got.items() <= truth.items()
    has_mib = np.array(["MIB" in holds for holds in found.holds])
    assert (
        set(zip(found.mcc[has_mib], found.mnc[has_mib])) == {("250", "02")}
        and found.mcc.mask[~has_mib].all()
    )


def live_broadcast(frames=slice(None)):
    bits = np.unpackbits(np.fromfile(data_file("bch_offair.bin"), "u1")).reshape(-1, 270)
    frames = [tfci.cell_frame(1, n, 0, 2.0 * one - 1, None, None) for n, one in enumerate(bits)][
        frames
    ]
    return list(broadcast_blocks.BroadcastReader().read(frames))


@needs_tshark
def test_a_live_cells_1799_blocks_and_its_sib5():
    found = live_broadcast()
    assert [(one.frame, one.sfn) for one in found] == [
        (n, (2777 + n) % 4096) for n in range(1, 3599, 2)
    ]
    assert {(one.mcc, one.mnc) for one in found} == {("460", "01"), (None, None)}
    joined = {one.joined["SIB5"].tobytes() for one in found if "SIB5" in one.joined}
    (channel,) = sib5.common_channels("SIB5", np.frombuffer(joined.pop(), "u1"))
    assert channel[:4] == (64, 1, 50, 8) and not joined
    assert channel.formats == json.loads(data_file("umts_cell_synth_formats.json").read_text())


def test_a_sib_that_lacks_a_segment_is_not_joined():
    parts = [
        part
        for one in live_broadcast(slice(80))
        for part in segments.parts_of(one.bits)
        if part.name == "SIB5"
    ]
    assert [part.place for part in parts[:6]] == [0, 1, 2] * 2
    joiner = segments.Joiner()
    assert [joiner.add(parts[i]) is None for i in (0, 2, 4, 5, 3, 4, 5)] == [True] * 6 + [False]


def test_a_block_that_passes_by_chance_among_failures_is_not_believed():
    def believed(*sfns):
        witness = broadcast_blocks._Witness()
        sent = [
            tfci.transport_block(
                "BCH", 2 * n, 0, 0, np.array([*f"{(sfn or 0) // 2:011b}"], "u1"), sfn is not None, 0
            )
            for n, sfn in enumerate(sfns)
        ]
        return [one.frame for block in sent for one in witness.add(block)] + [
            one.frame for one in witness.finish()
        ]

    assert believed(100, None, 104, 900, None, 110) == [0, 4, 10]
    assert believed(*[None] * 20, 900, None) == [] and believed(None, 900) == [2]


@needs_tshark
def test_the_capture_opens_in_wireshark_and_the_formats_are_written(tmp_path):
    out, said = gr_tfci(
        "broadcast", synthetic(), "--pcap", tmp_path / "a.pcap", "--formats", tmp_path / "f.json"
    )
    rows = rows_of(out)
    assert list(rows[0]) == "cell frame sfn mcc mnc holds".split() and len(rows) == 10
    assert {(row["mcc"], row["mnc"]) for row in rows} == {("460", "01"), ("", "")}
    assert json.loads((tmp_path / "f.json").read_text()) == json.loads(
        data_file("umts_cell_synth_formats.json").read_text()
    )
    assert "--scrambling-code 301 --sf 64 --ovsf 1 --offset 50" in said
    fields = "-T fields -e rrc.sfn_Prime -e rrc.timingOffset -e _ws.malformed".split()
    read = subprocess.run(
        ["tshark", "-n", "-r", tmp_path / "a.pcap", *fields],
        capture_output=True,
        text=True,
        check=True,
    )
    primes, offsets, faults = zip(*(line.split("\t") for line in read.stdout.splitlines()))
    assert [2 * int(prime) for prime in primes if prime] == [int(row["sfn"]) for row in rows]
    assert "50" in offsets and not any(faults)


@needs_tshark
@pytest.mark.parametrize("is_piped", [False, True])
def test_a_bare_recording_gives_every_block(is_piped):
    data = synthetic().with_suffix(".sigmf-data").read_bytes()
    source = ["-", "--format", "ci8", "--rate", 5e6] if is_piped else [synthetic()]
    out, _ = gr_tfci("receive", *source, "--transport", "auto", stdin=data if is_piped else b"")
    truth = rows_of(synthetic().with_suffix(".csv").read_text())
    assert [
        {key: row[key] for key in truth[0]} for row in rows_of(out) if row["crc"] == "1"
    ] == truth


@needs_tshark
def test_what_is_missing_for_the_formats_is_said_in_one_line(tmp_path, monkeypatch):
    assert "no whole SIB5" in refusal("receive", real(), "--transport", "auto")
    assert "no such S-CCPCH" in refusal("receive", synthetic(), "--transport", "auto", "--ovsf", 2)
    out, said = gr_tfci(
        "broadcast", synthetic(), "--seconds", 0.05, "--formats", tmp_path / "f.json", status=1
    )
    assert rows_of(out) and "no whole SIB5" in said and not (tmp_path / "f.json").exists()
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "tshark is missing" in refusal("receive", synthetic(), "--transport", "auto")


def test_the_transmitter_sends_a_broadcast(tmp_path):
    sent = live_broadcast(slice(13))
    table = "channel,data\n" + "".join(
        f"BCH,{np.packbits(one.bits).tobytes().hex()}\n" for one in sent
    )
    path = tmp_path / "a.sigmf-meta"
    gr_tfci(
        "transmit",
        "--channel",
        "p-ccpch",
        "--scrambling-code",
        5,
        "--out",
        path,
        stdin=table.encode(),
    )
    assert np.array_equal(tfci.broadcast(path).bits, [one.bits for one in sent])
    assert by_code(tfci.channels(path))[256, 1] == (0, pytest.approx(0, abs=0.3), "p-ccpch", False)
    assert tfci.receive(path, transport="bch").crc.tolist() == [1] * len(sent)


def test_the_blocks_send_and_receive_a_p_ccpch():
    formats, channel = tfci.transport_formats("bch"), tfci.downlink_channel("p-ccpch")
    sender, sent = tfci.transport_sender(formats), np.random.default_rng(1).integers(0, 2, (3, 246))
    for block in sent:
        sender.add("BCH", block)
    source = blocks.vector_source_b(np.concatenate([sender.next().bits for _ in range(6)]))
    graph, store = gr.top_block(), blocks.message_debug()
    receiver, decoder = tfci.downlink_receiver_cf(RATE, 5, channel), tfci.transport_decoder(formats)
    graph.connect(source, tfci.downlink_transmitter_bc(RATE, 5, channel), receiver, decoder)
    graph.connect((receiver, 1), (decoder, 1))
    graph.msg_connect(decoder, "out", store, "store")
    graph.run()
    assert np.array_equal(
        [pmt.to_python(store.get_message(i))[1] for i in range(store.num_messages())], sent
    )


@pytest.mark.parametrize(
    "options",
    [
        {"offset": 3},
        {"link": "uplink", "scrambling_code": 7, "gap": (4, 3)},
        {"link": "tdd", "scrambling_code": 7},
        {"code": "split", "dch_bits": 3},
    ],
    ids=["downlink", "uplink", "tdd", "split"],
)
def test_the_function_gives_what_the_command_does(options, tmp_path):
    flags = [
        f"--{key.replace('_', '-')}={','.join(map(str, np.ravel(value)))}"
        for key, value in options.items()
    ]
    path, rate = tmp_path / "a.cf32", 5.12e6
    gr_tfci("transmit", *flags, "--rate", rate, "--pattern", 6, "--ebn0", 20, "--out", path)
    rows = rows_of(gr_tfci("receive", *flags, "--rate", rate, "--details", path)[0])
    for samples in (path, np.fromfile(path, "c8").astype(complex)[:, None]):
        found = tfci.receive(samples, rate, **options)
        assert list(found) == [*rows[0], "soft"] and len(found.soft) == len(rows) == 6
        assert all(found[name].tolist() == [float(row[name]) for row in rows] for name in rows[0])
    if "offset" in options:
        assert np.array_equal(found.soft > 0, tfci.code("fdd:10:120").encode(found.tfci))
    assert found.status["withheld"] == 0
    tfci.plots.draw_frames(Figure().subplots(), found)


@pytest.mark.parametrize(
    "arguments, options, said",
    [
        ((np.zeros(9), RATE), {}, "complex numbers"),
        ((np.zeros((3, 3), complex), RATE), {}, "one row or column"),
        ((np.zeros(9, complex),), {}, "sample rate is missing"),
        ((np.zeros(9, complex), RATE), {}, "found no cell"),
        ((np.zeros(9, complex), RATE), {"link": "uplink"}, "needs a scrambling_code"),
        ((np.zeros(9, complex), RATE), {"timeslot": 3}, "needs the link tdd"),
        (("soapy:",), {}, "is a radio"),
    ],
)
def test_the_function_refuses_by_name(arguments, options, said):
    with pytest.raises(ValueError, match=said):
        tfci.receive(*arguments, **options)


def test_the_drawings_show_the_results():
    channels, (first, second, third) = tfci.channels(synthetic()), Figure().subplots(3)
    tfci.plots.draw_code_power(first, channels)
    assert first.images[0].get_array().shape == (22, 256)
    tfci.plots.draw_delay_profile(second, channels)
    delays, powers = second.lines[0].get_data()
    assert delays[np.argmax(powers)] == 0
    tfci.plots.draw_broadcast(third, tfci.broadcast(synthetic()))
    assert {"MIB", "SIB5"} <= set(third.lines[0].get_ydata())
