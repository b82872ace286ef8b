# SPDX-License-Identifier: GPL-3.0-or-later
"""Lists the code channels in a recording, and keeps what their pictures need."""

from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from .. import tfci_python as tfci
from ..iq.recording import Recording
from ..messages import note
from .monitor import Monitor
from .tuning import Tuning

COLUMNS = "cell,sf,ovsf,offset,power_db,kind,has_tfci"
_MOST_ROWS = 512


class CellPicture:
    """A cell's mean delay profile, and its code-domain power over time in at most 512 rows."""

    def __init__(self) -> None:
        self.row_frames = 1
        self._sums = np.zeros((_MOST_ROWS, 256))
        self._counts = np.zeros(_MOST_ROWS)
        self._profile: Any = 0.0

    def add(self, frame: tfci.cell_frame) -> None:
        while frame.frame >= _MOST_ROWS * self.row_frames:
            self.row_frames *= 2
            for rows in (self._sums, self._counts):
                rows[: _MOST_ROWS // 2], rows[_MOST_ROWS // 2 :] = rows[::2] + rows[1::2], 0
        self._sums[frame.frame // self.row_frames] += 10 ** (frame.code_power_db / 10)
        self._counts[frame.frame // self.row_frames] += 1
        self._profile = self._profile + frame.delay_profile.astype(float)

    @property
    def code_power_db(self) -> NDArray[np.float64]:
        """A row for each `row_frames` frames, which is NaN if they were lost."""
        rows = np.flatnonzero(self._counts)[-1] + 1
        counts = np.where(self._counts > 0, self._counts, np.nan)[:rows, None]
        return np.asarray(10 * np.log10(self._sums[:rows] / counts))

    @property
    def delay_profile_db(self) -> NDArray[np.float64]:
        """The pilot's power at each half chip, over that of the strongest path in the middle."""
        return np.asarray(10 * np.log10(np.maximum(self._profile / np.max(self._profile), 1e-9)))


class ChannelList(NamedTuple):
    channels: list[tfci.code_channel]
    pictures: dict[int, CellPicture]

    def rows(self) -> list[tuple[Any, ...]]:
        return [
            (
                *one[:4],
                round(one.power_db, 1) + 0.0,
                one.kind,
                None if one.has_tfci is None else int(one.has_tfci),
            )
            for one in self.channels
        ]


def code_name(channel: Any) -> str:
    return f"C({channel.sf},{channel.ovsf})"


def list_channels(
    recording: Recording, code: Optional[int], tuning: Tuning, seconds: float
) -> ChannelList:
    """If there is no cell, a ValueError says what to check."""
    monitor, pictures = Monitor(recording, code, tuning, True), dict[int, CellPicture]()
    for frame in monitor.frames(seconds):
        if frame.cell not in pictures:
            pictures[frame.cell] = CellPicture()
        pictures[frame.cell].add(frame)
    if not (channels := monitor.channels()):
        raise monitor.no_cell()
    if idle := [f"{code_name(one)} of cell {one.cell}" for one in channels if one.is_idle]:
        note(
            "These sent only TFCI 0, so each code is the likelier of two that fit: "
            + ", ".join(idle)
        )
    return ChannelList(channels, {one.cell: pictures[one.cell] for one in channels})
