#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Times the decoder against a release's, in turn on one core, and checks that they agree.

Usage: bench/release/compare.py REVISION [KERNEL...], once tools/test has filled build/. It builds
that revision of this repository in build/releases.
"""

import os
import statistics
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TFCI_BUILD_DIR", ROOT / "build"))
ROUNDS = 100


def build_release(revision: str) -> Path:
    source = BUILD / "releases" / revision
    source.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    for command in (["-B", "build", "-G", "Ninja", "-DENABLE_PYTHON=OFF"], ["--build", "build"]):
        subprocess.run(["cmake", *command], cwd=source, stdout=sys.stderr, check=True)
    return source


def build_calls(source: Path, build: Path) -> Path:
    program, library = build / "calls", build / "lib"
    compiler = ["c++", "-std=c++17", "-O2", f"-I{source / 'include'}", "-o", str(program)]
    linking = [f"-L{library}", f"-Wl,-rpath,{library}", "-lgnuradio-tfci"]
    subprocess.run([*compiler, str(Path(__file__).with_name("calls.cc")), *linking], check=True)
    return program


class Calls:
    """A running copy of calls.cc."""

    def __init__(self, program: Path, kernel: str) -> None:
        process = subprocess.Popen(
            [program, kernel], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        assert process.stdin and process.stdout
        self._asks, self._answers = process.stdin, process.stdout
        self.cases = self._answers.readline().split()

    def run(self, case: str) -> tuple[float, str]:
        """The time in ns a word, and the sum of the results."""
        print(case, file=self._asks, flush=True)
        time_ns, total = self._answers.readline().split()
        return float(time_ns), total


def compare(old: Calls, new: Calls, case: str) -> str:
    """The best times, and the median of the rounds' ratios, which other load hardly moves."""
    rounds = [(old.run(case), new.run(case)) for _ in range(ROUNDS)]
    if len({total for both in rounds for _, total in both}) > 1:
        sys.exit(f"The results of {case} differ.")
    old_ns, new_ns = ([time_ns for time_ns, _ in side] for side in zip(*rounds))
    ratio = statistics.median(before / after for before, after in zip(old_ns, new_ns))
    return f"{min(old_ns):.1f},{min(new_ns):.1f},{ratio:.2f}"


def main() -> None:
    revision, *kernels = sys.argv[1:] or sys.exit(__doc__)
    release = build_release(revision)
    programs = build_calls(release, release / "build"), build_calls(ROOT, BUILD)
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("kernel,case,release_ns,ns,times_as_fast")
    for kernel in kernels or ["auto"]:
        old, new = (Calls(program, kernel) for program in programs)
        for case in new.cases:
            print(f"{kernel},{case},{compare(old, new, case)}", flush=True)


if __name__ == "__main__":
    main()
