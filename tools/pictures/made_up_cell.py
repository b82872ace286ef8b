# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the cf32 samples of the cell in the manual's picture of `gr_tfci channels`."""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python/tfci/qa"))
from cell_maker import Channel, cell_signal  # noqa: E402

CHANNELS = [
    Channel(256, 0, 0, 0, "p-cpich", False),
    Channel(256, 1, 0, -3, "p-ccpch", False),
    Channel(256, 3, 0, -7, "pich", False),
    Channel(64, 1, 30, 4, "s-ccpch", True, every=5),
    Channel(128, 20, 7, -8, "dpch", False, 4),
    Channel(32, 11, 90, -2, "dpch", True, 8),
    Channel(16, 12, 44, 1, "dpch", True, 16),
]
sys.stdout.buffer.write(cell_signal(CHANNELS, 137, 40, 24, np.random.default_rng(1), 0.4).tobytes())
