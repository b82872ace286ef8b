# SPDX-License-Identifier: GPL-3.0-or-later
"""Transport channels through the blocks and the commands."""

import csv
import hashlib
import io
import json

import numpy as np
import pmt
import pytest
from gnuradio import blocks, digital, gr, tfci
from program import gr_tfci, refusal
from support import column, data_file, wait_for, wait_for_end

SPEECH = tfci.transport_formats("rmc-12.2")
DONE = pmt.cons(pmt.intern("done"), pmt.from_long(1))


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def cells(rows, names="frame tfci channel data"):
    return [tuple(row[name] for name in names.split()) for row in rows]


def pdu(bits, **meta):
    return pmt.cons(pmt.to_pmt(meta), pmt.init_u8vector(len(bits), list(bits)))


def messages_in(store):
    return [pmt.to_python(store.get_message(i)) for i in range(store.num_messages())]


def real_blocks(name):
    rows = rows_of(data_file("umts_downlink_offair_blocks.csv").read_text())
    return [row for row in rows if row["channel"] == name]


@pytest.mark.parametrize("index", range(4))
def test_a_live_networks_paging_block_passes_its_crc(index):
    """Only the verdict is looked at."""
    truth, folder = real_blocks("PCH")[index], data_file("")
    formats = folder / "umts_downlink_offair_formats.json"
    recording = folder / "umts_downlink_offair.sigmf-meta"
    out, _ = gr_tfci(
        "receive",
        "--scrambling-code",
        truth["cell"],
        "--offset",
        30,
        "--transport",
        formats,
        recording,
    )
    assert cells(rows_of(out), "cell frame tfci channel bits crc") == [
        (truth["cell"], truth["frame"], "1", "PCH", "80", "1")
    ]


def test_a_live_cells_broadcast_has_the_blocks_that_another_receiver_found():
    out, _ = gr_tfci("receive", "--transport", "bch", data_file("umts_downlink_offair.sigmf-meta"))
    found = [hashlib.sha256(bytes.fromhex(row["data"])).hexdigest()[:16] for row in rows_of(out)]
    assert found == [row["sha256"] for row in real_blocks("BCH") if row["cell"] == "30"]


def test_the_independent_cell_gives_every_block():
    path = data_file("umts_cell_synth.csv")
    formats = data_file("umts_cell_synth_formats.json")
    out, _ = gr_tfci("receive", "--transport", formats, path.with_suffix(".sigmf-meta"))
    assert cells(rows_of(out)) == cells(rows_of(path.read_text()))
    assert set(column(out, "crc")) == {1}


def test_the_independent_uplink_gives_every_block_and_can_be_sent_again(tmp_path):
    path = data_file("../cases/uplink_speech.csv")
    link = "--link", "uplink", "--scrambling-code", 77, "--transport", "rmc-12.2"
    out, _ = gr_tfci("receive", *link, path.with_suffix(".sigmf-meta"))
    assert cells(rows_of(out)) == cells(rows_of(path.read_text()))
    gr_tfci(
        "transmit", *link, "--rate", 5e6, "--out", tmp_path / "a.sigmf-meta", stdin=out.encode()
    )
    assert gr_tfci("receive", *link, tmp_path / "a.sigmf-meta")[0] == out


@pytest.mark.parametrize(
    "link",
    [
        "--transport rmc-12.2 --gap 13,5 --prune spread",
        "--transport rmc-384",
        "--transport rmc-384 --link uplink --scrambling-code 1",
    ],
)
def test_the_pattern_gives_each_channels_error_rate(link, tmp_path):
    path, link = tmp_path / "a.cf32", [*link.split(), "--rate", 5e6, "--pattern", 24]
    gr_tfci("transmit", *link, "--out", path)
    out, said = gr_tfci("receive", *link, path)
    rows = rows_of(out)
    assert len(set(column(out, "tfci"))) > 2 and set(column(out, "crc")) == {1}
    for name in ("DTCH", "DCCH"):
        assert f"{name}: 0 of {sum(row['channel'] == name for row in rows)} blocks wrong" in said
    samples = np.fromfile(path, "c8")
    samples[8 * 50_000 : 16 * 50_000] = 0
    samples.tofile(path)
    in_the_hole = [row for row in rows if 8 <= int(row["frame"]) < 16 and row["channel"] == "DTCH"]
    assert in_the_hole and f"DTCH: {len(in_the_hole)} of" in gr_tfci("receive", *link, path)[1]


def test_blocks_that_a_restart_of_the_pattern_costs_are_counted(tmp_path):
    path, link = tmp_path / "a.cf32", ["--transport", "rmc-12.2", "--rate", 5e6, "--pattern", 24]
    gr_tfci("transmit", *link, "--out", path)
    samples = np.fromfile(path, "c8")
    np.concatenate([samples[: 23 * 50_000], samples]).tofile(path)
    _, said = gr_tfci("receive", *link, path)
    assert "started again" in said and "DTCH: 0 of" not in said


def test_a_table_as_json_lines_is_sent_in_the_order_of_its_column_block(tmp_path):
    own = {"name": "A", "tti_ms": 10, "coding": "conv-1/2", "crc_bits": 0, "rate_matching": 1}
    (tmp_path / "f.json").write_text(json.dumps({"channels": [{**own, "formats": [[2, 16]]}]}))
    link, path = ["--transport", tmp_path / "f.json", "--offset", 0], tmp_path / "a.sigmf-meta"
    rows = [
        {"frame": frame, "channel": "A", "block": block, "crc": None, "data": f"{frame}{block}ab"}
        for frame in range(3)
        for block in (1, 0)
    ]
    lines = [json.dumps(row).encode() for row in rows]
    gr_tfci("transmit", *link, "--out", path, stdin=b"\n".join(lines))
    out, said = gr_tfci("receive", *link, path)
    assert [row["data"] for row in rows_of(out)] == sorted(row["data"] for row in rows)
    assert "6 have none" in said
    with_a_hole = b"\n".join(lines[:2] + lines[4:])
    assert "look like data" in refusal("transmit", *link, "--out", path, stdin=with_a_hole)
    two_cells = b"cell,frame,channel,data\n1,0,A,abcd\n2,0,A,abcd"
    assert "cell is another" in refusal("transmit", *link, "--out", path, stdin=two_cells)


def test_wrong_formats_are_named_as_a_cause(tmp_path):
    gr_tfci(
        "transmit", "--transport", "rmc-12.2", "--pattern", 8, "--out", tmp_path / "a.sigmf-meta"
    )
    _, said = gr_tfci(
        "receive", "--transport", "rmc-12.2", "--slot-format", 9, tmp_path / "a.sigmf-meta"
    )
    assert "the formats may be wrong" in said


def test_a_name_stays_text_and_a_channel_without_a_crc_has_no_verdict(tmp_path):
    own = {
        "tti_ms": 10,
        "coding": "turbo",
        "crc_bits": 0,
        "rate_matching": 1,
        "formats": [[0, 12], [1, 12]],
    }
    (tmp_path / "f.json").write_text(
        json.dumps({"channels": [{"name": '=1+"\u00e9",', **own}]}), "utf-16"
    )
    link, path = ("--transport", tmp_path / "f.json", "--offset", 0), tmp_path / "a.sigmf-meta"
    table = 'cell,frame,tfci,channel,block,bits,crc,data\n0,2,1,"\'=1+""\u00e9"",",0,12,,abc0\n'
    gr_tfci("transmit", *link, "--out", path, stdin=table.encode())
    assert gr_tfci("receive", *link, path)[0] == table


BLOCK = "ab" * 12 + "c0"


@pytest.mark.parametrize(
    "table, said",
    [
        (
            "frame,channel,data\n0,DCCH,abcd",
            "line 2: a block of DCCH has 4 digits, which is 16 bits, but it must have 100",
        ),
        (f"frame,channel,data\n0,DCH,{BLOCK}", "the formats have DTCH, DCCH"),
        (f"frame,channel,data\n0,DCCH,{BLOCK[:-1]}1", "padding is not zeros"),
        (
            f"frame,channel,data\n0,DCCH,{BLOCK}\n2,DCCH,{BLOCK}",
            "frame 2 cannot start a TTI of DCCH",
        ),
        (f"frame,channel,data\n0,DCCH,{BLOCK}\n0,DCCH,{BLOCK}", "frame 0 has 2 x 100 bits of DCCH"),
        (f"frame,channel,data\n1.000,DCCH,{BLOCK}", "frame is '1.000'"),
        (f"frame,channel,crc,data\n0,DCCH,0,{BLOCK}", "holds no blocks"),
        ("1\n2\n", "no header names the columns"),
    ],
    ids=range(8),
)
def test_a_wrong_table_is_refused_and_nothing_is_written(table, said, tmp_path):
    (tmp_path / "t.csv").write_text(table)
    assert said in refusal(
        "transmit", "--transport", "rmc-12.2", "--out", tmp_path / "a.cf32", tmp_path / "t.csv"
    )
    assert not (tmp_path / "a.cf32").exists()


@pytest.mark.parametrize(
    "command, said",
    [
        ("receive --transport rmc-64 --link tdd a", "--link tdd"),
        ("receive --transport rmc-64 --sf 256 a", "DTCH does not fit"),
        ("receive --transport rmc-64 --bits 5 a", "--bits cannot be used with --transport"),
        ("receive --prune top a", "--prune needs --transport"),
        ("simulate --gap 4,3", "--gap needs --transport"),
        ("simulate --transport rmc-64 --link uplink --gap 4,3", "downlink DPCH"),
        ("simulate --transport none.json", "none.json"),
    ],
)
def test_wrong_options_are_refused(command, said):
    assert said in refusal(*command.split(), status=None)


def simulated(*options):
    out, _ = gr_tfci("simulate", "--transport", *options)
    return {row["channel"]: float(row["wer"]) for row in rows_of(out)}


def test_the_simulator_agrees_with_another_decoder_and_with_itself_on_any_threads():
    # IT++ loses 21 in 100 blocks of 260 bits at rate 1/2 and 1.5 dB. Eb counts 246 of 262 here.
    options = "bch", "--ebn0", 1.5 + 10 * np.log10(262 / 246), "--errors", 1000
    assert simulated(*options, "--threads", 1) == simulated(*options, "--threads", 3)
    assert simulated(*options)["BCH"] == pytest.approx(0.21, rel=0.2)


def test_a_gap_a_weak_frame_and_a_lone_tfci_each_cost_blocks():
    usual = "rmc-12.2", "--ebn0", 3, "--errors", 100, "--words", 3000
    steps = [(), ("--gap", "4,7"), ("--gap", "4,7", "--gap-loss", 6)]
    rates = [simulated(*usual, *more)["DCCH"] for more in steps]
    assert 1.3 * rates[0] < rates[1] < rates[2] / 1.3
    fading = "rmc-12.2", "--ebn0", 4, "--channel", "rayleigh", "--errors", 10**6, "--words", 3000
    known, together, alone = (
        simulated(*fading, "--tfci", way)["DTCH"] for way in ("known", "together", "pair")
    )
    assert known <= together < alone


class Link:
    """The two blocks, joined by the air or by a plain wire."""

    def __init__(self, link, by_air, live=False, gap=()):
        self.graph, self.store, self.errors = (
            gr.top_block(),
            blocks.message_debug(),
            blocks.message_debug(),
        )
        self.encoder = tfci.transport_encoder(SPEECH, link, live, gap)
        self.decoder = tfci.transport_decoder(SPEECH, link)
        mapper, self.values = tfci.frame_mapper_bb(30, link.link), blocks.vector_sink_s()
        self.graph.connect(self.encoder, tfci.encoder_sb(tfci.code()), mapper)
        self.graph.connect(self.encoder, self.values)
        if not by_air:
            ends = [digital.chunks_to_symbols_bf([-1, 1, 0]) for _ in range(2)]
            ports, outputs = ends, ends
        else:
            if link.link == "uplink":
                ends = tfci.uplink_transmitter_bc(5e6, 1, 0, 64), tfci.uplink_receiver_cf(
                    5e6, 1, dpdch_sf=64
                )
            else:
                channel = tfci.downlink_channel("dpch", 128, 5, 7)
                receiver = tfci.downlink_receiver_cf(5e6, 1, channel, slot_format=11, gap=gap)
                ends = tfci.downlink_transmitter_bc(5e6, 1, channel, 11), receiver
            self.graph.connect(ends[0], blocks.skiphead(8, 50_000), ends[1])
            ports, outputs = ([(end, port) for port in range(2)] for end in ends)
        self.graph.connect(mapper, ports[0])
        self.graph.connect((self.encoder, 1), ports[1])
        for port, output in enumerate(outputs):
            self.graph.connect(output, (self.decoder, port))
        self.graph.msg_connect(self.decoder, "out", self.store, "store")
        self.graph.msg_connect(self.encoder, "error", self.errors, "store")

    def post(self, port, message):
        self.encoder._post(pmt.intern(port), message)


@pytest.mark.parametrize(
    "link, by_air, gap",
    [("downlink", False, (13, 5)), ("downlink", True, (13, 5)), ("uplink", True, ())],
)
def test_the_blocks_carry_pdus_to_the_end(link, by_air, gap, capfd):
    both, noise = Link(tfci.transport_link(link), by_air, gap=gap), np.random.default_rng(1)
    speech, signalling = noise.integers(0, 2, (7, 244)), noise.integers(0, 2, (4, 100))
    for bits in speech:
        both.post("in0", pdu(bits))
    for bits in signalling:
        both.post("in", pdu(bits, channel="DCCH"))
    both.graph.start()
    both.post("system", DONE)
    wait_for(lambda: len(both.values.data()) == 16)
    both.post("system", DONE)  # Each port's source must end.
    wait_for_end(both.graph)
    assert both.values.data() == [3] * 14 + [2] * 2
    found = messages_in(both.store)
    assert all(meta["crc"] for meta, _ in found)
    for name, sent, frames in (("DTCH", speech, 2), ("DCCH", signalling, 4)):
        own = [(meta["frame"], bits.tolist()) for meta, bits in found if meta["channel"] == name]
        # The air loses the first frame, so the receiver counts from the second.
        assert own == [(i * frames - by_air, bits) for i, bits in enumerate(sent.tolist())][by_air:]
    assert "warn" not in "".join(capfd.readouterr())


def test_a_live_encoder_pads_and_a_wrong_pdu_goes_to_the_error_port(capfd):
    both = Link(tfci.transport_link(), False, live=True)
    both.graph.start()
    wait_for(lambda: len(both.values.data()) > 50)
    for message in (
        pdu([1] * 243),
        pdu([1] * 244, channel="X"),
        pdu([1] * 244, crc=False),
        pmt.PMT_T,
    ):
        both.post("in", message)
    both.post("in", pdu([1] * 244))
    both.graph.lock()
    both.graph.unlock()
    wait_for(lambda: both.store.num_messages() > 0)
    both.graph.stop()
    both.graph.wait()
    assert both.errors.num_messages() == 4 and np.count_nonzero(both.values.data()) == 2
    assert [(meta["crc"], bits.all()) for meta, bits in messages_in(both.store)] == [(True, True)]
    assert "a block of DTCH has 243 bits, but its formats have 244" in "".join(capfd.readouterr())


def test_the_decoder_names_input_that_has_no_frames_and_does_not_hang(capfd):
    graph, decoder = gr.top_block(), tfci.transport_decoder(SPEECH)
    source = blocks.vector_source_f([1] * 100_000)
    for port in range(2):
        graph.connect(source, (decoder, port))
    graph.start()
    wait_for_end(graph)
    assert "must come straight from a receiver" in "".join(capfd.readouterr())
