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
WIND_FARM = [DATA / "wind-farm.csv", "--weather", DATA / "weather.csv"]


def run(*words, status=0, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == status, done.stdout[-2000:] + done.stderr[-2000:]
    return done


def gantry(*words, **options):
    return run(GANTRY, *words, **options)


def solve(*words, **options):
    return json.loads(gantry("solve", *words, "--json", **options).stdout)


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
