"""Resource-constrained project scheduling under weather and risk: the solver, and its kernels on NumPy arrays."""

from gantry._core import BackendError, InputError
from gantry._core import version as __version__
from gantry.evaluator import Evaluator, Outcomes, Schedules
from gantry.project import Project, read_project
from gantry.result import PlannedActivity, Result, Risk
from gantry.solver import Progress, check, evaluate, solve
from gantry.weather import Weather, read_weather

__all__ = [
    "BackendError",
    "Evaluator",
    "InputError",
    "Outcomes",
    "PlannedActivity",
    "Progress",
    "Project",
    "Result",
    "Risk",
    "Schedules",
    "Weather",
    "__version__",
    "check",
    "evaluate",
    "read_project",
    "read_weather",
    "solve",
]
