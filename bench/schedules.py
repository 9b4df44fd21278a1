#!/usr/bin/env python3
"""Schedule files: the dates reproduced, and the time to a plan, to odds, to read a large file and to open a report."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from common import GANTRY, ROOT, SHARED, cost, gantry, require_shared

LARGE_BLOCKS = 5000
REPORT_BLOCKS = 500


def made_up_file(folder: Path, blocks: int) -> Path:
    path = folder / "made-up.xer"
    path.write_bytes(subprocess.check_output([sys.executable, ROOT / "scripts/make_schedule.py", str(blocks)]))
    return path


def large_file(folder: Path) -> None:
    taken, memory = cost(GANTRY, "check", made_up_file(folder, LARGE_BLOCKS))
    print(f"Checking a made-up XER file of {10 * LARGE_BLOCKS:,} activities takes {taken:.1f} s and {memory:.0f} MiB.")


def large_report(folder: Path) -> None:
    page = folder / "report.html"
    gantry("solve", made_up_file(folder, REPORT_BLOCKS), "--schedules", 100, "--report", page)
    browser = ["chromium", "--headless", "--no-sandbox", "--disable-background-networking", "--log-level=3"]
    browser += [f"--user-data-dir={folder / 'profile'}", f"--screenshot={folder / 'page.png'}", page.as_uri()]
    taken = median(cost(*browser)[0] for _ in range(5))
    print(f"Starting Chromium and drawing a report of {10 * REPORT_BLOCKS:,} activities takes {taken:.1f} s.")


def real_files() -> None:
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


if __name__ == "__main__":
    require_shared()
    real_files()
    print()
    with tempfile.TemporaryDirectory() as scratch:
        large_file(Path(scratch))
        large_report(Path(scratch))
