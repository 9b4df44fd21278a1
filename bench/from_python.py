#!/usr/bin/env python3
"""The installed package against `gantry bench`, and against discrete-optimization's serial SGS, on one thread."""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import gantry
import numpy as np
from common import gantry as program
from common import header, instances, require_shared, row
from discrete_optimization.rcpsp.parser import parse_file
from discrete_optimization.rcpsp.solution import RcpspSolution
from numpy.typing import NDArray

BATCH, REPEATS, TURNS, RIVAL_LISTS = 10_000, 3, 7, 300


def seconds_of(work: Callable[[], object]) -> float:
    work()
    began = time.perf_counter()
    for _ in range(REPEATS):
        work()
    return (time.perf_counter() - began) / REPEATS


def lists_for(project: gantry.Project) -> NDArray[np.intp]:
    """Lists near a good schedule's order, as regret-biased ones are. PSPLIB's numbers follow the links."""
    planned = np.array([activity.start for activity in gantry.solve(project, schedules=100).activities])
    keys = planned + np.random.default_rng(1).normal(0, 10, (BATCH, len(project)))
    for index, activity in enumerate(project.to_dict()["activities"]):
        for predecessor in activity.get("predecessors", []):
            keys[:, index] = np.maximum(keys[:, index], keys[:, int(predecessor) - 1])
    return np.argsort(keys, kind="stable")


def measure(path: Path) -> list[tuple[float, ...]]:
    """In turns with the program, because the machine's speed drifts. Each turn gives two rates and three ratios."""
    project = gantry.read_project(path)
    evaluator = gantry.Evaluator(project, weather="seasonal", backend="cpu", threads=1)
    lists = lists_for(project)
    problem = parse_file(str(path))
    inner = [(order[1:-1] - 1).tolist() for order in lists[:RIVAL_LISTS]]
    rival = RIVAL_LISTS / seconds_of(lambda: [RcpspSolution(problem, rcpsp_permutation=order) for order in inner])
    turns: list[tuple[float, ...]] = []
    for _ in range(TURNS):
        decodes = BATCH / seconds_of(lambda: evaluator.decode(lists))
        (own,) = program("bench", path, "--backend", "cpu", "--threads", 1)
        runs = BATCH / seconds_of(lambda: evaluator.simulate(lists[:1], policy="order", scenarios=BATCH, start_day=100))
        shares = decodes / own["decodes_per_second"], runs / own["simulations_per_second"]
        turns.append((decodes, runs, *shares, decodes / rival))
    return turns


def main() -> None:
    turns = [turn for path in instances("j120", "1_1.sm") for turn in measure(path)]
    decodes, runs, decode_share, run_share, over_rival = map(median, zip(*turns, strict=True))
    header("Work", "From Python, a second", "Against")
    row("Decodes", f"{round(decodes, -3):,.0f}", f"{decode_share:.0%} of `gantry bench`")
    row("`order` simulations", f"{round(runs, -3):,.0f}", f"{run_share:.0%} of `gantry bench`")
    row("Decodes", "", f"{over_rival:.0f}× discrete-optimization")


if __name__ == "__main__":
    require_shared()
    main()
