"""Solving, evaluating and checking."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from gantry import _core
from gantry._settings import FilePath, as_json
from gantry.project import Project
from gantry.result import Result
from gantry.weather import WeatherSource, options_of, read_weather

PlanSource = Result | Mapping[str, Any] | FilePath


class Progress(NamedTuple):
    """How far the "search", the "estimate" or the "analysis" has come."""

    stage: str
    share_done: float
    schedules: int
    best: float | None


def _reporter(progress: Callable[[Progress], object] | None) -> Callable[..., object] | None:
    return None if progress is None else lambda *values: progress(Progress(*values))


def _plan_json(plan: PlanSource) -> str:
    if isinstance(plan, Result):
        return plan._json
    return as_json(plan) if isinstance(plan, Mapping) else Path(plan).read_text(encoding="utf-8-sig")


def solve(
    project: Project,
    *,
    schedules: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    weather: WeatherSource = None,
    progress: Callable[[Progress], object] | None = None,
    **options: Any,
) -> Result:
    """Finds the best schedule, or under uncertainty the best policy and start day, as `gantry solve` does.

    `weather` is "seasonal", a file or a Weather. The other options are algorithm, parameters (a dict), durations,
    policy, objective, scenarios, analyse, earliest_start, latest_start, deadline, cost_target, confidence, by_hours,
    calendar_from, ignore_resources, backend, threads and device. `progress` is called a few times a second, on this
    thread. Ctrl-C ends the search.
    """
    settings = {"schedules": schedules, "time_limit": time_limit, "seed": seed, "weather": weather, **options}
    made = _core.solve(project._project, options_of(project._project, settings), _reporter(progress))
    return Result(project, made, settings)


def evaluate(
    project: Project,
    plan: PlanSource,
    *,
    weather: WeatherSource = None,
    progress: Callable[[Progress], object] | None = None,
    **options: Any,
) -> Result:
    """Simulates a plan: a Result, a saved one, or a dict such as {"policy": "order", "order": ids}.

    The options are those of solve. For one seed, all plans meet the same scenarios. A file of records is read under the
    model that the plan was made with.
    """
    text = _plan_json(plan)
    given = _core.Result(text, project._project, _core.Options())
    model = json.loads(text).get("weather")
    if (
        isinstance(weather, str | Path)
        and weather not in ("none", "seasonal")
        and model in _core.WeatherModel.__members__
    ):
        weather = read_weather(weather, model=model)
    settings = {"weather": weather, **options}
    made = _core.evaluate(project._project, given, options_of(project._project, settings), _reporter(progress))
    return Result(project, made, settings)


def check(project: Project, plan: PlanSource) -> list[str]:
    """What is wrong with a schedule or policy; empty when it is valid."""
    return _core.check(project._project, _core.Result(_plan_json(plan), project._project, _core.Options()))
