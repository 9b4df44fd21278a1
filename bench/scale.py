#!/usr/bin/env python3
"""Time and peak memory as work grows: scale.py [sizes] [scenarios] [shapes] [widths] [units] [batches] [cores]"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

from common import GANTRY, cost, gantry, header, output_of, row

ROUNDS = 7
MPIRUN = "mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca pml ob1"


def project(shape: str, name: str = "project.json") -> str:
    output_of(GANTRY, "generate", "--rs", 0.2, *shape.split(), "--output", name)
    return name


def sizes() -> None:
    header("Activities", "Weather", "Seconds with `--time-limit 2`", "Peak MiB")
    for size in (120, 1200, 12000):
        for weather in ("none", "seasonal"):
            options = ["--time-limit", 2, "--weather", weather]
            row(size, weather, *cost(GANTRY, "solve", project(f"--activities {size}"), *options))


def scenarios() -> None:
    header("Scenarios", "Seconds", "Peak MiB")
    output_of(GANTRY, "solve", project("--activities 120"), "--schedules", 100, "--output", "plan.json")
    for count in (10**4, 10**5, 10**6):
        row(
            count, *cost(GANTRY, "evaluate", "project.json", "plan.json", "--weather", "seasonal", "--scenarios", count)
        )


def shapes() -> None:
    header(
        "Shape", "ns for each activity decoded", "Against `reference`", "ns for each simulated", "Against `reference`"
    )
    for shape in ("", "--activities 1200", "--resources 32", "--max-demand 100000", "--max-duration 14400"):
        size = 1200 if "activities" in shape else 120
        options = ["--backend", "reference,cpu", "--threads", 1, "--population", 480, "--scenarios", 240]
        ours = gantry("bench", project(shape), *options)[1]
        decode, simulation = (1e9 / size / ours[f"{work}s_per_second"] for work in ("decode", "simulation"))
        row(
            f"`{shape}`" if shape else "default",
            decode,
            ours["decode_speedup_over_reference"],
            simulation,
            ours["simulation_speedup_over_reference"],
        )


def widths() -> None:
    header("Activities", "Resources", "ns for each activity under `priority`")
    shapes = [(120, ""), (1200, ""), (12000, ""), (1200, "--rf 0.4"), (1200, "--resources 32 --rf 0.05")]
    paths = [project(f"--activities {size} {shape}", f"{index}.json") for index, (size, shape) in enumerate(shapes)]
    options = ["--backend", "cpu", "--threads", 1, "--population", 1, "--policy", "priority", "--scenarios", 64]
    rounds = [[gantry("bench", path, *options)[0]["simulations_per_second"] for path in paths] for _ in range(ROUNDS)]
    for (size, shape), rates in zip(shapes, zip(*rounds, strict=True), strict=True):
        row(size, f"`{shape}`" if shape else "4", round(1e9 / size / median(rates)))


def units() -> None:
    header("Durations", "Seconds for 50,000 schedules")
    days = Path(project("")).read_text()
    for label, factor, ragged in (
        ("days", 1, 0),
        ("the same in minutes", 1440, 0),
        ("with odd minutes added", 1440, 1),
    ):
        data = json.loads(days)
        for index, activity in enumerate(data["activities"]):
            activity["duration"] = activity["duration"] * factor + ragged * index
        Path("units.json").write_text(json.dumps(data))
        row(label, gantry("solve", "units.json", "--schedules", 50000, "--threads", 1)["seconds"])


def batches() -> None:
    header("Small jobs", "Seconds", "Peak MiB")
    words = [GANTRY, "batch", project("--activities 30"), "--schedules", 100]
    costs: dict[int, list[tuple[float, float]]] = {1000: [], 10000: []}
    for turn in range(ROUNDS):
        for count, runs in costs.items():
            runs.append(cost(*words, "--seeds", f"1-{count}", "--output", f"{count}-{turn}"))
    for count, runs in costs.items():
        row(count, *map(median, zip(*runs, strict=True)))


def cores() -> None:
    header("Two against one", "Median", "Least", "Most")
    batch = [GANTRY, "batch", project(""), "--schedules", 40000, "--seeds", "1-60", "--threads"]
    ways: dict[str, list[list[object]]] = {"threads": [[*batch, count] for count in (1, 2)]}
    if shutil.which("mpirun"):
        ways["MPI ranks"] = [[*MPIRUN.split(), "-n", count, *batch, 1] for count in (1, 2)]
    for label, commands in ways.items():
        ratios = []
        for _ in range(ROUNDS):
            one, two = (cost(*words, "--output", tempfile.mkdtemp(dir="."))[0] for words in commands)
            ratios.append(one / two)
        row(label, median(ratios), min(ratios), max(ratios))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in (sizes, scenarios, shapes, widths, units, batches, cores):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part()
