# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples and the manual that are installed with the package."""

import difflib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterable, Sequence

from . import tfci_python as tfci

EXAMPLES = (Path(tfci.__file__).parent / tfci.examples_from_package).resolve()
_MANUAL = EXAMPLES / "manual"
_NOTEBOOKS = {
    "lab": "A Jupyter notebook of tasks, with hints and folded answers",
    "lab_without_answers": "The same lab, to hand to students",
}


def _unknown(kind: str, name: str, known: Iterable[str], command: str) -> ValueError:
    near = difflib.get_close_matches(name, list(known), 1)
    advice = f"did you mean {near[0]}?" if near else f"{command} lists them"
    return ValueError(f"there is no {kind} {name!r}; {advice}")


def _files() -> dict[str, Path]:
    return {path.stem: path for path in EXAMPLES.iterdir() if path.suffix in (".grc", ".ipynb")}


def _file_of(name: str) -> Path:
    files, stem = _files(), name.removesuffix(".grc").removesuffix(".ipynb")
    if stem not in files:
        raise _unknown("example", name, files, "gr_tfci examples")
    return files[stem]


def descriptions() -> dict[str, str]:
    """A line on each example, by its name."""
    import yaml

    def line_of(path: Path) -> str:
        if path.suffix == ".ipynb":
            return _NOTEBOOKS.get(path.stem, "")
        return str(
            yaml.safe_load(path.read_bytes())["options"]["parameters"].get("description", "")
        )

    return {name: line_of(path) for name, path in sorted(_files().items())}


def copy_example(name: str, folder: Path = Path()) -> Path:
    """Copies an example into a folder, and replaces nothing. The lab takes the manual along."""
    source = _file_of(name)
    copy = folder / source.name
    if os.path.lexists(copy):
        raise ValueError(f"{copy} exists already, and may hold your changes; move it away first")
    if source.suffix == ".ipynb" and not os.path.lexists(folder / _MANUAL.name):
        shutil.copytree(_MANUAL, folder / _MANUAL.name)
    shutil.copyfile(source, copy)
    return copy


def run_example(name: str, arguments: Sequence[str] = ()) -> int:
    """Compiles an installed flowgraph, and runs it in the current folder. Returns its status."""
    source = _file_of(name)
    if source.suffix != ".grc":
        raise ValueError(f"{name} is a notebook; copy it, and open the copy in Jupyter")
    # A private prefix may be in neither search path.
    folders = {
        "GRC_BLOCKS_PATH": EXAMPLES.parents[1] / "grc/blocks",
        "PYTHONPATH": Path(__file__).parents[2],
    }
    environment = os.environ | {
        key: os.pathsep.join(filter(None, [str(folder), os.environ.get(key)]))
        for key, folder in folders.items()
    }
    with tempfile.TemporaryDirectory() as folder:
        compiled = subprocess.run(
            ["grcc", "-o", folder, source], env=environment, capture_output=True, text=True
        )
        scripts = list(Path(folder).glob("*.py"))
        if compiled.returncode or not scripts:
            said = (compiled.stdout + compiled.stderr).strip().splitlines()
            raise ValueError(f"grcc could not compile {source}: {' '.join(said[-5:])}")
        command = [sys.executable, "-u", str(scripts[0]), *arguments]
        return subprocess.run(command, env=environment).returncode


def manual_page(name: str = "") -> Path:
    """The file of a page, or of the first. It is Markdown if the build could make no HTML."""
    pages = {path.stem: path for path in (_MANUAL / "docs").glob("*.md")}
    if name and name not in pages:
        raise _unknown("page", name, pages, "the first page")
    page = (pages[name] if name else _MANUAL / "README.md").resolve()
    return page.with_suffix(".html") if page.with_suffix(".html").exists() else page
