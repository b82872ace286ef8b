#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the manual's pictures of the demos' windows, at the size at which they open.

Usage: tools/pictures/windows.py, with an installed copy on PYTHONPATH and GRC_BLOCKS_PATH. It needs
xvfb-run. Each picture keeps a digest of its flowgraph, and `--check` fails if one is out of date.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from freshness import check, stamp

ROOT = Path(__file__).resolve().parents[2]
DRIVER = ROOT / "python/tfci/qa/drive_window.py"
DEMOS = (
    "inside_the_decoder",
    "puncture_or_repeat",
    "hard_split_ratio",
    "lost_frame",
    "air_loopback",
    "tdd_loopback",
)


def take(example: Path, picture: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for command in (
            ["grcc", "-o", ".", str(example)],
            [
                "xvfb-run",
                "-a",
                sys.executable,
                str(DRIVER),
                f"{example.stem}.py",
                "{}",
                str(picture),
            ],
        ):
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)


def main() -> None:
    for name in DEMOS:
        example, picture = ROOT / f"examples/{name}.grc", ROOT / f"docs/images/{name}.png"
        if sys.argv[1:] == ["--check"]:
            check(picture, [example])
        else:
            take(example, picture)
            stamp(picture, [example])


if __name__ == "__main__":
    main()
