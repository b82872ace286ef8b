# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import io
import re
import signal
import subprocess

import pytest
from gnuradio import analog, blocks, digital, gr, tfci
from gnuradio.tfci.figures.fdd_code import code_of, settings_of
from gnuradio.tfci.figures.published import CURVES
from program import PROGRAM, gr_tfci, refusal
from support import column, data_file, finish, quick_or_long


# Brute-force decoding in NumPy gave these rates.
@pytest.mark.parametrize(
    "code, channel, ebn0, more, wer",
    [
        ("16x5", "awgn", 4, {}, 0.0046),
        ("32x6", "awgn", 4, {}, 0.0026),
        ("32x7", "awgn", 4, {}, 0.0028),
        ("30x7", "awgn", 4, {"eb_bits": 7 * 30 / 32}, 0.0048),
        ("pair-32x10", "awgn", 4.1, {}, 0.0079),
        ("pair-30x10", "awgn", 3.72, {}, 0.0147),
        ("32x10", "awgn", 4, {}, 0.0015),
        ("30x10", "awgn", 4, {}, 0.0017),
        ("30x10", "awgn", 4, {"eb_bits": 10 * 30 / 32}, 0.0029),
        ("30x10", "1-path", 12.9, {}, 0.0029),
        ("30x10", "2-path", 6.9, {}, 0.0093),
        ("30x10", "1-path-power-control", 6.3, {}, 0.0040),
        ("pair-30x10", "1-path", 12.9, {}, 0.0153),
        (tfci.code_pair(10, 30, True), "1-path", 12.9, {}, 0.0055),
    ],
)
def test_recomputed_points(code, channel, ebn0, more, wer):
    code = code_of(code) if isinstance(code, str) else code
    (point,) = tfci.simulate(code, ebn0, errors=4000, **settings_of(channel), **more)
    assert point.wer == pytest.approx(wer, rel=0.25)


def test_the_shipped_points_are_the_published_ones():
    with open(data_file("published_wer.csv")) as file:
        rows = [(a, b, int(c), float(d), float(e)) for a, b, c, d, e in list(csv.reader(file))[1:]]
    assert rows == [(*curve[:3], *point) for curve in CURVES for point in zip(*curve[3:])]


def test_a_flowgraph_with_gnu_radios_noise_agrees():
    code, graph = tfci.code("fdd", 10, 30), gr.top_block()
    values, add, rate = blocks.head(2, 200_000), blocks.add_ff(), tfci.error_rate_sf()
    graph.connect(
        analog.random_uniform_source_s(0, 1024, 1),
        values,
        tfci.encoder_sb(code),
        digital.chunks_to_symbols_bf([-1, 1]),
        add,
        tfci.ifht_decoder_fs(code),
        (rate, 1),
    )
    graph.connect(analog.noise_source_f(analog.GR_GAUSSIAN, (1.5 / 10**0.2) ** 0.5, 1), (add, 1))
    graph.connect(values, rate, blocks.null_sink(4))
    finish(graph)
    assert rate.words() == 200_000
    assert rate.errors() / 200_000 == pytest.approx(
        tfci.simulate(code, 2, errors=20000)[0].wer, rel=0.06
    )


def test_an_allowed_set_is_sent_and_searched():
    # Values 0 and 32 are opposite words, which is antipodal signalling.
    (point,) = tfci.simulate("fdd", 0, allowed=[0, 32], eb_bits=1, errors=20000)
    assert point.wer == pytest.approx(0.0786, rel=0.03)


@pytest.mark.parametrize("form, magic", [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_command_compares_codes(form, magic, tmp_path):
    plot = tmp_path / f"wer.{form}"
    out, _ = gr_tfci(
        "simulate",
        "--code",
        "fdd:7:30",
        "--code",
        "pair",
        "--ebn0",
        "0:0.3:0.1,20",
        "--words",
        "1e4",
        "--plot",
        plot,
    )
    assert out.startswith("ebn0_db,words,errors,wer,low,high,code\n")
    assert column(out, "ebn0_db", float) == [0, 0.1, 0.2, 0.3, 20] * 2
    assert column(out, "errors")[4] == 0 < column(out, "high", float)[4]
    assert plot.read_bytes().startswith(magic)


@pytest.mark.parametrize(
    "arguments, cause, status",
    [
        (["--ebn0", ""], "not a number", 2),
        (["--ebn0", "5:1:1"], "reversed", 2),
        (["--ebn0", "0:5:0"], "above zero", 2),
        (["--channel", "rician"], "rician", 2),
        (["--paths", "2"], "rayleigh", 1),
        (["--code", "pair", "--length", "31"], "30 or 32", 1),
        (["--ebn0", "30", "--words", "1e15", "--plot", "/nowhere/wer.png"], "/nowhere/wer.png", 1),
        (["--plot", "wer.doc"], ".png", 1),
    ],
)
def test_refusals_come_before_any_work(arguments, cause, status):
    assert cause in refusal("simulate", *arguments, status=status)


def test_ctrl_c_keeps_the_finished_rows(tmp_path):
    command = [
        PROGRAM,
        "simulate",
        "--ebn0",
        "0,30",
        "--words",
        "1e15",
        "--plot",
        tmp_path / "a.svg",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        lines = process.stdout.readline() + process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert column(lines, "ebn0_db", float) == [0] and (tmp_path / "a.svg").exists()


def test_hard_and_soft_decisions_together(tmp_path):
    options = ["simulate", "--ebn0", "2,3", "--errors", 300]
    out, _ = gr_tfci(*options, "--hard-and-soft", "--plot", tmp_path / "a.svg")
    assert column(out, "decisions", str) == ["soft", "soft", "hard", "hard"]
    apart = [column(gr_tfci(*options, kind)[0], "wer", float) for kind in ("--soft", "--hard")]
    assert column(out, "wer", float) == apart[0] + apart[1]
    assert "hard and soft" in (tmp_path / "a.svg").read_text()


def test_figures(tmp_path, monkeypatch):
    if quick_or_long(True, False):  # Fitting the margins takes half of the time.
        monkeypatch.setattr(
            "matplotlib.layout_engine.ConstrainedLayoutEngine.execute", lambda *_: None
        )
    errors = quick_or_long(20, 100)
    out, _ = gr_tfci("figures", "--out", tmp_path / "new", "--errors", errors)
    verdicts = {row["claim"]: row for row in csv.DictReader(io.StringIO(out))}
    exact = [
        row for claim, row in verdicts.items() if claim.startswith(("Weights", "Distances", "The"))
    ]
    assert len(exact) == 10 and all(row["verdict"] == "holds" for row in exact)
    assert verdicts["Error rate of (32,10), AWGN, 4 dB"]["verdict"] == "exceeded"
    alternating = next(row for claim, row in verdicts.items() if "alternating" in claim)
    assert alternating["verdict"] == "not reproduced" and "back to back" in alternating["note"]
    page = (tmp_path / "new" / "index.html").read_text()
    assert page.count('src="data:image/png') == page.count("src=") == 33
    assert page.index("Summary") < page.index("<figure") and f"{errors * 10_000:,} words" in page
    assert re.findall("<(figure|table)>", page) == ["figure", "table"] * 10
    inferred = [row for row in verdicts.values() if "it is inferred" in row["note"]]
    assert len(inferred) == 3
    for row in inferred:
        (wer,) = column(gr_tfci(*row["note"].split("`")[1].split()[1:])[0], "wer", float)
        assert f"{wer:.2g}" == row["measured"]
    own = verdicts["Gain of tdd-8psk-optimal (48,10), BPSK, fading, at 0.001"]
    assert float(own["measured"].split()[0]) > 4
    weak = "over none, AWGN, the frame 6 dB weaker, at 0.01"
    assert 0.3 < float(verdicts[f"Gain of spread {weak}"]["measured"].split()[0]) < 1.5
    assert verdicts["Gain of top over none, AWGN, at 0.01"]["measured"] == "nil"
    assert "nan" not in out
