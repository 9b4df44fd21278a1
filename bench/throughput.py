#!/usr/bin/env python3
"""Runs `gantry bench` in turns with the scalar baseline, and prints the ratios: throughput.py [ROUNDS]"""

import json
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from common import SHARED, Result, gantry, header, instances, output_of, require_shared, row, sample

DECODES, SIMULATIONS = "decodes_per_second", "simulations_per_second"


def bench(paths: list[Path], *options: object) -> list[Result]:
    return list(gantry("bench", *paths, "--backend", "cpu", "--threads", 1, "--repeats", 1, *options))


def share_of_kernel(paths: list[Path], schedules: int, policy: str = "") -> float:
    """The time that the kernel alone needs for the schedules of whole solves, over the time that they take."""
    weather = ["--weather", "seasonal", "--policy", policy, "--scenarios", 100] if policy else []
    work, rate = (["--policy", policy, "--population", 2], SIMULATIONS) if policy else (["--scenarios", 1], DECODES)
    kernel_seconds = seconds = 0.0
    for path in paths:
        before = bench([path], *work, "--repeats", 20)[0][rate]
        result = gantry("solve", path, "--threads", 1, "--backend", "cpu", "--schedules", schedules, *weather)
        after = bench([path], *work, "--repeats", 20)[0][rate]
        kernel_seconds += result["schedules"] / ((before + after) / 2)
        seconds += result["seconds"]
    return kernel_seconds / seconds


def thread_round() -> dict[str, float]:
    """Two separate programs show what the machine itself allows."""
    paths = instances("j120", "_1.sm")[::3]
    one, two = bench(paths, "--threads", 2, "--repeats", 3)
    with ThreadPoolExecutor(2) as pool:
        apart = sum(pool.map(lambda _: bench(paths, "--repeats", 3)[0][SIMULATIONS], range(2)))
    return {
        "Decodes, two threads against one": two[DECODES] / one[DECODES],
        "Simulations, two threads against one": two[SIMULATIONS] / one[SIMULATIONS],
        "Simulations, two separate programs against one": apart / one[SIMULATIONS],
    }


def one_round(baseline: Path) -> dict[str, float]:
    paths = instances("j120", "_1.sm")
    before = json.loads(output_of(baseline, *paths))
    (ours,) = bench(paths)
    (priority,) = bench(paths, "--policy", "priority")
    after = json.loads(output_of(baseline, *paths))
    base = {key: (before[key] + after[key]) / 2 for key in before}
    figures = {
        "Decodes a second": ours[DECODES],
        "`order` simulations a second": ours[SIMULATIONS],
        "`priority` simulations a second": priority[SIMULATIONS],
        "Decodes, against the baseline": ours[DECODES] / base[DECODES],
        "`order` simulations, against the baseline": ours[SIMULATIONS] / base[SIMULATIONS],
        "`priority` simulations, against the baseline's `order`": priority[SIMULATIONS] / base[SIMULATIONS],
    }
    for label, flags in (("fixed modes", []), ("mode improvement", ["--multi-mode"])):
        rows = bench(sample(instances("mmlib100"), 15), "--backend", "reference,cpu", "--scenarios", 1, *flags)
        figures[f"mmlib100 decodes with {label}, against `reference`"] = rows[1]["decode_speedup_over_reference"]
    few = sample(paths, 4)
    figures["A whole solve, against its kernel"] = share_of_kernel(few, 200_000)
    for policy, budget in (("priority", 100_000), ("order", 1_000_000)):
        figures[f"A whole `{policy}` solve, against its kernel"] = share_of_kernel(few, budget, policy)
    return figures


def summarise(rounds: list[dict[str, float]]) -> None:
    header("Measure", "Median", "Least", "Most")
    for measure in rounds[0]:
        values = [figures[measure] for figures in rounds]
        row(measure, median(values), min(values), max(values))


if __name__ == "__main__":
    require_shared()
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 5
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "baseline")
        output_of("g++", "-O3", "-march=native", "-std=c++20", SHARED / "tools/baseline.cpp", "-o", program)
        summarise([one_round(program) for _ in range(count)])
    # These rounds are short, and the noisiest: they depend on the speed of two cores.
    summarise([thread_round() for _ in range(5 * count)])
