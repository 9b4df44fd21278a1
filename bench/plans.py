#!/usr/bin/env python3
"""Policies for real-shaped schedules: plans.py [generated] [certain] [hotel] [kernel] [wide]. Run it alone."""

import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean

from common import GANTRY, SHARED, gantry, header, output_of, require_shared, row

SCHEDULES = SHARED / "data/schedules"
SHAPE = [
    "--activities=600",
    "--resources=8",
    "--rf=0.2",
    "--rs=0.2",
    "--calendars=3",
    "--working-hours",
    "--typed-links=0.3",
]
SPREAD = "--estimate=*=90%..140%"
NO_SPREAD = "--estimate=*=100%..100%"


def generate(folder: Path, seed: int) -> Path:
    path = folder / f"seed-{seed}.json"
    output_of(GANTRY, "generate", *SHAPE, "--seed", seed, "--output", path)
    return path


def generated(folder: Path) -> None:
    header("Seed", "Class", "Mean days", "Under the latest-start rule", "Seconds")
    means = []
    for seed in range(1, 5):
        result = gantry("solve", generate(folder, seed), SPREAD)
        means.append(result["makespan"])
        row(seed, result["policy"], result["makespan"], result["baseline"]["makespan"], result["seconds"])
    row("Mean", "", fmean(means), "", "")


def certain(folder: Path) -> None:
    header("Project", "Levelled, days", "Policy with no spread", "% longer")
    shared = sorted(path for path in SCHEDULES.iterdir() if path.suffix in {".xer", ".xml"})
    for path in [*(generate(folder, seed) for seed in range(1, 5)), *shared]:
        levelled, policy = (gantry("solve", path, *more)["makespan"] for more in ([], [NO_SPREAD, "--scenarios=32"]))
        row(path.name, levelled, policy, 100 * (policy / levelled - 1))


def hotel(_: Path) -> None:
    header("`hotel.xer --all-limits`", "Class", "Mean days", "Schedules", "Seconds")
    for name, options in (("Default", []), ("`--policy priority`", ["--policy=priority", "--schedules=991"])):
        result = gantry("solve", SCHEDULES / "hotel.xer", "--all-limits", SPREAD, "--scenarios=500", *options)
        row(name, result["policy"], result["makespan"], result["schedules"], result["seconds"])


def kernel(folder: Path) -> None:
    project, plan = generate(folder, 1), folder / "plan.json"

    def seconds_for(scenarios: int, *options: str) -> float:
        began = time.perf_counter()
        output_of(GANTRY, "evaluate", project, plan, SPREAD, "--threads=1", "--scenarios", scenarios, *options)
        return time.perf_counter() - began

    costs = []
    for search, options in ((["--policy=flow"], []), ([], ["--ignore-resources"])):
        output_of(GANTRY, "solve", project, SPREAD, "--schedules=2000", *search, *options, "--output", plan)
        costs.append(min(seconds_for(510_000, *options) - seconds_for(10_000, *options) for _ in range(3)))
    header("Measure", "Ratio")
    row("A `flow` simulation, against one without resources", costs[0] / costs[1])


def wide(folder: Path) -> None:
    result = gantry("solve", generate(folder, 1), SPREAD, "--policy=flow", "--schedules=10000000")
    work = result["work"]
    header("Ten million schedules", "Mean batch", "Host's share, %", "Mean days")
    width = round(result["schedules"] / work["batches"])
    row("`flow`", width, 100 * work["host_seconds"] / work["seconds"], result["makespan"])


if __name__ == "__main__":
    require_shared()
    measures = {each.__name__: each for each in (generated, certain, hotel, kernel, wide)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or measures:
            measures[name](Path(scratch))
