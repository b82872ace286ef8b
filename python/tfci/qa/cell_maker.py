# SPDX-License-Identifier: GPL-3.0-or-later
"""Random FDD cells, written out from TS 25.211 and TS 25.213 without the module's transmitter."""

from typing import NamedTuple

import numpy as np
from gnuradio import tfci
from gnuradio.filter import firdes
from scipy.signal import fftconvolve

RATE, FRAME_CHIPS = 7.68e6, 38400
COLUMNS = "100011110101100 101001101110000 110001001101011 001010000111011".split()
COLUMNS += "111010110010001 110111000010100 100110101111000 000011101100101".split()
# For each spreading factor: a DPCH's data bits before the power control, those, and its pilots.
DPCH = {512: (0, 2, [4]), 256: (2, 2, [2, 4, 8]), 128: (6, 2, [4, 8]), 64: (12, 4, [8])}
DPCH |= {32: (28, 4, [8]), 16: (56, 8, [16]), 8: (120, 8, [16]), 4: (248, 8, [16])}


class Channel(NamedTuple):
    sf: int
    ovsf: int
    offset: int
    power_db: float
    kind: str
    has_tfci: bool
    pilot_bits: int = 0
    every: int = 1  # It is on in one frame of so many.
    data: str = "random"  # Or "zeros", or "bursts" of three slots as in HSDPA.

    def overlaps(self, sf, ovsf):
        least = min(self.sf, sf)
        return self.ovsf * least // self.sf == ovsf * least // sf


def ovsf_code(sf, ovsf):
    code = np.ones(1)
    for bit in f"{ovsf:0{sf.bit_length() - 1}b}":
        code = np.concatenate([code, code * (1 - 2 * int(bit))])
    return code


def frame_levels(channel, random):
    """One frame's bits as +1, -1, or 0 where nothing is sent, with a row for each slot."""
    sf, kind = channel.sf, channel.kind
    levels = random.choice([-1.0, 1.0], (15, 5120 // sf))
    if kind == "p-cpich":
        levels[:] = 1
    elif kind == "p-ccpch":
        levels[:, :2] = 0
    elif kind == "pich":
        levels = np.where(random.random(levels.shape) < 0.1, -1.0, 1.0)
        levels[-1, -12:] = 0
    elif kind == "other" and sf == 16:  # HSDPA in 16QAM.
        levels *= random.choice([1, 3], levels.shape) / np.sqrt(5)
    if channel.data == "zeros":
        levels = np.abs(np.sign(levels))
    elif channel.data == "bursts":
        levels *= np.repeat(random.integers(0, 2, 5), 3)[:, None]
    first = 0
    if kind == "dpch":
        before, commands, _ = DPCH[sf]
        levels[:, before : before + commands] = random.choice([-1, 1], (15, 1))
        first = before + commands
    if channel.has_tfci:
        bits = 8 if sf < 128 else 2
        word = tfci.code("fdd", 10, 15 * bits).encode(int(random.integers(1024)))
        levels[:, first : first + bits] = 1 - 2.0 * word.reshape(15, bits)
    fields = "AB" if channel.pilot_bits == 2 else "11AB11CD11EF11GH"[: channel.pilot_bits]
    for place, field in enumerate(fields, -len(fields)):
        column = "1" * 15 if field == "1" else COLUMNS[ord(field) - ord("A")]
        levels[:, place] = [1 - 2 * int(bit) for bit in column]
    return levels


def random_channel(sf, ovsf, power_db, random):
    kind = random.choice(["dpch", "dpch", "other"] + ["s-ccpch"] * (sf < 512))
    offset = int(random.integers(150))
    if kind == "dpch":
        pilot_bits = int(random.choice(DPCH[sf][2]))
        return Channel(sf, ovsf, offset, power_db, kind, bool(random.integers(2)), pilot_bits)
    if kind == "other":
        return Channel(sf, ovsf, offset, power_db, kind, False)
    pilot_bits = int(random.choice([0, 0, 16 if sf < 32 else 8]))
    every = 1 if pilot_bits else int(random.choice([1, 1, 5]))
    return Channel(sf, ovsf, offset, power_db, kind, True, pilot_bits, every)


def random_channels(random, pilot_snr_db, least_snr_db):
    """Their symbols' SNRs are drawn from `least_snr_db` up."""
    channels = [
        Channel(256, 0, 0, 0, "p-cpich", False),
        Channel(256, 1, 0, -3, "p-ccpch", False),
        Channel(256, 3, int(random.integers(150)), -5, "pich", False),
    ]
    for sf in random.permutation([4, 8, 16, 32, 64, 128, 256, 512] * 2 + [128, 256] * 4).tolist():
        neighbour = channels[-1].ovsf * sf // channels[-1].sf ^ 1
        ovsf = neighbour if random.random() < 0.4 else int(random.integers(sf))
        # Two codes of 512 chips on one parent are orthogonal only if their symbols line up.
        if not any(one.overlaps(min(sf, 256), ovsf * min(sf, 256) // sf) for one in channels):
            snr_db = random.uniform(least_snr_db, 14 if sf > 16 else 8)
            power_db = snr_db - pilot_snr_db + 10 * np.log10(256 / sf)
            channels.append(random_channel(sf, ovsf, power_db, random))
    return channels


def cell_signal(channels, cell, frames, pilot_snr_db, random, echo=0.0, carrier_hz=0.0):
    """It has no SCH, so its scrambling code must be given. `echo` is a second path's gain."""
    chips = np.zeros(frames * FRAME_CHIPS, "c8")
    for channel in channels:
        levels = [frame_levels(channel, random) * (n % channel.every == 0) for n in range(frames)]
        symbols = np.ravel(levels).view(complex) * 10 ** (channel.power_db / 20)
        spread = np.outer(symbols.astype("c8"), ovsf_code(channel.sf, channel.ovsf).astype("f4"))
        chips += np.roll(spread.ravel(), 256 * channel.offset)
    x = np.zeros(2 * len(chips) + 400, "c8")
    x[200:-200:2] = chips * np.tile(tfci.scrambling_code("downlink", cell), frames) / 2
    taps = np.array(firdes.root_raised_cosine(1, RATE, 3.84e6, 0.22, 65))
    x = fftconvolve(x, taps / np.linalg.norm(taps), "same")
    x = (x + echo * np.roll(x, 7)) * np.exp(2j * np.pi * carrier_hz / RATE * np.arange(len(x)))
    noise = random.standard_normal(2 * len(x), "f4").view("c8")
    return (x + noise * np.sqrt(128 / 10 ** (pilot_snr_db / 10))).astype("c8")
