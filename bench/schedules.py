#!/usr/bin/env python3
"""Real schedule files: the dates reproduced, and the time to a levelled plan, to odds and to read a large file."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import GANTRY, ROOT, SHARED

LARGE_BLOCKS = 5000


def timed(*words: object) -> tuple[str, float, float]:
    """The output, the seconds and the MiB of one command."""
    began = time.perf_counter()
    with subprocess.Popen(
        [GANTRY, *map(str, words)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"gantry {words} failed")
    return output, time.perf_counter() - began, usage.ru_maxrss / 1024


def main() -> None:
    weather = [
        "--weather",
        SHARED / "data/weather/knmi-273-daily.txt",
        "--weather-class",
        "*=all",
        "--limit",
        "all: wind <= 9",
    ]
    print("| File | Activities | Finishes reproduced | Levelled, s | Odds, s |\n| --- | --- | --- | --- | --- |")
    for path in sorted((SHARED / "data/schedules").glob("*.x*")):
        found = json.loads(timed("check", path, "--json")[0])
        dates = found["stored_dates"]
        seconds = [timed("solve", path, *options)[1] for options in ([], weather)]
        print(
            f"| {path.name} | {found['activities']:,} | {dates['reproduced']:,} of {dates['stored']:,} | {seconds[0]:.1f} | {seconds[1]:.1f} |"
        )
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder) / "large.xer"
        large.write_bytes(
            subprocess.check_output([sys.executable, ROOT / "scripts/make_schedule.py", str(LARGE_BLOCKS)])
        )
        _, taken, memory = timed("check", large)
    print(
        f"\nA made-up XER file of {10 * LARGE_BLOCKS:,} activities is read and checked in {taken:.1f} s and {memory:.0f} MiB."
    )


if __name__ == "__main__":
    main()
