#!/usr/bin/env python3
"""Random durations on J120, and the speed of simulation: risk.py [speed] [large] [quality] [flow]"""

import sys
import tempfile
from pathlib import Path
from statistics import fmean, median

from common import (
    GANTRY,
    SHARED,
    gantry,
    header,
    instances,
    output_of,
    percent_over,
    require_shared,
    row,
    sample,
    solve_all,
)

KINDS = ("u1", "u2", "exp", "b1", "b2")


def quality() -> None:
    paths = instances("j120")
    header("Policy", *(f"`{kind}`" for kind in KINDS))
    for name, schedules in (("The latest-start rule", 1), ("`auto`", 25_000)):
        options = ["--schedules", schedules, "--scenarios", 1000, "--durations"]
        row(name, *(percent_over("critical_path", paths, solve_all(paths, *options, kind)) for kind in KINDS))


def flow() -> None:
    paths = sample(instances("j120"), 20)
    header("Policy, on 20 instances", *(f"`{kind}`" for kind in KINDS))
    for name, policy in (("`auto`", []), ("`flow`", ["--policy=flow"])):
        options = [*policy, "--schedules", 25_000, "--scenarios", 1000, "--durations"]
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


def large() -> None:
    header("Schedule", "Seconds without resource limits", "With them")
    estimates = ["--estimate", "*=90%..140%"]
    with tempfile.TemporaryDirectory() as folder:
        made, plan = Path(folder, "made.json"), Path(folder, "plan.json")
        shape = "--activities 3600 --resources 12 --rf 0.15 --rs 0.2 --calendars 4 --working-hours --typed-links 0.3"
        output_of(GANTRY, "generate", *shape.split(), "--output", made)
        for name, path in (("Generated", made), ("hotel.xer", SHARED / "data/schedules/hotel.xer")):
            seconds = []
            for limits in (["--ignore-resources"], []):
                gantry("solve", path, *limits, *estimates, "--schedules", 1, "--scenarios", 2, "--output", plan)
                seconds.append(gantry("evaluate", path, plan, *limits, *estimates, "--scenarios", 10_000)["seconds"])
            row(name, *seconds)


if __name__ == "__main__":
    require_shared()
    for part in (speed, large, quality, flow):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
