# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed examples and manual, as a student reaches them."""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from companion import DEFINITIONS, EXAMPLES
from program import gr_tfci, gr_tfci_process, refusal
from support import ROOT


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    assert target.exists() and (not anchor or f'id="{anchor}"' in target.read_text()), (page, link)


def test_every_example_is_listed_with_a_line():
    rows = dict(csv.reader(gr_tfci("examples")[0].splitlines()[1:]))
    assert set(rows) == {path.stem for path in (ROOT / "examples").iterdir()} | {
        "lab_without_answers"
    }
    assert len(set(rows.values()) - {""}) == len(rows)


def test_a_copy_replaces_nothing():
    gr_tfci("examples", "fecapi.grc")
    assert Path("fecapi.grc").read_bytes() == (EXAMPLES / "fecapi.grc").read_bytes()
    Path("fecapi.grc").write_text("mine")
    assert "exists already" in refusal("examples", "fecapi")
    assert Path("fecapi.grc").read_text() == "mine"
    assert "did you mean lost_frame?" in refusal("examples", "lostframe")
    assert "is a notebook" in refusal("examples", "--run", "lab")


def test_an_example_runs_with_no_search_path_set(monkeypatch):
    monkeypatch.delenv("PYTHONPATH"), monkeypatch.delenv("GRC_BLOCKS_PATH")
    printed, _ = gr_tfci_process("examples", "--run", "decode_file", "--", "--values", "mine.i16")
    assert "Decoded 1000 values: 0 1 2" in printed and Path("mine.i16").exists()
    assert not list(Path().glob("*.py"))


def test_the_labs_links_work_beside_its_copy_and_one_has_no_answers():
    texts = {}
    for name in ("lab", "lab_without_answers"):
        gr_tfci("examples", name)
        cells = json.loads(Path(f"{name}.ipynb").read_text())["cells"]
        texts[name] = "".join("".join(cell["source"]) for cell in cells)
    assert [text.count("**Task") for text in texts.values()] == [11, 11]
    assert [text.lower().count("answer") for text in texts.values()] == [11, 0]
    links = re.findall(r"\]\((.*?)\)", texts["lab"])
    for link in links:
        assert_leads_somewhere(Path("lab.ipynb"), link)
    assert links


def page_of(*name):
    return Path(unquote(urlparse(gr_tfci("manual", *name)[0].strip()).path))


def test_every_link_and_picture_of_the_installed_manual_leads_somewhere():
    pages = list(page_of().parent.rglob("*.html"))
    assert len(pages) == len([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
    for page in pages:
        for link in re.findall(r'(?:href|src)="(?!https?:)(.*?)"', page.read_text()):
            assert_leads_somewhere(page, link)
        assert "|---" not in page.read_text() and "```" not in page.read_text(), page


def test_each_blocks_help_names_a_page_that_has_it():
    for name, block in DEFINITIONS.items():
        (page,) = re.findall(r"gr_tfci manual (\w+)", block["documentation"])
        assert name.removeprefix("tfci_") in page_of(page).read_text(), name
    assert "did you mean blocks?" in refusal("manual", "block")


def test_every_example_is_one_screen_with_no_wire_under_a_block():
    def faults_of(*paths):
        tool = ["xvfb-run", "-a", sys.executable, "-B", ROOT / "tools/grc/geometry.py"]
        printed = subprocess.run([*tool, *paths], stdout=subprocess.PIPE, text=True).stdout
        return re.findall(r"^\w+\.grc: .*", printed, re.M)

    released = Path("released.grc")  # It has faults of each kind, so the check can fail.
    released.symlink_to(Path(__file__).parent / "released/format_2/puncture_or_repeat.grc")
    faults = faults_of(released, *EXAMPLES.glob("*.grc"))
    assert [fault for fault in faults if not fault.startswith("released.grc: ")] == []
    for kind in ("blocks", "is off the screen", "runs under"):
        assert any(kind in fault for fault in faults), kind
