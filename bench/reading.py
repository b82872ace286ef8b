#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Times gr_tfci decode on files, beside numpy.loadtxt and md5sum on the same ones.

Usage: bench/reading.py, with an installed gr_tfci on the PATH and the package on PYTHONPATH. Each
figure is the least CPU time of five runs, less that of the same command on one word.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from gnuradio import tfci

RUNS = 5
DECODE = ["gr_tfci", "decode"]
LOADTXT = [sys.executable, "-c", "import sys, numpy; numpy.loadtxt(sys.argv[1], delimiter=',')"]


def cpu_seconds(command: list[str], path: Path) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    subprocess.run(
        [*command, path], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    return used() - before


def compare(
    title: str, baseline: list[str], path: Path, tiny: Path, words: int, target: int
) -> None:
    cases = [(command, file) for command in (DECODE, baseline) for file in (path, tiny)]
    ours, our_start, theirs, their_start = np.min(
        [[cpu_seconds(*case) for case in cases] for _ in range(RUNS)], axis=0
    )
    ours, theirs = (ours - our_start) / words * 1e9, (theirs - their_start) / words * 1e9
    print(f"{title}: {ours:.0f} / {theirs:.0f} ns a word = {ours / theirs:.2f}; target <= {target}")


def main() -> None:
    random = np.random.default_rng(1)
    bits = tfci.code().encode(random.integers(0, 1024, 500_000))
    soft = (2.0 * bits - 1 + random.normal(0, 0.8, bits.shape)).astype("<f4")
    print(f"Kernel: {tfci.kernels()[0]}")
    with tempfile.TemporaryDirectory() as name:
        csv, tiny_csv, raw, tiny_raw = (
            Path(name) / file for file in ("a.csv", "b.csv", "a.f32", "b.f32")
        )
        for path, words in ((csv, soft), (tiny_csv, soft[:1])):
            np.savetxt(path, words, "%.4f", ",")
        raw.write_bytes(soft.tobytes() * 12)
        soft[:1].tofile(tiny_raw)
        compare("CSV, over numpy.loadtxt", LOADTXT, csv, tiny_csv, len(soft), 2)
        compare("float32, over md5sum", ["md5sum"], raw, tiny_raw, 12 * len(soft), 1)


if __name__ == "__main__":
    main()
