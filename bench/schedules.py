#!/usr/bin/env python3
"""Real schedule files: the dates reproduced, and the time to a levelled plan, to odds and to read a large file."""

import subprocess
import sys
import tempfile
from pathlib import Path

from common import GANTRY, ROOT, SHARED, cost, gantry, require_shared

LARGE_BLOCKS = 5000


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
        found = gantry("check", path)
        dates = found["stored_dates"]
        seconds = [cost(GANTRY, "solve", path, *options)[0] for options in ([], weather)]
        reproduced = f"{dates['reproduced']:,} of {dates['stored']:,}"
        print(f"| {path.name} | {found['activities']:,} | {reproduced} | {seconds[0]:.1f} | {seconds[1]:.1f} |")
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder) / "large.xer"
        large.write_bytes(
            subprocess.check_output([sys.executable, ROOT / "scripts/make_schedule.py", str(LARGE_BLOCKS)])
        )
        taken, memory = cost(GANTRY, "check", large)
    print(
        f"\nChecking a made-up XER file of {10 * LARGE_BLOCKS:,} activities takes {taken:.1f} s and {memory:.0f} MiB."
    )


if __name__ == "__main__":
    require_shared()
    main()
