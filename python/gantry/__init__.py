"""Resource-constrained project scheduling under weather and risk: the solver, and its kernels on NumPy arrays."""

import atexit
import importlib.util
import os

from gantry import _core
from gantry._core import BackendError, InputError
from gantry._core import version as __version__
from gantry.decision import Choice, Decision, ResponseValue, decide
from gantry.evaluator import Evaluator, Outcomes, Schedules
from gantry.project import Project, read_project
from gantry.result import CostOdds, PlannedActivity, Result, Risk
from gantry.solver import Progress, check, evaluate, solve
from gantry.weather import Weather, read_weather

# The extra `mpp` brings MPXJ's jars. They are only found here, since importing that package would start Java.
if (_mpxj := importlib.util.find_spec("mpxj")) and _mpxj.origin:
    os.environ.setdefault("GANTRY_MPXJ", os.path.join(os.path.dirname(_mpxj.origin), "lib"))
atexit.register(_core.wait_for_work)
os.register_at_fork(after_in_child=_core.forget_work)

__all__ = [
    "BackendError",
    "Choice",
    "CostOdds",
    "Decision",
    "Evaluator",
    "InputError",
    "Outcomes",
    "PlannedActivity",
    "Progress",
    "Project",
    "ResponseValue",
    "Result",
    "Risk",
    "Schedules",
    "Weather",
    "__version__",
    "check",
    "decide",
    "evaluate",
    "read_project",
    "read_weather",
    "solve",
]
