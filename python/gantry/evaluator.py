"""The solver's kernels on NumPy arrays."""

import operator
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gantry import _core
from gantry._settings import choose
from gantry.project import Project
from gantry.weather import WeatherSource, options_of

INT32 = np.iinfo(np.int32)


class Schedules(NamedTuple):
    """One for each row. `feasible` says whether the budgets hold; `starts` is [row, activity], if asked for."""

    makespans: NDArray[np.float64]
    feasible: NDArray[np.bool_]
    starts: NDArray[np.float64] | None


class Outcomes(NamedTuple):
    """Each [row, scenario]. There are net present values when the project has a payment or costs."""

    makespans: NDArray[np.float64]
    npvs: NDArray[np.float64] | None


class Evaluator:
    """Decodes and simulates whole batches of activity lists, for a search of one's own.

    A list counts the project's activities from 0 in the input's order, dummies included. In place of `lists`, `keys`
    gives each activity a number, and the least that the links allow goes next. `modes` has the same shape, and counts
    from 1. A bad row raises an InputError that names it.

    The options are weather, durations, seed, backend, threads, device and earliest_start, as for solve.
    """

    def __init__(self, project: Project, *, weather: WeatherSource = None, **options: Any) -> None:
        self.project = project
        self._settings = {"weather": weather, **options}
        self._evaluator = _core.BatchEvaluator(project._project, options_of(project._project, self._settings))

    def decode(
        self,
        lists: ArrayLike | None = None,
        *,
        keys: ArrayLike | None = None,
        modes: ArrayLike | None = None,
        direction: Literal["forward", "backward", "justified"] = "forward",
        starts: bool = False,
    ) -> Schedules:
        """Runs the serial schedule generation scheme on each row. A justified pass is three: there, back and there."""
        rows, chosen = self._arrays(lists, keys, modes)
        makespans, feasible, times = self._evaluator.decode(
            rows, chosen, choose(_core.Pass, direction, "direction"), bool(starts)
        )
        return Schedules(makespans, feasible.view(np.bool_), times.reshape(rows.shape) if starts else None)

    def simulate(
        self,
        lists: ArrayLike | None = None,
        *,
        keys: ArrayLike | None = None,
        modes: ArrayLike | None = None,
        policy: Literal["priority", "order", "flow"] = "priority",
        scenarios: int = 1000,
        start_day: int = 1,
        first_scenario: int = 0,
    ) -> Outcomes:
        """Runs each row as a policy through the same scenarios. A `priority` list need not keep the links.

        Under `flow` each list is levelled by the serial scheme, and its resource links are simulated.

        Those from 0 on are the ones that evaluate reports from, so let a search begin at a large `first_scenario`.
        """
        rows, chosen = self._arrays(lists, keys, modes)
        count, day = (max(-1, min(operator.index(number), INT32.max)) for number in (scenarios, start_day))
        makespans, npvs = self._evaluator.simulate(
            rows, chosen, policy, count, day, operator.index(first_scenario) % 2**32
        )
        return Outcomes(makespans.reshape(-1, count), npvs.reshape(-1, count) if npvs.size else None)

    def _matrix(self, values: ArrayLike | None, name: str, kinds: str) -> NDArray[Any]:
        width = len(self.project)
        if isinstance(values, list | tuple):
            for number, row in enumerate(values):
                if np.ndim(row) == 1 and len(row) != width:
                    raise _core.InputError(f"{name}: row {number} has {len(row)} entries, for {width} activities")
        array = np.asarray(values)
        if array.ndim != 2 or array.shape[1] != width:
            raise _core.InputError(
                f"{name}: each row, from row 0 on, needs {width} entries, but the shape is {array.shape}"
            )
        if array.dtype.kind not in kinds:
            needed = "numbers" if "f" in kinds else "integers (random keys go in keys=)"
            raise _core.InputError(
                f"{name}: each row, from row 0 on, must hold {needed}, but the dtype is {array.dtype}"
            )
        return array

    def _arrays(
        self, lists: ArrayLike | None, keys: ArrayLike | None, modes: ArrayLike | None
    ) -> tuple[NDArray[Any], NDArray[np.int32] | None]:
        if (lists is None) == (keys is None):
            raise TypeError("give either lists or keys")
        rows = self._matrix(lists, "lists", "iu") if keys is None else self._matrix(keys, "keys", "iuf")
        integer = np.int32 if rows.dtype == np.int32 else np.int64
        rows = np.require(rows, integer if keys is None else np.float64, ["C", "A"])
        if modes is None:
            return rows, None
        chosen = self._matrix(modes, "modes", "iu")
        if chosen.shape != rows.shape:
            raise _core.InputError(f"modes: there are {len(chosen)} rows, for {len(rows)} lists")
        return rows, np.require(chosen.astype(np.int64).clip(INT32.min, INT32.max), np.int32, ["C", "A"])

    def __getstate__(self) -> tuple[Project, dict[str, Any]]:
        return self.project, self._settings

    def __setstate__(self, state: tuple[Project, dict[str, Any]]) -> None:
        self.project, self._settings = state
        self._evaluator = _core.BatchEvaluator(self.project._project, options_of(self.project._project, self._settings))
