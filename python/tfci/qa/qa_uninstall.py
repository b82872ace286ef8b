# SPDX-License-Identifier: GPL-3.0-or-later
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

BUILD = Path(os.environ.get("TFCI_BUILD_DIR", ROOT / "build"))


@pytest.fixture
def manifest():
    """The list of the user's own install is put back afterwards."""
    path = BUILD / "install_manifest.txt"
    kept = path.read_bytes() if path.exists() else None
    yield
    path.write_bytes(kept) if kept else path.unlink(missing_ok=True)


def test_uninstall_leaves_only_the_users_files(manifest, tmp_path):
    prefix = tmp_path / "a prefix"
    subprocess.run(["cmake", "--install", BUILD, "--prefix", prefix], check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", prefix], check=True)
    mine = next(prefix.rglob("first_flowgraph.grc")).with_name("mine.grc")
    mine.touch()
    subprocess.run(["cmake", "--build", BUILD, "--target", "uninstall"], check=True)
    left = [p for p in prefix.rglob("*") if not p.is_dir() or "tfci" in p.name]
    assert sorted(left) == [mine.parent, mine]
