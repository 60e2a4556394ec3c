"""Tries each documented limit of size and depth, from both sides, under a cap on memory and time.

    python -m benchmarks.limits [WORD]

Each case runs the command line in new processes, on a file or a loopback server that it makes. It
passes if the last command says what it should, and none ends in a traceback or at a cap. `WORD`
picks the cases whose names have it. Linux only.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

MEMORY = 2 * 2**30
SECONDS = 120


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))


def run(arguments, folder):
    """A command's exit code, its output, its seconds, and its peak in megabytes."""
    settings = {"CAESAR_BASE_URL": "local:index", "CAESAR_STORE": "store.db", "CAESAR_API_KEY": ""}
    start, log = time.perf_counter(), folder / "output.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", "caesar_agent", *arguments],
            cwd=folder,
            env=os.environ | settings,
            stdout=output,
            stderr=output,
            preexec_fn=cap,
        )
    timer = threading.Timer(SECONDS, process.kill)
    timer.start()
    _, status, usage = os.wait4(process.pid, 0)
    timer.cancel()
    process.returncode = os.waitstatus_to_exitcode(status)
    text = log.read_text("utf-8", "replace")
    return process.returncode, text, time.perf_counter() - start, usage.ru_maxrss / 1e3


def attempt(launcher, name, commands, expected):
    seconds = megabytes = 0
    with tempfile.TemporaryDirectory() as scratch:
        for arguments in commands(Path(scratch)):
            code, output, took, peak = launcher.submit(run, arguments, Path(scratch)).result()
            seconds, megabytes = max(seconds, took), max(megabytes, peak)
            if code not in range(6):
                break
    passed = code in range(6) and re.search(expected, output)
    print(
        f"{'ok' if passed else 'FAILED':<7}{name:<58}{seconds:6.1f} s {megabytes:6.0f} MB",
        flush=True,
    )
    if not passed:
        print(f"       {arguments[0]} exited with {code}: {output[-400:]}")
    return bool(passed)


def main():
    from benchmarks import limits_files, limits_formats, limits_servers

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("word", nargs="?", default="")
    word = parser.parse_args().word
    every = (*limits_files.CASES, *limits_formats.CASES, *limits_servers.CASES)
    cases = [each for each in every if word in each[0]]
    # A child's peak starts at its parent's size, so the parent is one that makes no files.
    with ProcessPoolExecutor(1, get_context("spawn")) as launcher:
        passed = sum(attempt(launcher, *each) for each in cases)
    print(f"{passed} of {len(cases)} passed")
    sys.exit(passed < len(cases))


if __name__ == "__main__":
    main()
