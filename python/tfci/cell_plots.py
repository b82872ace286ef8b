# SPDX-License-Identifier: GPL-3.0-or-later
"""Drawings of what receive(), channels() and broadcast() give."""

from typing import Any, Optional

import numpy as np

_FRAME_SECONDS = 0.01
_NOISE_MARGIN_DB = 3


def _cell_of(channels: Any, cell: Optional[int]) -> int:
    if cell is not None and cell not in channels.cells:
        raise ValueError(f"cell is {cell}, but it must be one of {list(channels.cells)}")
    return int(channels.cell[0]) if cell is None else cell


def draw_code_power(axes: Any, channels: Any, cell: Optional[int] = None) -> None:
    """Draws a cell's code-domain power over time. By default it is the first cell."""
    cell = _cell_of(channels, cell)
    picture = channels.cells[cell]
    powers_db = picture.code_power_db
    seconds = len(powers_db) * picture.row_frames * _FRAME_SECONDS
    image = axes.imshow(
        powers_db,
        aspect="auto",
        interpolation="nearest",
        extent=(-0.5, 255.5, seconds, 0),
        vmin=np.nanpercentile(powers_db, 10) - 1,
    )
    axes.figure.colorbar(image, ax=axes, label="Power over the pilot's (dB)", pad=0.01)
    axes.set(xlabel="Channelisation code at SF 256", ylabel="Time (s)", xticks=range(0, 256, 32))
    axes.set_title(f"Cell {cell}: code-domain power")


def draw_delay_profile(axes: Any, channels: Any, cell: Optional[int] = None) -> None:
    """Draws the power of a cell's pilot at each delay. By default it is the first cell."""
    powers_db = channels.cells[_cell_of(channels, cell)].delay_profile_db
    axes.plot((np.arange(len(powers_db)) - len(powers_db) // 2) / 2, powers_db, ".-")
    axes.set(
        xlabel="Delay after the strongest path (chips)", ylabel="Power (dB)", title="Delay profile"
    )
    axes.set_ylim(powers_db.min() - _NOISE_MARGIN_DB, _NOISE_MARGIN_DB)
    axes.grid(True, alpha=0.25)


def draw_constellation(axes: Any, channels: Any, row: int) -> None:
    """Draws the symbols of the channel in this row, from the frame in which it is strongest."""
    symbols = channels.symbols[row]
    axes.plot(symbols.real, symbols.imag, ".", markersize=3, alpha=0.6)
    limit = 1.1 * np.abs(symbols.view(np.float32)).max(initial=1e-3)
    name = f"C({channels.sf[row]},{channels.ovsf[row]}), {channels.kind[row]}"
    axes.set(
        xlim=(-limit, limit),
        ylim=(-limit, limit),
        aspect="equal",
        xlabel="I",
        ylabel="Q",
        title=name,
    )
    axes.grid(True, alpha=0.25)


def draw_channels(figure: Any, channels: Any, cell: Optional[int] = None) -> None:
    """Fills a figure with those three. The symbols are of a channel with a TFCI, if any."""
    cell = _cell_of(channels, cell)
    axes = figure.subplot_mosaic([["codes"] * 3, ["paths", "paths", "symbols"]])
    draw_code_power(axes["codes"], channels, cell)
    draw_delay_profile(axes["paths"], channels, cell)
    has_tfci = np.ma.filled(channels.has_tfci, False)
    rows = np.flatnonzero(channels.cell == cell)
    row = max(rows, key=lambda i: (has_tfci[i], len(channels.symbols[i]) > 0, channels.power_db[i]))
    draw_constellation(axes["symbols"], channels, row)


def draw_frames(axes: Any, received: Any) -> None:
    """Draws each frame's TFCI or fields against its number, or a mark for each transport block."""
    if "crc" in received:
        has_failed = np.ma.filled(received.crc, 1) == 0
        for chosen, mark, label in (
            (~has_failed, "o", "block"),
            (has_failed, "x", "failed its CRC"),
        ):
            axes.plot(received.frame[chosen], received.channel[chosen], mark, label=label)
        axes.set_ylabel("Transport channel")
    else:
        for name in ("tfci",) if "tfci" in received else ("dch", "dsch"):
            valid = received["valid" if name == "tfci" else f"{name}_valid"]
            axes.plot(received.frame[valid], received[name][valid], "o", label=name.upper())
        silent = received.frame[~valid]
        axes.plot(silent, np.zeros(len(silent)), "x", color="grey", label="not valid")
        axes.set_ylabel("Value")
        axes.yaxis.get_major_locator().set_params(integer=True)
    axes.set_xlabel("Frame")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.legend(fontsize="small")


def draw_broadcast(axes: Any, broadcast: Any) -> None:
    """Draws which system information each cell sent in which frame."""
    for cell in dict.fromkeys(broadcast.cell):
        own = broadcast.cell == cell
        marks = [
            (frame, name)
            for frame, holds in zip(broadcast.frame[own], broadcast.holds[own])
            for name in holds.split() or ["nothing"]
        ]
        axes.plot(*zip(*marks), "s", fillstyle="none", label=f"cell {cell}")
    axes.set(xlabel="Frame", ylabel="Holds")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.legend(fontsize="small")
