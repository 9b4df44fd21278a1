"""What solve and evaluate return."""

import html
import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from gantry import _core
from gantry._settings import FilePath, write_whole
from gantry.project import Project
from gantry.weather import options_of

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class PlannedActivity:
    """Times are days from the start; under uncertainty, those of a typical scenario."""

    id: str
    mode: int
    start: float
    finish: float
    start_time: str | None = None
    finish_time: str | None = None
    total_float: float | None = None
    criticality: float | None = None
    goal_chance: float | None = None


@dataclass(frozen=True)
class CostOdds:
    """The total cost, undiscounted."""

    mean: float
    std_error: float
    p50: float
    p80: float
    p90: float
    target_chance: float | None = None


@dataclass(frozen=True)
class Risk:
    """The makespan in scenarios that the search never saw. `percentiles` runs from the 1st to the 99th."""

    scenarios: int
    mean: float
    std_error: float
    p50: float
    p80: float
    p90: float
    percentiles: list[float]
    p50_date: str | None = None
    p80_date: str | None = None
    p90_date: str | None = None
    deadline_chance: float | None = None
    planned_date: str | None = None
    planned_chance: float | None = None
    joint_chance: float | None = None
    cost: CostOdds | None = None


Record = TypeVar("Record", PlannedActivity, Risk, CostOdds)


def _record(kind: type[Record], values: Mapping[str, Any]) -> Record:
    return kind(**{field.name: values[field.name] for field in fields(kind) if field.name in values})


def framed(page: str) -> str:
    """In a frame of its own, a report's styles and script cannot touch the notebook."""
    style = "width:100%;height:720px;border:0"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def risk_of(values: Mapping[str, Any]) -> Risk:
    return _record(Risk, {**values, "cost": _record(CostOdds, values["cost"]) if "cost" in values else None})


class Result:
    """A schedule, or under uncertainty a policy with its odds. `to_dict` has every field of the saved result."""

    def __init__(self, project: Project, made: _core.Result, settings: Mapping[str, Any]) -> None:
        self.project = project
        self._made: _core.Result | None = made
        self._settings = dict(settings)
        self._json = made.json()
        found = self.to_dict()
        self.status: str = found["status"]
        self.makespan: float | None = found["makespan"]
        self.lower_bound: int = found["lower_bound"]
        self.schedules: int = found["schedules"]
        self.reason: str | None = found.get("reason")
        self.notes: list[str] = [*project.notes, *found.get("notes", [])]
        self.activities = [_record(PlannedActivity, row) for row in found["activities"]]
        self.policy: str | None = found.get("policy")
        self.order: list[str] | None = found.get("order")
        self.waits: list[tuple[str, str]] = [(first, second) for first, second in found.get("waits", [])]
        self.start_day: int | None = found.get("start_day")
        self.start_date: str | None = found.get("start_date")
        self.risk = risk_of(found["risk"]) if "risk" in found else None
        self.resource_links: list[tuple[str, str]] = [(one, other) for one, other in found.get("resource_links", [])]
        self.baseline: float | None = found.get("baseline", {}).get("makespan")
        self.warnings: list[str] = found.get("warnings", [])
        self.health: dict[str, dict[str, Any]] = found.get("health", {})
        self.causes: list[dict[str, Any]] = found.get("analysis", {}).get("tornado", [])

    def to_dict(self) -> dict[str, Any]:
        """The result as the program saves it."""
        return dict(json.loads(self._json))

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each activity, in the input's order. It needs pandas."""
        import pandas

        table = pandas.json_normalize(self.to_dict()["activities"], sep="_")
        if self.activities:
            table.insert(1, "name", [activity.get("name", "") for activity in self.project.to_dict()["activities"]])
        for column in table.columns[table.columns.astype(str).str.endswith("_time")]:
            table[column] = pandas.to_datetime(table[column])
        return table

    def save(self, path: FilePath) -> None:
        """Saves it by the name's ending: .json, .csv, .xlsx, .xml for MS Project, .xer, or .html for the report."""
        form = Path(path).suffix.lower()[1:]
        if form not in ("json", "csv", "xlsx", "xml", "xer", "html"):
            raise _core.InputError(f"{path}: the name must end in .json, .csv, .xlsx, .xml, .xer or .html")
        write_whole(path, self._json.encode() if form == "json" else self._render(form))

    def _render(self, form: str) -> bytes:
        project = self.project._project
        self._made = self._made or _core.Result(self._json, project, options_of(project, self._settings))
        return _core.render(project, self._made, form, self.project._encoding)

    def _repr_html_(self) -> str:
        return framed(self._render("html").decode())

    def __repr__(self) -> str:
        return f"<gantry.Result: {self.status}, makespan {self.makespan}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_made": None}
