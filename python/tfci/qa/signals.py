# SPDX-License-Identifier: GPL-3.0-or-later
"""Baseband for the receivers' tests, and what `gr_tfci receive` makes of it."""

import csv
import io
import json

import numpy as np
import pytest
from gnuradio import tfci
from gnuradio.filter import firdes
from program import gr_tfci
from support import run

RATE = 7.68e6
FRAME = 76800
LAG = 16  # Of a transmitter's pulse, in samples.
UPLINK = ["--link", "uplink", "--scrambling-code", 77]
DOWNLINK = ["--scrambling-code", 77, "--offset", 30]
LINKS = {"uplink": UPLINK, "downlink": DOWNLINK}


def some_values(count, seed=1):
    return np.random.default_rng(seed).integers(0, 1024, count).tolist()


def send(link, values, cell=77, offset=30, rate=RATE, code="fdd"):
    """With a mean power of 1."""
    if link == "uplink":
        block = tfci.uplink_transmitter_bc(rate, cell)
    else:
        block = tfci.downlink_transmitter_bc(rate, cell, tfci.downlink_channel(offset=offset))
    x = run(block, tfci.code(code, 10, block.frame_bits()).encode(values)).data
    return x / np.std(x)


def receiver(link, cell=77, **options):
    if link == "uplink":
        return tfci.uplink_receiver_cf(RATE, cell, **options)
    return tfci.downlink_receiver_cf(RATE, cell, tfci.downlink_channel(offset=30), **options)


def values_of(soft, block):
    return tfci.decoder(tfci.code("fdd", 10, block.frame_bits())).decode(soft).value.tolist()


def noisy(x, power=3.0, seed=2):
    """The default leaves an Eb/N0 of 27 dB on the uplink, and 21 dB on the downlink."""
    added = np.random.default_rng(seed).normal(0, np.sqrt(power / 2), 2 * len(x)).view(complex)
    return (x + added).astype(np.complex64)


def turned(x, hz, rate=RATE):
    """`hz` may have a value for each sample."""
    return x * np.exp(2j * np.pi * np.cumsum(np.broadcast_to(hz, len(x))) / rate)


def write_sigmf(folder, data, captures=(), **fields):
    fields = {"datatype": "cf32_le", "sample_rate": RATE, **fields}
    meta = {
        "global": {"core:" + k: v for k, v in fields.items() if v is not None},
        "captures": captures,
    }
    (folder / "a.sigmf-meta").write_text(json.dumps(meta), "utf-8-sig")
    raw = data if isinstance(data, bytes) else data.astype(np.complex64).tobytes()
    (folder / "a.sigmf-data").write_bytes(raw)
    return folder / "a.sigmf-meta"


def rows_of(table):
    return [
        {k: float(v) if v else None for k, v in row.items()}
        for row in csv.DictReader(io.StringIO(table))
    ]


def receive(*arguments, **options):
    """The rows as (frame, tfci), all of which must be valid, and the messages."""
    out, messages = gr_tfci("receive", *arguments, **options)
    rows = rows_of(out)
    assert all(row["valid"] for row in rows)
    return [(row["frame"], row["tfci"]) for row in rows], messages


def without(values, *lost):
    """What receive() should give."""
    return [(frame, value) for frame, value in enumerate(values) if frame not in lost]


def despread(x, link, number, sf, ovsf):
    """The first frame's symbols on one code, by TS 25.213 alone. The channel's offset is 0."""
    taps = firdes.root_raised_cosine(1, RATE, 3.84e6, 0.22, 65)
    chips = np.convolve(x[: FRAME + 100], taps)[32 + LAG :: 2][:38400]
    code = np.ones(1)
    for bit in f"{ovsf:0{sf.bit_length() - 1}b}":
        code = np.concatenate([code, code * (1 - 2 * int(bit))])
    return (chips * tfci.scrambling_code(link, number).conj()).reshape(-1, sf) @ code


def likely_errors(frames, best_wer, worst_wer):
    """The fewest and the most, but for a chance of 1 in 1000."""
    from scipy import stats  # It takes a second to import, and few tests need it.

    return stats.binom.ppf([0.001, 0.999], frames, [best_wer, worst_wer])


def assert_near_the_ideal_decoder(rows, link, most_lost=0.05):
    """At most 1 dB worse, and no better, but for a chance of 1 in 1000."""
    code = tfci.code("fdd", 10, 30 if link == "uplink" else 120)
    for row in rows:
        worst, best = tfci.simulate(code, [row["ebn0_db"] - 1, row["ebn0_db"]], errors=3000)
        received = row["right"] + row["wrong"]
        assert received + row["lost"] == row["frames"] >= row["lost"] / most_lost
        assert row["wer"] == pytest.approx(row["wrong"] / received, rel=1e-4)
        least, most = likely_errors(received, best.wer, worst.wer)
        assert least <= row["wrong"] <= most, row
