# SPDX-License-Identifier: GPL-3.0-or-later
"""A command's table as arrays."""

from typing import Any, Iterable, Sequence

import numpy as np


def _array(cells: Sequence[Any]) -> Any:
    known = [cell for cell in cells if cell is not None]
    if len(known) == len(cells):
        return np.array(cells)
    filler = type(known[0])() if known else 0
    return np.ma.array(
        [filler if cell is None else cell for cell in cells], mask=[cell is None for cell in cells]
    )


class Columns(dict[str, Any]):
    """An array for each column, by its key or as an attribute. An empty cell is masked."""

    @classmethod
    def of(cls, names: str, rows: Iterable[Sequence[Any]]) -> "Columns":
        columns = list(zip(*rows)) or [()] * len(names.split(","))
        return cls(zip(names.split(","), map(_array, columns)))

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no column {name!r}, but {', '.join(self)}")
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        """What is no column becomes a plain attribute."""
        if name in self:
            self[name] = value
        else:
            super().__setattr__(name, value)


def ragged(arrays: Sequence[Any]) -> Any:
    """One row each if they are equally long, and else an array of arrays."""
    if len({len(one) for one in arrays}) <= 1:
        return np.array(arrays)
    rows = np.empty(len(arrays), object)
    rows[:] = arrays
    return rows
