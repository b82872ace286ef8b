# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a dialog's fields as C++.

A `field` is GRC's template argument: str(field) is its text, and field() is its value.
"""

import ast
import json
import numbers
from typing import Any

from .fields import indices


def _literal(value: Any) -> str:
    if value is None:
        return "std::nullopt"
    if isinstance(value, (bool, str)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, numbers.Real):
        return str(value)
    return f"gr_complex({value.real}, {value.imag})"


def cpp(field: Any) -> str:
    """The expression if it has variables, so that their setters act; otherwise its value."""
    text = str(field).strip()
    nodes = list(ast.walk(ast.parse(text or "None", mode="eval")))
    has_variables = any(isinstance(node, ast.Name) for node in nodes)
    is_python_only = isinstance(field(), str) and not text.isidentifier()
    return text if has_variables and not is_python_only else _literal(field())


def cpp_list(field: Any) -> str:
    """A list's present value in braces. It does not follow later changes to a variable."""
    return "{%s}" % ", ".join(map(str, indices(field())))
