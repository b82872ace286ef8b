# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the manual. A code block marked sh, python or cpp is tested; one marked console is not."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import tfci
from support import PREFIX, ROOT, build_with_cmake

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks_of(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", page.read_text(), re.M | re.S
    )


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks_of(p, "(?:sh|python)")], ids=lambda page: page.name
)
def test_commands_and_snippets(page, tmp_path):
    """A text block right after one is what it must print."""
    environment = {**os.environ, "PATH": f"{PREFIX / 'bin'}:{os.environ['PATH']}"}
    for language, runner in (("sh", ["bash", "-e", "-c"]), ("python", [sys.executable, "-c"])):
        for source, printed in blocks_of(page, language):
            out = subprocess.check_output(
                [*runner, source], cwd=tmp_path, env=environment, text=True, timeout=600
            )
            assert not printed or out == printed, source


def test_another_project_links_the_library(tmp_path):
    page = ROOT / "docs" / "programming.md"
    ((source, printed),) = blocks_of(page, "cpp")
    (tmp_path / "main.cc").write_text(source)
    (tmp_path / "CMakeLists.txt").write_text(blocks_of(page, "cmake")[0][0])
    assert subprocess.check_output([build_with_cmake(tmp_path) / "example"], text=True) == printed


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page, target)


def test_every_name_has_a_stub_a_docstring_and_its_place_in_the_manual():
    module = tfci.tfci_python
    stubs = ast.parse(Path(module.__file__).with_name("tfci_python.pyi").read_text()).body
    names = {name for name, item in vars(module).items() if callable(item) and name[0] != "_"}
    assert names == {node.name for node in stubs if hasattr(node, "name") and node.name[0] != "_"}
    manual = "".join(page.read_text() for page in PAGES)
    for name in names:
        assert len(getattr(module, name).__doc__) > 20, name
        assert re.sub(r"(interleaver)_..$", r"\1_xx", name) in manual or name == "code_family", name


def test_the_headers_build_with_doxygen(tmp_path):
    settings = (ROOT / "docs" / "Doxyfile").read_text() + f'OUTPUT_DIRECTORY = "{tmp_path}"\n'
    subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=ROOT, check=True)
    assert "maximum-likelihood" in (tmp_path / "api/classgr_1_1tfci_1_1decoder.html").read_text()
