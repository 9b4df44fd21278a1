"""Against the benchmark sets, real weather records and the independent referee, when they are at hand."""

import json
import math
import sys
from pathlib import Path

import pytest
from conftest import DATA, ROOT, SHARED, gantry, solve, table

pytestmark = pytest.mark.skipif(not (SHARED / "data").is_dir(), reason=f"no shared data in {SHARED}")
INSTANCES = SHARED / "data/instances"


@pytest.fixture
def referee(monkeypatch):
    monkeypatch.syspath_prepend(SHARED / "tools")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return __import__("referee")


def test_every_instance_loads_and_gets_a_plan_that_the_referee_accepts(referee):
    reference = SHARED / "data/best-known.csv"
    gantry("batch", INSTANCES, "--schedules", 60, "--reference", reference, "--output", "out", status=1)
    rows = table(Path("out"))
    assert len(rows) == len(list(INSTANCES.glob("*/*")))
    for row in rows:
        if not row["best_known"]:
            assert row["status"] == "infeasible"
            continue
        assert int(row["lower_bound"]) <= int(row["best_known"])
        project = referee.read_project(INSTANCES / row["set"] / row["instance"])
        assert referee.check(project, json.loads(Path("out", row["result"]).read_text())) == int(row["makespan"])


def test_the_records_are_valid_and_beat_the_value_stored_with_them(referee):
    records = list((ROOT / "bench/records").glob("*/*.json"))
    assert records
    for path in records:
        project = referee.read_project(INSTANCES / path.parent.name / path.stem)
        record = json.loads(path.read_text())
        assert referee.check(project, record) == record["makespan"] < record["beats"]


@pytest.mark.parametrize("policy", ["order", "priority"])
def test_the_mean_makespan_agrees_with_the_referee(referee, policy):
    path = INSTANCES / "j30/j309_1.sm"
    result = solve(path, "--weather", "seasonal", "--policy", policy, "--schedules", 5000)
    mean, error = referee.simulate(referee.read_project(path), result, 4000)
    assert abs(result["makespan"] - mean) < 4 * math.hypot(error, result["risk"]["std_error"])


@pytest.mark.parametrize("model", ["replay", "fitted"])
@pytest.mark.parametrize(
    ("name", "columns", "note"),
    [
        ("knmi-273-daily.txt", ["wind=FG*0.1", "precipitation=RH*0.1"], "are missing"),
        ("seattle-daily.csv", [], "too short"),
        ("offshore-hourly.csv", ["wind=windspeed*0.5", "precipitation=waveheight"], "too short"),
    ],
)
def test_published_records_load_as_they_are(name, columns, note, model):
    weather = [
        "--weather",
        SHARED / "data/weather" / name,
        "--weather-model",
        model,
        *(f"--column={c}" for c in columns),
    ]
    result = solve(DATA / "wind-farm.csv", *weather, "--schedules", 3000)
    assert result["lower_bound"] <= result["risk"]["p50"] <= result["risk"]["p90"] < 250
    assert note in " ".join(result["notes"])
