#!/usr/bin/env python3
"""`auto` against OR-Tools CP-SAT on two cores: cp_sat.py [INSTANCES OF EACH SET] [SECONDS...]

Needs `pip install pyjobshop`, which builds the standard model. Building it is not counted against CP-SAT's time.
"""

import sys
from pathlib import Path
from statistics import fmean

from common import header, instances, known, makespans, referee, require_shared, row, sample, solve_all
from pyjobshop import Model


def cp_sat(path: Path, seconds: float) -> tuple[float, bool]:
    """The makespan, infinite when no plan was found, and whether it was proved optimal."""
    project, model = referee().read_project(path), Model()
    resources = [
        model.add_renewable(capacity) if index < project.renewables else model.add_consumable(capacity)
        for index, capacity in enumerate(project.capacities)
    ]
    tasks = [model.add_task() for _ in project.modes]
    for task, modes, predecessors in zip(tasks, project.modes, project.predecessors, strict=True):
        for duration, demands in modes:
            model.add_mode(task, resources, duration, demands)
        for predecessor in predecessors:
            model.add_end_before_start(tasks[predecessor], task)
    result = model.solve(time_limit=seconds, display=False, num_workers=2)
    return float(result.objective), result.status.value == "Optimal"


def compare(name: str, count: int, seconds: float) -> None:
    paths = sample(instances(name), count)
    results = solve_all(paths, "--time-limit", seconds, "--threads", 2)
    theirs, proofs = zip(*(cp_sat(path, seconds) for path in paths), strict=True)
    pairs = list(zip(makespans(results), theirs, strict=True))
    both = [(a, b, known()[path]["best_known"]) for (a, b), path in zip(pairs, paths, strict=True) if b < float("inf")]
    means = [fmean(column) for column in zip(*both, strict=True)] or [float("nan")] * 3
    score = f"{sum(a < b for a, b in pairs)}/{sum(a == b for a, b in pairs)}/{sum(a > b for a, b in pairs)}"
    row(
        name,
        seconds,
        *means,
        score,
        count - len(both),
        f"{sum(r['status'] == 'optimal' for r in results)}/{sum(proofs)}",
    )


if __name__ == "__main__":
    require_shared()
    header(
        "Set",
        "Seconds",
        "Gantry",
        "CP-SAT",
        "Best known",
        "Wins/ties/losses",
        "No CP-SAT plan",
        "Proofs, Gantry/CP-SAT",
    )
    for limit in map(float, sys.argv[2:] or ["1", "10"]):
        for instance_set in ("j120", "rg300", "mmlib100"):
            compare(instance_set, int(sys.argv[1]) if len(sys.argv) > 1 else 10, limit)
