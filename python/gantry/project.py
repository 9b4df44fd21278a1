"""Projects, from files and from code."""

import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from gantry import _core
from gantry._settings import FilePath, as_json, fill, write_whole


class Project:
    """A validated project. It never changes.

    The arguments are the keys of Gantry's JSON format:

        Project([{"id": "dig", "duration": 3, "demands": {"crew": 2}}], resources=[{"id": "crew", "capacity": 4}])

    Raises InputError for a cycle, an unknown id or a number out of range.
    """

    notes: tuple[str, ...] = ()
    """What its author should know about how its file was read."""

    _encoding = ""

    def __init__(self, activities: Iterable[Mapping[str, Any]], **keys: Any) -> None:
        self._origin = "the project"
        self._project = _core.Project(as_json({**keys, "activities": list(activities)}), self._origin)

    def to_dict(self) -> dict[str, Any]:
        """The project in the JSON format, to read, or to change and give to Project(**changed)."""
        return dict(json.loads(self._project.json()))

    @cached_property
    def ids(self) -> tuple[str, ...]:
        """The activities' ids in the input's order, which is how arrays count them."""
        return tuple(activity["id"] for activity in self.to_dict()["activities"])

    def with_responses(self, ids: Iterable[str]) -> "Project":
        """The project with these responses bought. Raises InputError for a set that breaks their rules."""
        project = Project.__new__(Project)
        project._project = _core.with_responses(self._project, list(ids))
        project._origin, project._encoding, project.notes = self._origin, self._encoding, self.notes
        return project

    def save(self, path: FilePath) -> None:
        """Saves it as JSON."""
        write_whole(path, self._project.json().encode())

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<gantry.Project of {len(self)} activities>"

    def __getstate__(self) -> tuple[Any, ...]:
        return self._project.json(), self._origin, self.notes, self._encoding

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        text, self._origin, self.notes, *rest = state
        self._encoding = rest[0] if rest else ""  # A pickle of an earlier release has none.
        self._project = _core.Project(text, self._origin)


def read_project(path: FilePath, **overrides: Any) -> Project:
    """Reads a Primavera, MS Project, Excel, CSV, JSON, PSPLIB or Patterson file.

    The overrides are those of the program: side_sheet, capacities (a dict), nonrenewable, weather_classes,
    weather_limits, estimates, projects, data_date, sheet, workdays, hours_per_day, date_order, ignored_columns,
    no_links, payment, daily_discount_rate, encoding, registers, all_limits, relax_constraints and take. Raises
    InputError, with the file, the place and the cause.
    """
    project = Project.__new__(Project)
    project._project, notes = _core.read_project(path, fill(_core.ProjectOverrides(), overrides))
    project._origin, project.notes = str(path), tuple(notes)
    project._encoding = overrides.get("encoding") or ""
    return project
