# SPDX-License-Identifier: GPL-3.0-or-later
"""The source keeps the layout of docs/architecture.md."""

import re

from support import ROOT

LIB, PACKAGE = ROOT / "lib", ROOT / "python/tfci"
# Each may include from those before it. Folders in one list do not include from each other.
LAYERS = [
    ["kernels"],
    ["codes"],
    ["link_test"],
    ["transport"],
    ["simulation"],
    ["design"],
    ["air"],
    ["air/fdd", "air/tdd"],
    ["air/cells"],
    ["blocks/runtime"],
    ["blocks/coding", "blocks/air"],
]
RANKS = {folder: rank for rank, folders in enumerate(LAYERS) for folder in folders}
SOURCES = [
    path for path in LIB.rglob("*") if path.suffix in (".h", ".cc") and path.name[:3] != "qa_"
]


def layer_of(path):
    return "/".join(path.relative_to(LIB).parts[:-1][:2])


def test_includes_point_one_way():
    crossings = {
        (layer_of(path), layer_of(LIB / included))
        for path in SOURCES
        for included in re.findall(r'#include "(.*/.*)"', path.read_text())
    }
    assert ("codes", "kernels") in crossings
    for own, other in crossings:
        assert own == other or RANKS[other] < RANKS[own], f"{own} includes from {other}"


def test_only_the_blocks_know_of_the_scheduler_and_only_their_runtime_of_its_insides():
    def layers_with(pattern):
        return {layer_of(path) for path in SOURCES if re.search(pattern, path.read_text())}

    assert layers_with(r"pmt::|gr::block\b") == {"blocks/runtime", "blocks/coding", "blocks/air"}
    assert layers_with(r"detail\(\)") == {"blocks/runtime"}


def test_only_the_command_line_knows_of_options():
    users = {
        path.relative_to(PACKAGE).parts[0]
        for path in PACKAGE.rglob("*.py")
        if re.search(r"^(import click|from \.+cli\b)", path.read_text(), re.M)
    }
    assert users == {"cli"}
