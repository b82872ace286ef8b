# SPDX-License-Identifier: GPL-3.0-or-later
"""The signatures that pybind11 writes into each docstring."""

import ast
import inspect
import re


def _arguments(line):
    """Each argument's default as text, or None, by its name."""
    inside = re.sub(r"<[^<>]*>", "...", line[line.index("(") + 1 : line.rindex(") ->")])
    found = re.findall(r"(\w+): (?:[^=,\[]|\[[^=]*?\](?=,| =|$))*(?:= (\[\]|[^,]+))?", inside)
    return {name: default or None for name, default in found if name != "self"}


def _lines(function):
    function = function.__init__ if isinstance(function, type) else function
    return (function.__doc__ or "").splitlines()


def _is_signature(line):
    return re.match(r"(\d+\. )?\w+\((?!\*args).*\) -> ", line)


def signatures_of(function):
    """One for each overload. For a class, those of its constructor."""
    return [_arguments(line) for line in _lines(function) if _is_signature(line)]


def defaults_of(function):
    if not signatures_of(function):  # It is written in Python.
        parameters = inspect.signature(function).parameters.values()
        found = {one.name: one.default for one in parameters if one.default is not one.empty}
        return {key: list(one) if isinstance(one, tuple) else one for key, one in found.items()}
    arguments = signatures_of(function)[0]
    return {name: ast.literal_eval(text) for name, text in arguments.items() if text}


def prose_of(item):
    """A docstring without its signatures."""
    lines = (item.__doc__ or "").splitlines()
    return " ".join(line for line in lines if not _is_signature(line)).strip()
