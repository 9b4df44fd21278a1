#!/usr/bin/env python3
"""The installed package against `gantry bench`, and against discrete-optimization's serial SGS, on one thread."""

import time
from collections.abc import Callable

import gantry
import numpy as np
from common import gantry as program
from common import header, instances, require_shared, row
from discrete_optimization.rcpsp.parser import parse_file
from discrete_optimization.rcpsp.solution import RcpspSolution

BATCH, REPEATS, RIVAL_LISTS = 10_000, 5, 300


def seconds_of(work: Callable[[], object]) -> float:
    work()
    began = time.perf_counter()
    for _ in range(REPEATS):
        work()
    return (time.perf_counter() - began) / REPEATS


def main() -> None:
    paths = instances("j120", "1_1.sm")
    decoding = simulating = rival = 0.0
    for path in paths:
        project = gantry.read_project(path)
        evaluator = gantry.Evaluator(project, weather="seasonal", backend="cpu", threads=1)
        # Lists near a good schedule's order, as regret-biased ones are. PSPLIB's numbers follow the links.
        planned = np.array([activity.start for activity in gantry.solve(project, schedules=100).activities])
        keys = planned + np.random.default_rng(1).normal(0, 10, (BATCH, len(project)))
        for index, activity in enumerate(project.to_dict()["activities"]):
            for predecessor in activity.get("predecessors", []):
                keys[:, index] = np.maximum(keys[:, index], keys[:, int(predecessor) - 1])
        lists = keys.argsort(kind="stable")
        decoding += seconds_of(lambda: evaluator.decode(lists))  # noqa: B023
        simulating += seconds_of(lambda: evaluator.simulate(lists[:1], policy="order", scenarios=BATCH, start_day=100))  # noqa: B023
        problem = parse_file(str(path))
        inner = [(order[1:-1] - 1).tolist() for order in lists[:RIVAL_LISTS]]
        rival += seconds_of(lambda: [RcpspSolution(problem, rcpsp_permutation=order) for order in inner])  # noqa: B023
    (own,) = program("bench", *paths, "--backend", "cpu", "--threads", 1)
    header("Work", "From Python, a second", "Against")
    decodes, simulations = (BATCH * len(paths) / seconds for seconds in (decoding, simulating))
    row("Decodes", f"{decodes:,.0f}", f"{100 * decodes / own['decodes_per_second']:.0f}% of `gantry bench`")
    row(
        "`order` simulations",
        f"{simulations:,.0f}",
        f"{100 * simulations / own['simulations_per_second']:.0f}% of `gantry bench`",
    )
    row("Decodes", "", f"{decodes * rival / RIVAL_LISTS / len(paths):.0f}× discrete-optimization")


if __name__ == "__main__":
    require_shared()
    main()
