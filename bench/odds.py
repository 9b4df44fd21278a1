#!/usr/bin/env python3
"""A rolling backtest of the odds at each site: forecast from 15 years, and live through the next 5."""

import csv
import datetime
import json
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean, stdev
from typing import NamedTuple

from common import SHARED, gantry, header, knmi_days, require_shared, row

SEEN, UNSEEN, WINDOWS = 15, 5, 4
TASK_DAYS = (40, 250)
START_DAYS = (1, 62, 123, 184, 245, 306)
STOPPED_SHARE = 0.3
LEVELS = {"p50": 0.5, "p80": 0.8, "p90": 0.9}
MODELS = ("climate", "replay")

Series = dict[datetime.date, float]


class Run(NamedTuple):
    taken: int
    odds: dict[str, float]

    def held(self, level: str) -> float:
        """A finish on the very day counts half."""
        return 100 * ((self.taken < self.odds[level]) + (self.taken == self.odds[level]) / 2)

    def pinball(self) -> float:
        misses = [(self.taken - self.odds[level], share) for level, share in LEVELS.items()]
        return 100 * fmean(max(share * miss, (share - 1) * miss) for miss, share in misses) / self.taken


def sites() -> Iterator[tuple[str, Series]]:
    """Each record's first variable, which is the wind where it has one."""
    for path in sorted((SHARED / "data/weather/long").glob("*.csv")):
        _, *lines = csv.reader(path.read_text().splitlines())
        yield path.stem, {datetime.date.fromisoformat(line[0]): float(line[1]) for line in lines if line[1]}
    yield "knmi-273", {day: seen["wind"] for day, seen in knmi_days().items()}


def days_taken(series: Series, limit: float, start: datetime.date, days: int) -> int | None:
    """Nothing when the record lacks more than a few of them."""
    taken = missing = 0
    while days and missing <= 5:
        value = series.get(start + datetime.timedelta(days=taken))
        taken, missing, days = taken + 1, missing + (value is None), days - (value is not None and value <= limit)
    return None if days else taken


def backtest(series: Series, model: str) -> list[Run]:
    activities = [{"id": f"task {days}", "duration": days, "weather": "work"} for days in TASK_DAYS]
    activities += [{"id": days, "duration": 0, "predecessors": [f"task {days}"]} for days in TASK_DAYS]
    first, last = min(series).year + (min(series).month > 1), max(series).year - 1
    # The windows overlap where a record is too short for four in a row.
    step = min(UNSEEN, (last - first + 1 - SEEN - UNSEEN) // (WINDOWS - 1))
    runs = []
    with tempfile.TemporaryDirectory() as folder:
        project, record = Path(folder, "project.json"), Path(folder, "record.csv")
        project.write_text(json.dumps({"activities": activities}))
        for end in range(last - UNSEEN, 0, -step)[:WINDOWS]:
            seen = {day: value for day, value in series.items() if end - SEEN < day.year <= end}
            record.write_text("date,value\n" + "".join(f"{day},{value}\n" for day, value in seen.items()))
            limit = sorted(seen.values())[round((1 - STOPPED_SHARE) * len(seen))]
            weather = ["--weather", record, "--weather-model", model, "--limit", f"work: value <= {limit}"]
            for day in START_DAYS:
                window = ["--earliest-start", day, "--latest-start", day, "--scenarios", 2000, "--threads", 1]
                for odds in gantry("solve", project, *weather, *window)["risk"]["milestones"]:
                    for year in range(end + 1, end + UNSEEN + 1):
                        start = datetime.date(year, 1, 1) + datetime.timedelta(days=day - 1)
                        if taken := days_taken(series, limit, start, int(odds["id"])):
                            runs.append(Run(taken, odds))
    return runs


def scores(runs: list[Run]) -> tuple[float, float, float]:
    return (
        fmean(run.held("p80") for run in runs),
        fmean(run.held("p90") for run in runs),
        fmean(run.pinball() for run in runs),
    )


if __name__ == "__main__":
    require_shared()
    header("Site", *(f"`{model}`: {score}" for model in MODELS for score in ("P80 held", "P90 held", "pinball")))
    long_records = []
    with ThreadPoolExecutor() as pool:
        for name, series in sites():
            figures = [score for runs in pool.map(backtest, [series] * len(MODELS), MODELS) for score in scores(runs)]
            row(name, *(f"{figure:.{2 if index % 3 == 2 else 1}f}" for index, figure in enumerate(figures)))
            long_records += [figures] if name != "knmi-273" else []
    columns = list(zip(*long_records, strict=True))
    row("The first nine: mean", *map(fmean, columns))
    row("Their standard deviation", *map(stdev, columns))
    row(
        "Their mean distance from 80%",
        *(fmean(abs(held - 80) for held in column) if index % 3 == 0 else "" for index, column in enumerate(columns)),
    )
