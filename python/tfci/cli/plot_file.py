# SPDX-License-Identifier: GPL-3.0-or-later
"""A figure that is saved when its block ends. Matplotlib loads only if there is one."""

import contextlib
import os
from typing import Any, Iterator, Optional

from ..files.writing import whole_file


@contextlib.contextmanager
def plot_file(path: Optional[str]) -> Iterator[Any]:
    """Yields a figure, or None without a path. A bad path is refused before the block runs."""
    if path is None:
        yield None
        return
    form = os.path.splitext(path)[1][1:].lower()
    if form not in ("png", "svg", "pdf"):
        raise ValueError(f"--plot is {path!r}, but it must end in .png, .svg or .pdf")
    with whole_file(path) as file:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(7, 5), dpi=120, layout="constrained")
        yield figure
        figure.savefig(file, format=form)
