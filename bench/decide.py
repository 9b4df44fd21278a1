#!/usr/bin/env python3
"""`gantry decide` against enumeration, a greedy buyer, random search and known optima. All responses are made up."""

import itertools
import json
import random
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from common import GANTRY, SHARED, cost, gantry, header, output_of, require_shared, row
from numpy.typing import NDArray
from sweep import HOTEL, hotel_with_risks

Project = dict[str, Any]
Floats = NDArray[np.float64]


def with_responses(words: Sequence[object], path: Path, count: int, risks: int) -> Project:
    """Each response shortens a task or makes a risk rarer. Most lie on work that is often critical."""
    output_of(GANTRY, "check", *words, "--estimate=*=90%..140%", "--output", path)
    project: Project = json.loads(path.read_text())
    project.pop("resources", None)
    for activity in project["activities"]:
        activity.pop("demands", None)
    path.write_text(json.dumps(project))
    rows = [each for each in gantry("solve", path)["activities"] if each["finish"] > each["start"] + 1]
    rows.sort(key=lambda each: -(each["criticality"] + 0.01) * (each["finish"] - each["start"]))
    draw = random.Random(count)
    tasks = [each["id"] for each in rows[: 2 * count]]
    project.setdefault("risks", [])
    for number in range(len(project["risks"]), risks):
        delay = {"min": 2, "likely": 6, "max": 20}
        project["risks"].append({"id": f"R{number}", "chance": 0.3, "delay": delay, "activities": [draw.choice(tasks)]})
    effects: list[dict[str, Any]] = [
        {"risks": {risk["id"]: {"chance": 0.05}}} for risk in project["risks"][: count // 2]
    ]
    effects += [{"activities": [task], "percent": draw.choice([60, 70, 80])} for task in tasks[: count - len(effects)]]
    project["responses"] = [
        {"id": f"r{n}", "cost": 1000 * draw.randint(5, 60)} | each for n, each in enumerate(effects)
    ]
    path.write_text(json.dumps(project))
    return project


def against_enumeration(path: Path) -> None:
    """Every set that is cheaper than the choice is simulated by `solve --take`, on a seed of its own."""
    header("Schedule, 12 responses", "Choice", "Cheapest by enumeration", "% over")
    for name in ("airport-terminal.xer", "mdl4d.xer", "workplan.xml"):
        responses = with_responses([SHARED / "data/schedules" / name], path, 12, 4)["responses"]
        front = gantry("decide", path)["front"]
        deadline = int(0.4 * front[0]["finish"] + 0.6 * front[-1]["finish"]) + 1
        choice = gantry("decide", path, "--deadline", deadline)["choice"]["cost"]
        sets = [each for size in range(13) for each in itertools.combinations(responses, size)]
        best = choice
        for bought in sorted(sets, key=lambda each: sum(response["cost"] for response in each)):
            price = sum(response["cost"] for response in bought)
            words = ["solve", path, "--deadline", deadline, "--seed=7", *(f"--take={each['id']}" for each in bought)]
            if price >= choice:
                break
            if all(
                gantry(*words, "--scenarios", n)["risk"]["deadline_chance"] >= least
                for n, least in ((300, 0.7), (100_000, 0.8))
            ):
                best = price
                break
        row(name, choice, best, 100 * (choice / best - 1))


def parallel_paths(stages: int, paths: int, tasks: int, spread: float) -> Project:
    """Stages in series, each of parallel paths of equal length. A response takes days off one task."""
    draw = random.Random(stages * paths * tasks)
    activities: list[dict[str, Any]] = [{"id": "gate0", "duration": 0}]
    responses = []
    for stage in range(stages):
        ends = []
        for path in range(paths):
            last = f"gate{stage}"
            for task in range(tasks):
                name = f"{stage}.{path}.{task}"
                estimate = {"estimate": {"min": 20 - spread, "max": 20 + spread, "distribution": "uniform"}}
                activities.append({"id": name, "duration": 20, "predecessors": [last]} | (estimate if spread else {}))
                responses.append(
                    {"id": name, "cost": draw.randint(10, 99), "activities": [name], "days": draw.randint(2, 8)}
                )
                last = name
            ends.append(last)
        activities.append({"id": f"gate{stage + 1}", "duration": 0, "predecessors": ends})
    return {"activities": activities, "responses": responses}


def least_cost(prices: Floats, days: Floats, wanted: int) -> float:
    """With certain durations: a knapsack for each path, and then one over the stages. Both are [stage, path, task]."""
    best = {0: 0.0}
    for stage in range(prices.shape[0]):
        subsets = np.array(list(itertools.product((0, 1), repeat=prices.shape[2])))
        gains, costs = days[stage] @ subsets.T, prices[stage] @ subsets.T
        options = {gain: np.where(gains >= gain, costs, np.inf).min(axis=1).sum() for gain in range(wanted + 1)}
        merged: dict[int, float] = {}
        for (have, paid), (gain, price) in itertools.product(best.items(), options.items()):
            merged[min(wanted, have + gain)] = min(merged.get(min(wanted, have + gain), np.inf), paid + price)
        best = merged
    return best[wanted]


def greedy(finish: Callable[[Floats], float], prices: Floats, deadline: float) -> float:
    """Adds the response that earns most for its money, or the cheapest where none earns anything."""
    bought = np.zeros(prices.size)
    while (now := finish(bought)) > deadline and not bought.all():
        free = np.flatnonzero(bought == 0)
        bought[
            max(free, key=lambda n: ((now - finish(bought + (np.arange(prices.size) == n))) / prices[n], -prices[n]))
        ] = 1
    return float(bought @ prices)


def against_other_searches(path: Path) -> None:
    """The rivals run on a NumPy model of the same network, and random search gets as many simulations."""
    header("Responses", "Durations", "Choice", "% over the optimum", "Greedy, % more", "Random, % more")
    for shape, spread in itertools.product(((5, 2, 4), (5, 3, 4), (5, 4, 5), (10, 2, 5)), (0, 3)):
        project = parallel_paths(*shape, spread)
        path.write_text(json.dumps(project))
        prices, days = (np.array([each[key] for each in project["responses"]], float) for key in ("cost", "days"))
        random_numbers = np.random.default_rng(1)
        scenarios = 1024 if spread else 32
        factors = (1 + spread / 20 * random_numbers.uniform(-1, 1, (scenarios, prices.size))).reshape(-1, *shape)

        def finish(bought: Floats, days: Floats = days, factors: Floats = factors) -> float:
            lengths = np.einsum("nspt,spt->nsp", factors, (20 - bought * days).reshape(factors.shape[1:]))
            return float(np.quantile(lengths.max(axis=2).sum(axis=1), 0.8))

        deadline = round((finish(np.zeros(prices.size)) + finish(np.ones(prices.size))) / 2)
        decision = gantry("decide", path, "--deadline", deadline)
        choice = decision["choice"]["cost"]
        at_random = prices.sum()
        for _ in range(decision["schedules"] // scenarios):
            bought = (random_numbers.random(prices.size) < random_numbers.random()).astype(float)
            if bought @ prices < at_random and finish(bought) <= deadline:
                at_random = bought @ prices
        wanted = 20 * shape[0] * shape[2] - deadline
        over = "" if spread else 100 * (choice / least_cost(prices.reshape(shape), days.reshape(shape), wanted) - 1)
        rivals = (100 * (rival / choice - 1) for rival in (greedy(finish, prices, deadline), at_random))
        row(prices.size, "uncertain" if spread else "certain", choice, over, *rivals)


def hotel(path: Path) -> None:
    with_responses([*HOTEL, "--register", hotel_with_risks(path.parent, 50)], path, 50, 50)
    seconds, mebibytes = cost(GANTRY, "decide", path, "--output", path.with_name("decision.json"))
    decision = json.loads(path.with_name("decision.json").read_text())
    work = decision["work"]
    header("`hotel.xer`, 50 risks and 50 responses", "Seconds", "MiB", "Mean batch", "Host's share, %")
    share = 100 * work["host_seconds"] / work["seconds"]
    row(
        f"A front of {len(decision['front'])}",
        seconds,
        round(mebibytes),
        decision["schedules"] // work["batches"],
        share,
    )


if __name__ == "__main__":
    require_shared()
    with tempfile.TemporaryDirectory() as scratch:
        for measure in (hotel, against_other_searches, against_enumeration):
            if len(sys.argv) == 1 or measure.__name__ in sys.argv:
                measure(Path(scratch, "project.json"))
