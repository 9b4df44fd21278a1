"""Weather records, from files and from arrays."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from gantry import _core
from gantry._settings import FilePath, choose, fill

Model = Literal["climate", "replay", "fitted", "history"]


class Weather:
    """A daily or hourly record, from a time for each row and a column for each variable. NaN is missing.

        Weather(table.index, {"wind": table["speed"]})

    The options are those of read_weather. One that was read from files pickles as their names.
    """

    def __init__(
        self, times: ArrayLike, variables: Mapping[str, ArrayLike], *, model: Model = "climate", **options: Any
    ) -> None:
        self._paths: list[str] = []
        self._minutes = np.asarray(times, dtype="datetime64[m]").astype(np.int64)
        self._variables = {name: np.array(values, dtype=np.float64) for name, values in variables.items()}
        if any(array.ndim != 1 for array in (self._minutes, *self._variables.values())):
            raise _core.InputError("the times and each variable must have one dimension")
        self._load(model, options)

    def _load(self, model: Model, options: dict[str, Any]) -> None:
        self.model, self._options = model, options
        _ = self._weather

    @cached_property
    def _weather(self) -> _core.Weather:
        options, model = fill(_core.RecordOptions(), self._options), choose(_core.WeatherModel, self.model, "model")
        if self._paths:
            return _core.Weather.from_files(self._paths, options, model)
        columns = {name: values.tolist() for name, values in self._variables.items()}
        return _core.Weather.from_columns(self._minutes.tolist(), columns, options, model)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_weather"}


WeatherSource = Weather | FilePath | None


def read_weather(path: FilePath, *more: FilePath, model: Model = "climate", **options: Any) -> Weather:
    """Reads and joins files and folders of records, as weather services publish them.

    The options are columns (such as ["wind=FG*0.1"]), missing_codes, station, date_order, repeated_dates, first_hour,
    end_hour, workable_share, first_year, last_year, sheet, encoding, hook_height, sensor_height and shear.
    """
    weather = Weather.__new__(Weather)
    weather._paths = [os.path.abspath(each) for each in (path, *more)]
    weather._load(model, options)
    return weather


def options_of(project: _core.Project, settings: Mapping[str, Any]) -> _core.Options:
    """The library's options, completed as the program does."""
    source = settings.get("weather")
    if source is None or source in ("none", "seasonal"):
        weather = _core.Weather.seasonal() if source == "seasonal" else _core.Weather()
    else:
        weather = (source if isinstance(source, Weather) else read_weather(source))._weather
    completed = {"fit_scenarios": settings.get("scenarios") is None, **settings, "weather": weather}
    return _core.dated_from_today(project, fill(_core.Options(), completed))
