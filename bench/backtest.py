#!/usr/bin/env python3
"""The wind farm on the KNMI record: do its odds hold in years left out, and does planning for risk pay?"""

import datetime
import json
import tempfile
from pathlib import Path
from statistics import fmean

from common import KNMI, ROOT, Result, gantry, header, knmi_days, require_shared, row

FARM = ROOT / "data/wind-farm.json"
PROJECT = json.loads(FARM.read_text())
ACTIVITIES = {activity["id"]: activity for activity in PROJECT["activities"]}
HALVES = (range(1991, 2008), range(2008, 2025))

Workable = dict[str, set[datetime.date]]


def workable_days() -> Workable:
    """A day that lacks a value is not workable."""
    return {
        name: {
            day for day, seen in knmi_days().items() if all(seen[key] <= limit["max"] for key, limit in limits.items())
        }
        for name, limits in PROJECT["weather_limits"].items()
    }


def live_through(plan: Result, start: datetime.date, workable: Workable) -> int:
    """Runs a `priority` policy day by day through the real weather, and returns the days it took."""
    waiting = [ACTIVITIES[name] for name in plan["order"]]
    free = {resource["id"]: resource["capacity"] for resource in PROJECT["resources"]}
    left: dict[str, int] = {}
    done: set[str] = set()
    day = start
    while waiting or left:
        for activity in list(waiting):
            demands = activity.get("demands", {})
            if done.issuperset(activity.get("predecessors", [])) and all(free[r] >= n for r, n in demands.items()):
                waiting.remove(activity)
                left[activity["id"]] = activity["duration"]
                free |= {r: free[r] - n for r, n in demands.items()}
        for name in list(left):
            activity = ACTIVITIES[name]
            left[name] -= "weather" not in activity or day in workable[activity["weather"]]
            if left[name] == 0:
                del left[name]
                done.add(name)
                free |= {r: free[r] + n for r, n in activity.get("demands", {}).items()}
        day += datetime.timedelta(days=1)
    return (day - start).days


def backtest() -> None:
    header("Model", "Forecast from", "Runs", "P50 held, %", "P80 held, %", "P90 held, %")
    workable = workable_days()
    for model in ("climate", "replay", "fitted"):
        everything: list[list[bool]] = []
        for seen, unseen in (HALVES, HALVES[::-1]):
            held = []
            for day in range(1, 365, 15):
                # The first year stays out of the forecast, because runs from the year before spill into it.
                years = f"{seen[1]}-{seen[-1]}"
                window = ["--earliest-start", day, "--latest-start", day, "--schedules", 10000, "--scenarios", 4000]
                plan = gantry("solve", FARM, *KNMI, "--weather-model", model, "--years", years, *window)
                date = datetime.date(2001, 1, 1) + datetime.timedelta(days=day - 1)
                for year in unseen:
                    days = live_through(plan, date.replace(year=year), workable)
                    held.append([days - 1 < plan["risk"][level] for level in ("p50", "p80", "p90")])
            everything += held
            row(model, years, len(held), *(100 * fmean(column) for column in zip(*held, strict=True)))
        row(model, "both", len(everything), *(100 * fmean(column) for column in zip(*everything, strict=True)))


def against_expected_durations() -> None:
    header("Objective", "Schedules", "`auto` less planning on expected durations", "95% interval")
    with tempfile.TemporaryDirectory() as folder:
        for objective in ("makespan", "npv"):
            ours, rival = Path(folder, "ours.json"), Path(folder, "rival.json")
            options = ["solve", FARM, *KNMI, "--objective", objective, "--schedules", 100000, "--output"]
            gantry(*options, ours)
            gantry(*options, rival, "--algorithm", "weather-eda", "--set", "expected-durations=1")
            difference = gantry("evaluate", FARM, rival, ours, *KNMI)["comparison"][1]["difference"][objective]
            row(objective, 100000, difference["mean"], "{:.2f} to {:.2f}".format(*difference["ci95"]))


if __name__ == "__main__":
    require_shared()
    backtest()
    against_expected_durations()
