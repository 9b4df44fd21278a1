"""Choosing which responses to buy."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gantry import _core
from gantry._settings import FilePath, write_whole
from gantry.project import Project
from gantry.result import Result, Risk, framed, risk_of
from gantry.solver import Progress, _reporter
from gantry.weather import WeatherSource, options_of


@dataclass(frozen=True)
class Choice:
    """A set of responses. `finish` is in days from the start, at the confidence."""

    responses: list[str]
    cost: float
    finish: float
    risk: Risk
    finish_date: str | None = None
    expected_total: float | None = None


@dataclass(frozen=True)
class ResponseValue:
    """`days` are those lost by leaving a chosen response out, or gained by adding another."""

    id: str
    chosen: bool
    days: float
    days_alone: float
    why_nothing: str | None = None


def _choice(values: dict[str, Any]) -> Choice:
    fields: dict[str, Any] = {**values, "risk": risk_of(values["risk"])}
    return Choice(**fields)


class Decision:
    """The front of spending against the finish, cheapest first, and the choice among it.

    `before` and `after` are the plans without responses and with the choice.
    """

    def __init__(self, project: Project, made: _core.Decision, settings: Mapping[str, Any]) -> None:
        self._json = made.json()
        self._page = made.html(project._project)
        found = self.to_dict()
        self.front = [_choice(point) for point in found["front"]]
        self.choice = _choice(found["choice"])
        self.meets_deadline: bool | None = found.get("meets_deadline")
        self.responses = [ResponseValue(**value) for value in found["responses"]]
        self.notes: list[str] = found.get("notes", [])
        self.before = Result(project, made.before, settings)
        self.after = Result(project.with_responses(self.choice.responses), made.after, settings)

    def to_dict(self) -> dict[str, Any]:
        """The decision as the program saves it."""
        return dict(json.loads(self._json))

    def save(self, path: FilePath) -> None:
        """Saves it as .json, or its report as .html. With any other ending it saves the plan with the choice."""
        text = {".json": self._json, ".html": self._page}.get(Path(path).suffix.lower())
        if text is None:
            self.after.save(path)
        else:
            write_whole(path, text.encode())

    def _repr_html_(self) -> str:
        return framed(self._page)

    def __repr__(self) -> str:
        return f"<gantry.Decision: {len(self.choice.responses)} responses for {self.choice.cost}>"


def decide(
    project: Project,
    *,
    weather: WeatherSource = None,
    progress: Callable[[Progress], object] | None = None,
    **options: Any,
) -> Decision:
    """Searches the project's responses, as `gantry decide` does.

    With `deadline` it chooses the cheapest set that meets it at `confidence`, with `spend` the earliest finish for that
    money, and with `late_cost` the least expected total. The other options are those of solve.
    """
    settings = {"weather": weather, **options}
    made = _core.decide(project._project, options_of(project._project, settings), _reporter(progress))
    return Decision(project, made, settings)
