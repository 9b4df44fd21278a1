"""What users stored with release 5802660, and wrote against it."""

import json
import shutil
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, as_read, gantry, run

STORED = ROOT / "tests/fixtures/5802660"
RULES = ["--side-sheet", "side-sheet.csv", "--weather", "../format-1/wind.csv"]


@pytest.fixture(autouse=True)
def beside_the_stored_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED.parent, tmp_path / "fixtures") / STORED.name)


def test_the_timed_project_and_its_schedule_open():
    gantry("check", "timed.json", "schedule.json")
    assert as_read("timed.json")["activities"] == json.loads(Path("timed.json").read_text())["activities"]


@pytest.mark.parametrize(
    ("plan", "sheet", "causes"),
    [("waits.json", "side-sheet.xlsx", 2), ("study/timed.json.seed-1.json", "side-sheet.csv", 4)],
)
def test_a_policy_keeps_its_odds_under_its_side_sheet(plan, sheet, causes):
    stored = json.loads(Path(plan).read_text())
    again = json.loads(gantry("evaluate", "timed.json", plan, "--side-sheet", sheet, *RULES[2:], "--json").stdout)
    assert [again.get(key) for key in ("policy", "waits", "order")] == [
        stored.get(key) for key in ("policy", "waits", "order")
    ]
    assert again["risk"]["mean"] == pytest.approx(stored["risk"]["mean"], rel=0.02)
    assert len(again["analysis"]["tornado"]) == causes


def test_the_study_resumes_without_running_a_job_again():
    before = {path: path.read_text() for path in Path("study").iterdir()}
    gantry("batch", "timed.json", *RULES, "--schedules", 500, "--seeds", "1-2", "--output", "study")
    assert {path: path.read_text() for path in before} == before


def test_the_program_in_cpp_runs():
    assert run(BUILD / "tests/released_program", STORED).stdout == "ok\n"
