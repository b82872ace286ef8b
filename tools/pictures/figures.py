#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures and draws the manual's plots of error rates and distances.

Usage: tools/pictures/figures.py, with an installed gr_tfci on PATH. Each picture keeps a digest of
the code that draws it, and `--check` fails if one is out of date.
"""

import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from freshness import check, stamp

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "python/tfci"
LINK = "--link uplink --scrambling-code 0 --rate 7.68e6 --format cf32 --pattern 2000 --ebn0 1:6:1"
MAKE_CELL = shlex.join([sys.executable, str(ROOT / "tools/pictures/made_up_cell.py")])
CELL = "--format cf32 --rate 7.68e6 --scrambling-code 137"
COMMANDS = (
    "gr_tfci figures --out .",
    f"gr_tfci transmit {LINK} --out - | gr_tfci receive - {LINK} --plot link_curve.png",
    f"{MAKE_CELL} | gr_tfci channels - {CELL} --plot channels.png",
)
# The pictures that each module draws.
PICTURES = {
    "figures/fdd_code.py": ("awgn", "fading"),
    "figures/hard_split.py": ("split_distances", "split_rates"),
    "figures/psk8.py": ("psk8",),
    "figures/interleaver.py": ("interleaver", "interleaver_spread"),
    "figures/transport.py": ("pruning", "tfci_errors"),
    "figures/better_codes.py": ("better_codes",),
    "cell_plots.py": ("channels",),
    "receiving/link_curve.py": ("link_curve",),
}


def main() -> None:
    is_check = sys.argv[1:] == ["--check"]
    with tempfile.TemporaryDirectory() as folder:
        if not is_check:
            for command in COMMANDS:
                subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, check=True)
        for module, names in PICTURES.items():
            sources = [PACKAGE / module, PACKAGE / "plots.py"]
            for picture in (ROOT / f"docs/images/{name}.png" for name in names):
                if is_check:
                    check(picture, sources)
                else:
                    shutil.copy(Path(folder, picture.name), picture)
                    stamp(picture, sources)


if __name__ == "__main__":
    main()
