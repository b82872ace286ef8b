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
from signatures import prose_of, signatures_of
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


@pytest.mark.parametrize(
    "tool", ["grc/draw.py", "pictures/figures.py", "pictures/guide.py", "pictures/windows.py"]
)
def test_the_pictures_are_fresh(tool):
    subprocess.run([sys.executable, ROOT / "tools" / tool, "--check"], check=True)


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page, target)


NAMES = {n: item for n, item in vars(tfci.tfci_python).items() if callable(item) and n[0] != "_"}
STUB_FILE = Path(tfci.__file__).with_name("tfci_python.pyi")
STUBS = {node.name: node for node in ast.parse(STUB_FILE.read_text()).body if hasattr(node, "name")}


def stub_members(stub):
    """A class's own members, and those of its private bases."""
    members = {}
    for base in stub.bases:
        if getattr(base, "id", None) in STUBS:
            members.update(stub_members(STUBS[base.id]))
    for node in stub.body:
        if isinstance(node, (ast.FunctionDef, ast.AnnAssign)):
            members[getattr(node, "name", None) or node.target.id] = node
    return members


def stub_arguments(stub):
    """Each argument's name, and whether it has a default."""
    names = [argument.arg for argument in stub.args.args if argument.arg != "self"]
    required = len(names) - len(stub.args.defaults)
    return [(name, i >= required) for i, name in enumerate(names)] + [
        (argument.arg, default is not None)
        for argument, default in zip(stub.args.kwonlyargs, stub.args.kw_defaults)
    ]


def bound_members(item):
    """With the constructor, if the class has one."""
    names = [n for n in vars(item) if n[0] != "_" or (n == "__init__" and signatures_of(item))]
    return {name: getattr(item, name) for name in names}


def test_every_name_has_a_stub():
    assert set(NAMES) == {name for name in STUBS if name[0] != "_"}


@pytest.mark.parametrize("name", NAMES)
def test_a_stub_has_the_members_and_arguments_of_its_binding(name):
    item, stub = NAMES[name], STUBS[name]
    bound, stubs = {name: item}, {name: stub}
    if isinstance(item, type):
        bound, stubs = bound_members(item), stub_members(stub)
    assert bound.keys() == stubs.keys()
    for key, member in bound.items():
        is_method = isinstance(stubs[key], ast.FunctionDef) and "property" not in [
            decorator.id for decorator in stubs[key].decorator_list
        ]
        assert callable(member) == is_method, key
        if is_method:
            arguments = signatures_of(member)[0]
            assert stub_arguments(stubs[key]) == [(n, bool(arguments[n])) for n in arguments], key


@pytest.mark.parametrize("name", NAMES)
def test_a_name_has_a_docstring_and_its_place_in_the_manual(name):
    item = NAMES[name]
    methods = bound_members(item) if isinstance(item, type) else {}
    for key, member in {**methods, name: item}.items():
        if callable(member) and key != "__init__":
            assert re.fullmatch(r"\S+( +\S+){2,}\.", prose_of(member)), key
            assert prose_of(member).startswith(member.__doc__.splitlines()[0]), key
    manual = "".join(page.read_text() for page in PAGES)
    assert re.sub(r"(interleaver)_..$", r"\1_xx", name) in manual or name == "code_family"


def test_the_headers_build_with_doxygen(tmp_path):
    settings = (ROOT / "docs" / "Doxyfile").read_text() + f'OUTPUT_DIRECTORY = "{tmp_path}"\n'
    subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=ROOT, check=True)
    assert "maximum-likelihood" in (tmp_path / "api/classgr_1_1tfci_1_1decoder.html").read_text()
