"""Records from several files, and the model that a saved plan or study keeps."""

import datetime
import gzip
import json
import shutil
import zipfile
from pathlib import Path

import jsonschema
import openpyxl
from conftest import DATA, ROOT, WIND_FARM, gantry, solve, table

FIXTURES = ROOT / "tests/fixtures/format-1"


def counts(*words):
    found = json.loads(gantry("weather", "--json", "--limit", "lift: wind <= 7", *words).stdout)
    return [found[key] for key in ("first_date", "last_date", "days", "missing_days")], found["classes"]


def test_a_folder_of_packed_and_overlapping_files_is_the_whole_record():
    _, header, *rows = (DATA / "weather.csv").read_text().splitlines()
    Path("years").mkdir()
    Path("years/a.csv.gz").write_bytes(gzip.compress("\n".join([header, *rows[:2000]]).encode()))
    with zipfile.ZipFile("years/b.zip", "w") as archive:
        archive.writestr("notes.txt", "Made up.")
        archive.writestr("data.csv", "\n".join([header, *rows[1500:4000]]))
    book = openpyxl.Workbook()
    book.active.append(header.split(","))
    for date, *values in (row.split(",") for row in rows[4000:]):
        book.active.append([datetime.date.fromisoformat(date), *map(float, values)])
    book.save("years/c.xlsx")
    assert counts("--weather", "years", "--report", "weather.html") == counts("--weather", DATA / "weather.csv")
    assert "Workable days by month" in Path("weather.html").read_text()
    Path("cut.gz").write_bytes(Path("years/a.csv.gz").read_bytes()[:-20])
    assert "truncated" in gantry("weather", "--weather", "cut.gz", status=2).stderr


def test_a_limit_in_the_wrong_unit_gets_a_note():
    assert (
        "Check their units: wind runs from"
        in gantry("weather", "--weather", DATA / "weather.csv", "--limit", "a: wind <= 70").stderr
    )


def test_a_plan_is_evaluated_under_its_own_model():
    plan = solve(*WIND_FARM, "--weather-model", "replay", "--schedules", 500, "--output", "plan.json")
    again = json.loads(gantry("evaluate", WIND_FARM[0], "plan.json", *WIND_FARM[1:], "--json").stdout)
    assert (again["weather"], again["risk"]) == ("replay", plan["risk"])
    assert solve(*WIND_FARM, "--schedules", 500)["weather"] == "climate"


def test_a_study_of_the_first_release_goes_on_under_replay():
    shutil.copytree(FIXTURES / "weather-batch", "out")
    saved = Path("out/lift.json.seed-1.json").read_bytes()
    gantry(
        "batch",
        FIXTURES / "lift.json",
        "--weather",
        FIXTURES / "wind.csv",
        "--schedules",
        100,
        "--seeds",
        "1-3",
        "--output",
        "out",
    )
    assert Path("out/lift.json.seed-1.json").read_bytes() == saved
    assert [json.loads(Path("out", row["result"]).read_text())["weather"] for row in table(Path("out"))] == [
        "replay"
    ] * 3


def test_a_project_and_result_with_everything_keep_to_the_schemas():
    school = [DATA / "school.xer", "--side-sheet", DATA / "school-rules.csv"]
    gantry("check", *school, "--output", "project.json")
    solve(
        *school, "--weather", DATA / "weather.csv", "--policy", "waits", "--schedules", 600, "--output", "result.json"
    )
    for name in ("project", "result"):
        schema = json.loads((DATA / f"schemas/{name}.schema.json").read_text())
        jsonschema.validate(json.loads(Path(f"{name}.json").read_text()), schema)
