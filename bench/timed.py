#!/usr/bin/env python3
"""Link types and calendars: quality against CP-SAT, speed, scale and odds. Needs `pip install ortools`."""

import datetime
import json
import random
import tempfile
from pathlib import Path
from statistics import fmean, median
from typing import Any

from common import GANTRY, KNMI, cost, gantry, header, instances, knmi_days, output_of, require_shared, row, sample
from ortools.sat.python import cp_model

WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def with_mixed_links(instance: Path, path: Path) -> dict[str, Any]:
    """Gives half of the links between real activities a random type, and a lag from -3 to 5."""
    gantry("check", instance, "--output", path)
    project: dict[str, Any] = json.loads(path.read_text())
    draw = random.Random(instance.name)
    for activity in project["activities"][1:-1]:
        activity["predecessors"] = [
            {"id": name, "type": draw.choice(["FS", "SS", "FF", "SF"]), "lag": draw.randint(-3, 5)}
            if name != "1" and draw.random() < 0.5
            else name
            for name in activity["predecessors"]
        ]
    path.write_text(json.dumps(project))
    return project


def cp_sat(project: dict[str, Any], seconds: float) -> float:
    model: Any = cp_model.CpModel()
    activities = project["activities"]
    end = model.new_int_var(0, 2000, "end")
    spans = {
        a["id"]: model.new_fixed_size_interval_var(model.new_int_var(0, 2000, ""), a["duration"], "")
        for a in activities
    }
    events = {name: {"S": span.start_expr(), "F": span.end_expr()} for name, span in spans.items()}
    for activity in activities:
        model.add(end >= events[activity["id"]]["F"])
        for entry in activity.get("predecessors", []):
            link = entry if isinstance(entry, dict) else {"id": entry, "type": "FS", "lag": 0}
            model.add(events[activity["id"]][link["type"][1]] >= events[link["id"]][link["type"][0]] + link["lag"])
    for resource in project["resources"]:
        demands = [activity.get("demands", {}).get(resource["id"], 0) for activity in activities]
        model.add_cumulative(list(spans.values()), demands, resource["capacity"])
    model.minimize(end)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    solver.solve(model)
    return float(solver.objective_value)


def quality(path: Path) -> None:
    header("Set", "% over CP-SAT", "Wins/ties/losses")
    for name in ("j30", "j60"):
        gaps = []
        for instance in sample(instances(name), 48):
            theirs = cp_sat(with_mixed_links(instance, path), 10)
            gaps.append(100 * (gantry("solve", path, "--schedules", 20000)["makespan"] / theirs - 1))
        row(name, fmean(gaps), f"{sum(gap < 0 for gap in gaps)}/{gaps.count(0)}/{sum(gap > 0 for gap in gaps)}")


def rate(path: Path) -> float:
    result = gantry("solve", path, "--schedules", 50000, "--threads", 1, "--backend=cpu")
    return float(result["schedules"] / result["seconds"])


def speed(path: Path) -> None:
    ratios = []
    for instance in sample([each for each in instances("j120") if each.name[4:6] in ("11", "16", "31", "36")], 8):
        project = with_mixed_links(instance, path)
        calendars = [
            {"id": days, "workdays": WEEK[:days], "holidays": ["2027-03-26", "2027-05-06"]} for days in (5, 6, 7)
        ]
        for index, activity in enumerate(project["activities"]):
            activity["calendar"] = 5 + index % 3
        path.write_text(json.dumps(project | {"start": "2027-03-01", "calendars": calendars}))
        ratios.append(median(rate(path) / rate(instance) for _ in range(3)))
    row("A whole solve of J120 with mixed links and three calendars, against the plain rate", fmean(ratios))


def scale(path: Path) -> None:
    shape = [
        "--activities=5000",
        "--calendars=10",
        "--working-hours",
        "--typed-links=0.3",
        "--max-duration=14",
        "--rs=0.2",
    ]
    output_of(GANTRY, "generate", *shape, "--output", path)
    seconds, mebibytes = cost(GANTRY, "solve", path, "--output", path.with_name("plan.json"))
    years = json.loads(path.with_name("plan.json").read_text())["makespan"] / 365
    row(f"5,000 activities over {years:.1f} years on ten calendars with hours", f"{seconds:.1f} s, {mebibytes:.0f} MiB")


def odds(path: Path) -> None:
    """30 workable days from Monday 22 November, with two weeks off from the fifth Monday."""
    calendar = {"id": "site", "workdays": WEEK[:5], "holidays": [{"from": "2027-12-20", "to": "2028-01-02"}]}
    task = {"id": "lift", "duration": 30, "weather": "lift", "calendar": "site"}
    limits = {"lift": {"wind": {"max": 6}}}
    path.write_text(
        json.dumps({"start": "2027-11-22", "calendars": [calendar], "weather_limits": limits, "activities": [task]})
    )
    seen, taken = knmi_days(), []
    for year in range(1991, 2025):
        days = [datetime.date(year, 11, 22) + datetime.timedelta(days=day) for day in range(300)]
        worked = [
            n for n, day in enumerate(days) if n % 7 < 5 and not 28 <= n < 42 and day in seen and seen[day]["wind"] <= 6
        ]
        taken.append(worked[29] + 1)
    for model in ("replay", "climate"):
        mean = gantry("solve", path, *KNMI, "--weather-model", model)["makespan"]
        row(f"A 30-day task under `{model}`, % over the mean of the recorded years", 100 * (mean / fmean(taken) - 1))


if __name__ == "__main__":
    require_shared()
    with tempfile.TemporaryDirectory() as folder:
        header("Measure", "Figure")
        for measure in (speed, scale, odds, quality):
            measure(Path(folder, "project.json"))
