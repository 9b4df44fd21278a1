#!/usr/bin/env python3
"""Writes the made-up wind farm and its made-up weather record into data/."""

import csv
import datetime
import math
import random
import subprocess
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
TURBINES = 10
CAPACITIES = {
    "road crew": 1,
    "excavator": 1,
    "main crane": 1,
    "riggers": 2,
    "pile rig": 1,
    "steel fixers": 2,
    "concrete pump": 1,
    "compactor": 1,
    "mobile crane": 2,
}
LIMITS = {
    "earthworks": "precipitation <= 5",
    "concrete": "precipitation <= 2; wind <= 10",
    "unloading": "precipitation <= 8; wind <= 8",
    "lifting": "precipitation <= 2; wind <= 5",
}


class Step(NamedTuple):
    name: str
    days: int
    after: list[int]
    weather: str
    fixed_cost: int
    daily_cost: int
    needs: list[str]


# The fourteen steps and their resources follow Table 6 of Zhou et al. (2021). Every number is made up.
STEPS = [
    Step("Build road", 4, [], "earthworks", 40000, 3000, ["road crew"]),
    Step("Unload foundation materials", 1, [1], "unloading", 90000, 800, []),
    Step("Excavate", 3, [1], "earthworks", 12000, 2200, ["excavator"]),
    Step("Drive piles", 5, [2, 3], "unloading", 60000, 5200, ["pile rig"]),
    Step("Fix reinforcement", 6, [4], "earthworks", 25000, 2600, ["steel fixers"]),
    Step("Pour foundation", 2, [5], "concrete", 85000, 4800, ["concrete pump"]),
    Step("Cure foundation", 21, [6], "", 2000, 150, []),
    Step("Backfill", 2, [7], "earthworks", 6000, 1500, ["compactor"]),
    Step("Unload tower", 2, [1], "unloading", 420000, 3500, ["mobile crane"]),
    Step("Unload nacelle", 1, [1], "unloading", 380000, 3500, ["mobile crane"]),
    Step("Unload hub", 1, [1], "unloading", 120000, 3500, ["mobile crane"]),
    Step("Unload generator", 1, [1], "unloading", 450000, 3500, ["mobile crane"]),
    Step("Unload blades", 2, [1], "lifting", 330000, 3500, ["mobile crane"]),
    Step("Hoist", 4, [8, 9, 10, 11, 12, 13], "lifting", 70000, 42000, ["mobile crane", "main crane", "riggers"]),
]


def task_rows(turbine: int, rng: random.Random) -> list[list[str | int]]:
    rows: list[list[str | int]] = []
    for number, step in enumerate(STEPS, 1):
        after = [f"T{turbine}-{earlier}" for earlier in step.after]
        if number == 1 and turbine > 1:
            after = [f"T{turbine // 2}-1"]  # The roads branch out from the gate.
        days = step.days + (rng.randint(-1, 2) if number in (1, 3, 4, 5) else 0)
        task: list[str | int] = [f"T{turbine}-{number}", step.name, days, "; ".join(after), step.weather]
        demands: list[str | int] = [
            (2 if name == "riggers" else 1) if name in step.needs else "" for name in CAPACITIES
        ]
        rows.append([*task, step.fixed_cost, step.daily_cost, *demands])
    return rows


def write_sheet(path: Path) -> None:
    rng = random.Random(1)
    with path.open("w", newline="") as file:
        sheet = csv.writer(file, lineterminator="\n")
        sheet.writerows([["Wind farm of ten turbines (made-up data)"], ["Payment", 32000000]])
        sheet.writerow(["Daily discount rate", 0.0002])
        sheet.writerows(["Weather limit", name, limits] for name, limits in LIMITS.items())
        sheet.writerow(["ID", "Name", "Duration", "Predecessors", "Weather", "Fixed cost", "Daily cost", *CAPACITIES])
        sheet.writerow(["Capacity", *[""] * 6, *CAPACITIES.values()])
        for turbine in range(1, TURBINES + 1):
            sheet.writerows(task_rows(turbine, rng))


def write_weather(path: Path) -> None:
    """Wind and rain share one slowly changing storminess, which is strongest in winter."""
    rng = random.Random(1)
    lines = ["# Made-up weather for the example. Wind in m/s, precipitation in mm.", "date,wind,precipitation"]
    day, storminess = datetime.date(2011, 1, 1), 0.0
    while day.year < 2023:
        winter = math.cos(2 * math.pi * (day.timetuple().tm_yday - 10) / 365)
        storminess = 0.65 * storminess + rng.gauss(0, 0.76)
        wind = (4.4 + 1.1 * winter) * math.exp(0.38 * storminess)
        wet = 0.6 * storminess + rng.gauss(0, 0.8) + 0.25 * winter > 0.2
        lines.append(f"{day},{wind:.1f},{rng.expovariate(1 / 4.5) if wet else 0:.1f}")
        day += datetime.timedelta(days=1)
    path.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    write_sheet(ROOT / "data/wind-farm.csv")
    write_weather(ROOT / "data/weather.csv")
    subprocess.run(
        ["build/gantry", "check", "data/wind-farm.csv", "--output", "data/wind-farm.json"], cwd=ROOT, check=True
    )
