import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GANTRY_BUILD", ROOT / "build"))
SHARED = Path(os.environ.get("GANTRY_SHARED", ROOT.parent / "shared"))
GANTRY = BUILD / "gantry"
DATA = ROOT / "data"
SCHOOL = [DATA / "school.xer", "--side-sheet", DATA / "school-rules.csv", "--weather", DATA / "weather.csv"]
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
needs_shared = pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="the shared data is absent")
needs_mpxj = pytest.mark.skipif(not (BUILD / "mpxj/lib").is_dir(), reason="MPXJ is not installed")
WIND_FARM = [DATA / "wind-farm.csv", "--weather", DATA / "weather.csv"]


def run(*words, status=0, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == status, done.stdout[-2000:] + done.stderr[-2000:]
    return done


def gantry(*words, **options):
    return run(GANTRY, *words, **options)


def solve(*words, **options):
    return json.loads(gantry("solve", *words, "--json", **options).stdout)


def written(name, text):
    Path(name).write_text(text)
    return name


def project(activities, **keys):
    return written("p.json", json.dumps({"activities": activities} | keys))


def dated_project(activities, **keys):
    """From Monday 1 March 2027, on weekdays from 08:00 to 16:00."""
    week = {"id": "week", "workdays": WEEKDAYS, "hours": ["08:00-16:00"]}
    return project(activities, **{"start": "2027-03-01", "calendar": "week", "calendars": [week]} | keys)


def as_read(*words):
    """The project as Gantry understood it."""
    gantry("check", *words, "--output", "as-read.json")
    return json.loads(Path("as-read.json").read_text())


def by_id(result):
    return {row["id"]: row for row in result["activities"]}


def essence(result):
    """A result without what may differ between equal runs."""
    return result | {"seconds": 0, "backend": "", "device": 0, "work": result["work"]["batches"]}


def table(folder):
    """The rows of results.csv, without their timings."""
    with (folder / "results.csv").open() as file:
        return [row | {"seconds": ""} for row in csv.DictReader(file)]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def projects(tmp_path_factory):
    folder = tmp_path_factory.mktemp("projects")
    for seed in range(12):
        gantry("generate", "--activities", 40, "--rs", 0.1, "--seed", seed, "--output", folder / f"p{seed:02}.json")
    return folder
