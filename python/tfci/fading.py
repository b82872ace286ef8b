# SPDX-License-Identifier: GPL-3.0-or-later
"""Multipath fading for samples, fast enough for a live link."""

import math
from typing import Sequence

from gnuradio import gr

_CARRIER_HZ = 2e9
_LIGHT_KMH = 299792458 * 3.6
_GAINS_A_SECOND = 30e3  # At 500 km/h that is still 32 in a cycle of the Doppler shift.
_MOST_KMH, _MOST_PATHS, _MOST_DELAY_SAMPLES = 500, 16, 4096


class fading_cc(gr.hier_block2):
    """Equal Rayleigh paths at these `delays` in samples, with a mean power gain of 1, at 2 GHz.

    Each path is GNU Radio's Fading Model, which runs at a low rate, as it is too slow for samples.
    """

    def __init__(
        self, sample_rate: float, speed_kmh: float = 30, delays: Sequence[int] = (0,), seed: int = 1
    ) -> None:
        from gnuradio import analog, blocks, channels

        if not 0 < sample_rate < math.inf:
            raise ValueError(f"sample_rate is {sample_rate}, but it must be above 0")
        if not 1 <= len(delays) <= _MOST_PATHS or any(
            delay not in range(_MOST_DELAY_SAMPLES + 1) for delay in delays
        ):
            raise ValueError(
                f"delays is {list(delays)}, but it must be 1 to {_MOST_PATHS} whole numbers from 0"
                f" to {_MOST_DELAY_SAMPLES}"
            )
        if seed not in range(1 << 24):
            raise ValueError(f"seed is {seed}, but it must be from 0 to {(1 << 24) - 1}")
        ports = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("fading_cc", ports, ports)
        held_samples = max(1, round(sample_rate / _GAINS_A_SECOND))
        self._gain_seconds = held_samples / sample_rate
        first_seed = 1 + int(seed) * _MOST_PATHS  # To GNU Radio, 0 means the time of day.
        self._models = [
            channels.fading_model(8, 0, False, 4, first_seed + path) for path in range(len(delays))
        ]
        self.set_speed_kmh(speed_kmh)

        share = analog.sig_source_c(0, analog.GR_CONST_WAVE, 0, 0, len(delays) ** -0.5)
        paths = blocks.add_cc()
        for port, (model, delay) in enumerate(zip(self._models, delays)):
            path, hold = blocks.multiply_cc(), blocks.repeat(gr.sizeof_gr_complex, held_samples)
            self.connect(self, blocks.delay(gr.sizeof_gr_complex, int(delay)), path, (paths, port))
            self.connect(share, model, hold, (path, 1))
            if port > 0:  # Or each tag would come once for each path.
                path.set_tag_propagation_policy(gr.TPP_DONT)
        self.connect(paths, self)

    def set_speed_kmh(self, speed_kmh: float) -> None:
        """Changes how fast the paths fade."""
        if not 0 <= speed_kmh <= _MOST_KMH:
            raise ValueError(f"speed_kmh is {speed_kmh}, but it must be from 0 to {_MOST_KMH}")
        for model in self._models:
            model.set_fDTs(speed_kmh / _LIGHT_KMH * _CARRIER_HZ * self._gain_seconds)
