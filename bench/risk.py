#!/usr/bin/env python3
"""Random durations: expected makespans on J120, and the rate of simulation against the seasonal one."""

import tempfile
from pathlib import Path
from statistics import fmean, median

from common import gantry, header, instances, percent_over, require_shared, row, sample, solve_all

KINDS = ("u1", "u2", "exp", "b1", "b2")


def quality() -> None:
    paths = instances("j120")
    header("Policy", *(f"`{kind}`" for kind in KINDS))
    for name, schedules in (("The latest-start rule", 1), ("`auto`", 25_000)):
        options = ["--schedules", schedules, "--scenarios", 1000, "--durations"]
        row(name, *(percent_over("critical_path", paths, solve_all(paths, *options, kind)) for kind in KINDS))


def rate(path: Path, plan: Path, *options: object) -> float:
    scenarios = 300_000
    return scenarios / float(
        gantry("evaluate", path, plan, "--scenarios", scenarios, "--threads", 1, *options)["seconds"]
    )


def speed() -> None:
    header("Class", "Simulations a second under `exp`, on one core", "Against the seasonal rate")
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.json")
        for policy in ("order", "priority", "waits"):
            rates = []
            for path in sample(instances("j120"), 3):
                gantry("solve", path, "--durations", "u1", "--policy", policy, "--schedules", 2000, "--output", plan)
                rates.append((rate(path, plan, "--durations", "exp"), rate(path, plan, "--weather", "seasonal")))
            row(
                f"`{policy}`",
                f"{round(median(own for own, _ in rates), -3):,.0f}",
                fmean(own / other for own, other in rates),
            )


if __name__ == "__main__":
    require_shared()
    speed()
    quality()
