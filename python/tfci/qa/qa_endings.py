# SPDX-License-Identifier: GPL-3.0-or-later
"""A full disk, a closed pipe and Ctrl-C; and memory that does not grow with the input."""

import gzip
import os
import resource
import signal
import subprocess
import sys
import time

import pytest
from gnuradio import tfci
from program import PROGRAM, gr_tfci, gr_tfci_process
from support import bpsk, quick_or_long, run

SOFT = bpsk(tfci.code().encode(range(1024))).tobytes()
FRAMES = run(
    tfci.uplink_transmitter_bc(7.68e6, 1), tfci.code("fdd", 10, 30).encode(range(8))
).data.tobytes()
RECEIVE = "receive --link uplink --scrambling-code 1 --format cf32 --rate 7.68e6 -"
COMMANDS = {
    "encode": b"1\n2\n" * 2000,
    "decode --format f32": SOFT,
    "transmit": b"1\n2\n",
    RECEIVE: FRAMES,
    "interleave --segments 900,900": b"",
    "simulate --ebn0 0:1:0.1": b"",
    "codes": b"",
}


@pytest.mark.parametrize(
    "command, name",
    [(command, "out") for command in COMMANDS if command != RECEIVE]
    + [("transmit", name) for name in ("out.sigmf-meta", "out.sigmf", "out.wav")],
)
def test_a_full_disk_leaves_the_old_file(command, name, tmp_path):
    def limit():
        size = 10 << 20 if command == "transmit" else 50  # GNU Radio's buffers are files too.
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    (tmp_path / name).write_text("old")
    _, message = gr_tfci_process(
        *command.split(),
        "--out",
        tmp_path / name,
        stdin=COMMANDS[command] * 30,
        status=1,
        preexec_fn=limit,
    )
    assert message == "gr_tfci: File too large\n"
    assert os.listdir(tmp_path) == [name] and (tmp_path / name).read_text() == "old"


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("fault", ["closed pipe", "full device"])
def test_standard_output_fails(command, fault):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer if fault == "closed pipe" else "/dev/full", "wb") as out:
        done = subprocess.run(
            [PROGRAM, *command.split(), "-o-"],
            input=COMMANDS[command],
            stdout=out,
            stderr=subprocess.PIPE,
            timeout=120,
        )
    assert (done.returncode, done.stderr) == (
        (141, b"") if fault == "closed pipe" else (1, b"gr_tfci: No space left on device\n")
    )


@pytest.mark.parametrize("command", list(COMMANDS)[:4])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_broken_file(command, number, tmp_path):
    arguments = [PROGRAM, *command.split(), "--out", tmp_path / "out"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write(COMMANDS[command])
        process.stdin.flush()
        deadline = time.monotonic() + 60
        while not any(path.stat().st_size for path in tmp_path.iterdir()):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        process.send_signal(number)
        assert process.wait(60) == 128 + number
        assert b"Traceback" not in process.stderr.read()
    if command == RECEIVE and number == signal.SIGINT:  # The usual end of a live reception.
        assert (
            (tmp_path / "out")
            .read_text()
            .startswith("cell,frame,sample,tfci,confidence,valid\n1,0,16,0,")
        )
    else:
        assert os.listdir(tmp_path) == []


def test_the_input_is_never_the_output(tmp_path):
    (tmp_path / "values").write_text("1\n")
    gr_tfci("encode", tmp_path / "values", "--out", tmp_path / "values", status=1)
    assert (tmp_path / "values").read_text() == "1\n"


CSV = (",".join(["0.5", "-1.25"] * 16) + "\n").encode() * 1024


@pytest.mark.parametrize(
    "command, content, repeats",
    [
        ("decode --format f32", SOFT, 200),
        ("decode --format f32", gzip.compress(SOFT), 100),
        ("decode", CSV, 50),
        (RECEIVE, FRAMES, 30),
    ],
    ids=range(4),
)
def test_memory_does_not_grow(command, content, repeats):
    def peak_megabytes_after(count):
        for _ in range(count):
            process.stdin.write(content)
        process.stdin.flush()
        with open(f"/proc/{process.pid}/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024

    arguments = [PROGRAM, *command.split()]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        early = peak_megabytes_after(repeats)
        assert peak_megabytes_after(quick_or_long(3, 9) * repeats) < early + 10
    assert process.returncode == 0


@pytest.mark.parametrize(
    "command, ends, status",
    [
        ("decode", ("", ""), 1),
        ("decode", ("[", "]"), 1),
        ("encode --format bits --length 1", ("", ""), 0),
    ],
)
def test_a_line_of_16_mb_takes_under_200_mb(command, ends, status, tmp_path):
    (tmp_path / "line").write_text(("10," * 5_400_000).join(ends) + "\n")
    script = (
        "import resource, subprocess, sys; done = subprocess.run(sys.argv[1:]);"
        " print(done.returncode, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    arguments = [PROGRAM, *command.split(), tmp_path / "line", "--out", os.devnull]
    ended, peak_kb = map(
        int, subprocess.check_output([sys.executable, "-c", script, *arguments]).split()
    )
    assert ended == status and peak_kb < 200_000


def test_ctrl_c_interrupts_a_long_decode():
    script = """if True:
        import numpy as np
        from gnuradio import tfci
        soft = np.full((1 << 23, 32), -1, np.int8)  # About a minute of work.
        decoder = tfci.decoder(tfci.code("nr", 11), kernel="generic")
        try:
            print("started", flush=True)
            decoder.decode(soft)
        except KeyboardInterrupt:
            print("interrupted")"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=15)[0] == b"interrupted\n"
