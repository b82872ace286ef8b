# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the bindings' functions Python's own, which help() would call methods of a PyCapsule."""

import functools
import inspect
from typing import Any, Callable


def _plain(bound: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(bound)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return bound(*arguments, **keywords)

    call.__module__, call.__qualname__ = __package__, bound.__name__
    return call


def make_plain(names: dict[str, Any]) -> None:
    """Replaces each function among a module's `names`, and each static method of its classes."""
    for name, item in list(names.items()):
        if inspect.isbuiltin(item):
            names[name] = _plain(item)
        elif isinstance(item, type) and not issubclass(item, tuple):
            for key, member in list(vars(item).items()):
                if isinstance(member, staticmethod):
                    setattr(item, key, staticmethod(_plain(member.__func__)))
