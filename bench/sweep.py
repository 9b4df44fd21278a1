#!/usr/bin/env python3
"""Real schedules without resources: the cost of a simulated activity, a whole study, and the largest size."""

import json
import math
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

from common import GANTRY, KNMI, SHARED, cost, gantry, header, output_of, require_shared, row

SCHEDULES = SHARED / "data/schedules"
ESTIMATES = ["--ignore-resources", "--estimate=*=90%..140%"]
WIND = [*KNMI, "--weather-class=*=exposed", "--limit=exposed: wind <= 9"]
HOTEL = [SCHEDULES / "hotel.xer", "--project=HBTF-2", "--ignore-resources"]
STEPS = 4e8


def marginal_nanoseconds(project: Path, plan: Path, *options: object) -> float:
    """What one more activity of one more scenario adds to `evaluate`, on one core. Finished work does not count."""
    options = (*options, "--backend=cpu", "--threads=1")
    output_of(GANTRY, "solve", project, *options, "--schedules=1", "--scenarios=32", "--output", plan)
    output_of(GANTRY, "check", project, "--ignore-resources", "--output", plan.with_name("project.json"))
    activities = json.loads(plan.with_name("project.json").read_text())["activities"]
    left = sum("actual_finish" not in activity for activity in activities)
    more = min(4_000_000, math.ceil(STEPS / left))

    def seconds(scenarios: int) -> float:
        began = time.perf_counter()
        output_of(GANTRY, "evaluate", project, plan, *options, "--scenarios", scenarios)
        return time.perf_counter() - began

    return 1e9 * (min(seconds(10_000 + more) for _ in range(3)) - min(seconds(10_000) for _ in range(3))) / more / left


def activity_costs(folder: Path) -> None:
    plan = folder / "plan.json"
    instance = SHARED / "data/instances/j120/j12031_1.sm"
    kernel = gantry("bench", instance, "--backend=cpu", "--threads=1", "--scenarios=200000")[0]
    plain = 1e9 / kernel["simulations_per_second"] / 122
    header("Schedule", "ns with estimates", "Against plain", "ns under weather too", "Against plain")
    ratios = []
    for name in ("airport-terminal.xer", "hotel.xer", "mdl4d.xer", "ozb-workshops.xer", "schependomlaan.xml"):
        dry, wet = (marginal_nanoseconds(SCHEDULES / name, plan, *ESTIMATES, *more) for more in ([], WIND))
        ratios.append((dry / plain, wet / plain))
        row(name, dry, dry / plain, wet, wet / plain)
    dry, wet = (geometric_mean(column) for column in zip(*ratios, strict=True))
    row(f"Geometric mean; the plain `order` kernel takes {plain:.2f} ns", "", dry, "", wet)


def hotel_with_risks(folder: Path, count: int) -> Path:
    """A made-up register: each risk lies on one unfinished task, and they are evenly spaced."""
    output_of(GANTRY, "check", *HOTEL, "--output", folder / "hotel.json")
    activities = json.loads((folder / "hotel.json").read_text())["activities"]
    tasks = [each["id"] for each in activities if "actual_finish" not in each and "kind" not in each]
    rows = [f"R{n},{tasks[n * len(tasks) // count]},{10 + n % 5 * 10}%,5,{10 + n % 7 * 5},60\n" for n in range(count)]
    register = folder / "register.csv"
    register.write_text("Risk,ID,Chance,Min,Likely,Max\n" + "".join(rows))
    return register


def studies(folder: Path) -> None:
    header("Study", "Causes", "Paired scenarios", "Seconds", "MiB")
    rules = ["--side-sheet", SHARED / "data/odds-cases/hotel-rules.csv"]
    files = ["--weather", SHARED / "data/weather/long/cabauw.csv", "--report", folder / "report.html"]
    register = ["--register", hotel_with_risks(folder, 100)]
    for name, options in (("`hotel-rules.csv`", rules), ("The same with 100 more risks", rules + register)):
        seconds, mebibytes = cost(GANTRY, "solve", *HOTEL, *options, *files, "--output", folder / "plan.json")
        analysis = json.loads((folder / "plan.json").read_text())["analysis"]
        row(name, len(analysis["tornado"]), analysis["scenarios"], seconds, round(mebibytes))


def largest(folder: Path) -> None:
    project = folder / "large.json"
    shape = ["--activities=50000", "--calendars=3", "--working-hours", "--typed-links=0.3"]
    output_of(GANTRY, "generate", *shape, "--output", project)
    header("50,000 activities", "Seconds", "MiB")
    for name, words in (
        ("`check`, with health", ["check", project]),
        ("10,000 scenarios under weather", ["solve", project, *ESTIMATES, *WIND]),
    ):
        seconds, mebibytes = cost(GANTRY, *words)
        row(name, seconds, round(mebibytes))


if __name__ == "__main__":
    require_shared()
    with tempfile.TemporaryDirectory() as scratch:
        for measure in (studies, largest, activity_costs):
            measure(Path(scratch))
