#!/usr/bin/env python3
"""Measures `auto`: quality.py [schedules] [bounds] [weather] [timed] [ablation] [generated]. Run it alone."""

import csv
import os
import sys
import tempfile
from pathlib import Path
from statistics import fmean

from common import (
    GANTRY,
    SHARED,
    header,
    instances,
    makespans,
    output_of,
    paired,
    percent_over,
    require_shared,
    row,
    sample,
    solve_all,
)

# EVERY=4 runs the timed rows on a quarter of their sets.
EVERY = int(os.environ.get("EVERY", "1"))


def measure(name: str, *budget: object, every: int = 1) -> None:
    paths = sample(instances(name), len(instances(name)) // every)
    results = solve_all(paths, *budget)
    row(
        f"{name} ({len(paths)})",
        " ".join(map(str, budget)),
        percent_over("best_known", paths, results),
        percent_over("critical_path", paths, results),
    )


def schedules() -> None:
    header("Set", "Budget", "% over best known", "% over critical path")
    for name in ("j30", "j60", "j120", "j20mm", "mmlib50", "mmlib100", "patterson", "rg300"):
        measure(name, "--schedules", 5000)
    measure("j120", "--schedules", 50000)


def bounds() -> None:
    header("Set", "Lower bound at 50,000 schedules, % below the best known bound")
    with (SHARED / "data/best-known.csv").open() as file:
        best = {(entry["set"], entry["instance"]): entry["lower_bound"] for entry in csv.DictReader(file)}
    for name in ("j60", "j120"):
        pairs = zip(instances(name), solve_all(instances(name), "--schedules", 50000), strict=True)
        row(name, fmean(100 * (1 - result["lower_bound"] / int(best[name, path.name])) for path, result in pairs))


def timed() -> None:
    header("Set", "Budget", "% over best known", "% over critical path")
    for name in ("j120", "mmlib100"):
        measure(name, "--time-limit", 1, every=EVERY)


def weather() -> None:
    header("Policy", "Schedules", "Mean days")
    paths = instances("j120", "_1.sm")
    for policy in ("priority", "order"):
        for budget in (30_000, 2_000_000):
            results = solve_all(paths, "--weather", "seasonal", "--policy", policy, "--schedules", budget)
            row(f"`{policy}`", budget, fmean(makespans(results)))


def ablation() -> None:
    header("Set", "Setting", "Change in mean makespan")
    plain, seasonal = ["--schedules=5000"], ["--weather=seasonal", "--scenarios=4000"]
    for name, count, options, settings in (
        ("j120", 600, plain, ["shift-chance=0", "shift-spread=10", "window-share=0", "population-scale=0.4"]),
        ("j120", 600, plain, ["mate-tries=1", "crowding=0"]),
        ("j30", 480, plain, ["shift-chance=0"]),
        ("rg300", 24, plain, ["shift-chance=0", "shift-spread=10"]),
        ("mmlib100", 200, plain, ["relaxation=0", "improve-chance=0.2"]),
        ("j20mm", 554, plain, ["improve-chance=0"]),
        ("j120", 40, [*seasonal, "--schedules=30000"], ["rule-share=0", "key-spread=0"]),
    ):
        paths = sample(instances(name), count)
        usual = makespans(solve_all(paths, *options))
        for setting in settings:
            row(
                f"{name} ({count})",
                f"`{setting}`",
                paired(makespans(solve_all(paths, *options, "--set", setting)), usual),
            )


def generated() -> None:
    """Shapes that played no part in tuning."""
    header("Shape", "Algorithm", "% longer than `auto`")
    with tempfile.TemporaryDirectory() as folder:
        for shape, rivals in (
            (
                "--activities 300 --resources 8 --rs 0.15 --max-duration 200",
                ["position-eda", "random-key-eda", "tail-ga"],
            ),
            ("--activities 80 --modes 5 --nonrenewables 3 --rs 0.2", ["mode-eda", "random-key-eda"]),
        ):
            paths = [Path(folder, f"{seed}.json") for seed in range(8)]
            for seed, path in enumerate(paths):
                output_of(GANTRY, "generate", *shape.split(), "--seed", seed, "--output", path)
            ours = fmean(makespans(solve_all(paths, "--schedules", 5000)))
            for rival in rivals:
                row(f"`{shape}`", rival, 100 * (fmean(makespans(solve_all(paths, "--algorithm", rival))) / ours - 1))


if __name__ == "__main__":
    require_shared()
    for part in (schedules, bounds, weather, timed, ablation, generated):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
