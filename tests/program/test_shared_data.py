"""Against the benchmark sets, real weather records and the independent referee, when they are at hand."""

import csv
import json
import math
import shlex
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


@pytest.mark.parametrize("model", ["climate", "replay", "fitted", "history"])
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
    assert result["lower_bound"] <= result["risk"]["p50"] <= result["risk"]["p80"] < 260
    assert note in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("durations", "policy"),
    [("u1", "waits"), ("u2", "order"), ("exp", "priority"), ("b1", "priority"), ("b2", "waits")],
)
def test_random_durations_agree_with_the_referee(referee, durations, policy):
    path = INSTANCES / "j120/j12031_1.sm"
    result = solve(path, "--durations", durations, "--policy", policy, "--schedules", 2000)
    mean, error = referee.simulate(referee.read_project(path), result, 200, durations)
    assert abs(result["makespan"] - mean) < 4 * math.hypot(error, result["risk"]["std_error"])


def test_the_destructive_bound_never_passes_a_known_makespan():
    paths = [
        path for name in ("j30", "j60", "j20mm", "patterson") for path in sorted((INSTANCES / name).iterdir())[::4]
    ]
    gantry("batch", *paths, "--schedules", 20000, "--reference", SHARED / "data/best-known.csv", "--output", "out")
    rows = table(Path("out"))
    assert all(int(row["lower_bound"]) <= int(row["best_known"]) for row in rows)
    assert sum(row["status"] == "optimal" for row in rows) > len(rows) / 2


def test_publishers_layouts_give_their_right_counts(monkeypatch):
    monkeypatch.chdir(SHARED / "data/weather/layouts")
    for case in csv.DictReader(Path("expected.csv").read_text().splitlines()):
        done = gantry(
            "weather",
            "--json",
            "--weather",
            case["file"],
            *shlex.split(case["options"]),
            status=0 if case["days"] else 2,
        )
        if case["days"]:
            found = json.loads(done.stdout)
            counts = [found["days"], found["missing_days"], found["classes"]["work"]["workable_days"]]
            assert counts == [int(case[key]) for key in ("days", "missing_days", "workable_days")], case["file"]
