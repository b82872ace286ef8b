# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads transport formats by their name, or from a JSON file."""

import json
import os

from .. import tfci_python as tfci
from .source import open_source

_MOST_BYTES = 1 << 20


def _without_repeats(members: list[tuple[str, object]]) -> dict[str, object]:
    keys = [key for key, _ in members]
    if len(set(keys)) < len(keys):
        raise ValueError(f"{max(keys, key=keys.count)} comes twice")
    return dict(members)


def read_transport_formats(name: str) -> tfci.transport_formats:
    """The formats in the file `name`, or else those of that name."""
    if not os.path.exists(name) and not name.lower().endswith(".json") and os.sep not in name:
        return tfci.transport_formats(name.lower() if "{" not in name else name)
    with open_source(name) as source:
        content = source.take(_MOST_BYTES + 1)
    try:
        if len(content) > _MOST_BYTES:
            raise ValueError(f"the formats may have {_MOST_BYTES} bytes at most")
        tree = json.loads(content, object_pairs_hook=_without_repeats)
        if not isinstance(tree, dict):
            raise ValueError("the formats must be a JSON object")
        return tfci.transport_formats(json.dumps(tree, ensure_ascii=False))
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise ValueError(f"{name}: the formats are not JSON: {error}") from None
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
