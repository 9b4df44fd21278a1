from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Reporter = Callable[[str, float, int, float | None], object] | None

version: str

class InputError(ValueError): ...
class BackendError(RuntimeError): ...

class Pass(Enum):
    forward = 0
    backward = 1
    justified = 2

class WeatherModel(Enum):
    replay = 0
    fitted = 1
    climate = 2
    history = 3

# Their fields are those of include/gantry, and are set by name.
class ProjectOverrides: ...
class RecordOptions: ...
class Options: ...

class Project:
    def __init__(self, json: str, origin: str, /) -> None: ...
    def json(self) -> str: ...

class Weather:
    @staticmethod
    def seasonal() -> Weather: ...
    @staticmethod
    def from_files(paths: Sequence[str | PathLike[str]], options: RecordOptions, model: WeatherModel, /) -> Weather: ...
    @staticmethod
    def from_columns(
        minutes: Sequence[int], columns: Mapping[str, Sequence[float]], options: RecordOptions, model: WeatherModel, /
    ) -> Weather: ...

class Result:
    def __init__(self, json: str, project: Project, options: Options, /) -> None: ...
    def json(self) -> str: ...

class BatchEvaluator:
    def __init__(self, project: Project, options: Options, /) -> None: ...
    def decode(
        self, rows: NDArray[Any], modes: NDArray[np.int32] | None, direction: Pass, with_starts: bool, /
    ) -> tuple[_Floats, NDArray[np.uint8], _Floats]: ...
    def simulate(
        self,
        rows: NDArray[Any],
        modes: NDArray[np.int32] | None,
        policy: str,
        count: int,
        start_day: int,
        first: int,
        /,
    ) -> tuple[_Floats, _Floats]: ...

def read_project(path: str | PathLike[str], overrides: ProjectOverrides, /) -> tuple[Project, list[str]]: ...
def dated_from_today(project: Project, options: Options, /) -> Options: ...
def solve(project: Project, options: Options, progress: _Reporter, /) -> Result: ...
def evaluate(project: Project, plan: Result, options: Options, progress: _Reporter, /) -> Result: ...
def check(project: Project, plan: Result, /) -> list[str]: ...
def render(project: Project, result: Result, form: str, /) -> bytes: ...
