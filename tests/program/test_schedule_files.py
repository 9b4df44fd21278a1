"""Planners' own files in, and plans back out, against independent readers and the tools' own dates."""

import csv
import json
import re
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from conftest import DATA, SHARED, gantry, needs_shared, solve

SCHEDULES = sorted((SHARED / "data/schedules").glob("*.x*"))
SHEETS = SHARED / "data/sheets"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    return "book.xlsx"


def test_a_workbook_with_dates_and_a_choice_of_sheet():
    header = ["ID", "Duration", "Predecessors", "Not before"]
    book = workbook(
        Cover=[["Nothing here"]],
        Early=[header, [1, 2.5, None, datetime(2027, 3, 4)], [2, 1, 1]],
        Late=[header, [1, 1, None, datetime(2027, 3, 20)]],
    )
    assert solve(book, "--earliest-start", "2027-03-01")["makespan"] == 6.5
    assert solve(book, "--earliest-start", "2027-03-01", "--sheet", "late")["makespan"] == 20
    assert "'Cover', 'Early', 'Late'" in gantry("check", book, "--sheet", "Other", status=2).stderr


def test_a_workbook_with_links_on_a_sheet_of_their_own():
    book = workbook(
        TASK=[["task_code", "target_drtn_hr_cnt"], ["Activity ID", "Original Duration(h)"], ["A", 80], ["B", 80]],
        TASKPRED=[
            ["pred_task_id", "task_id"],
            ["Predecessor", "Successor", "Relationship Type", "Lag(h)"],
            ["A", "B", "SS", 24],
        ],
    )
    assert solve(book)["makespan"] == 13


def test_text_stays_text_in_the_workbook_and_the_xml():
    name = "=1+1 _x0041_ <b>&amp;</b>"
    Path("p.json").write_text(json.dumps({"activities": [{"id": "-a", "name": name + "\x01\uffff", "duration": 2}]}))
    solve("p.json", "--earliest-start", "2027-03-01", "--xlsx", "plan.xlsx", "--output", "plan.xml")
    header, row = openpyxl.load_workbook("plan.xlsx").active.iter_rows()
    cells = {heading.value: cell for heading, cell in zip(header, row, strict=True)}
    assert (cells["name"].data_type, openpyxl.utils.escape.unescape(cells["name"].value)) == ("s", name)
    assert cells["finish_date"].value == datetime(2027, 3, 2)
    gantry("check", "plan.xml", "--output", "back.json")
    assert json.loads(Path("back.json").read_text())["activities"][0]["name"] == name


@pytest.mark.parametrize("side", ["rules.csv", "rules.xlsx"])
def test_the_side_sheet_that_check_writes_is_read_back(side):
    gantry(
        "check",
        DATA / "school.xer",
        "--write-side-sheet",
        side,
        "--weather-class",
        "name:Pour*=wet",
        "--limit",
        "wet: rain <= 1",
    )
    gantry("check", DATA / "school.xer", "--side-sheet", side, "--output", "back.json")
    assert sum(row.get("weather") == "wet" for row in json.loads(Path("back.json").read_text())["activities"]) == 6
    assert "would overwrite" in gantry("check", DATA / "school.xer", "--write-side-sheet", side, status=2).stderr


@needs_shared
def test_the_shared_schedules_give_their_own_dates_without_being_told():
    stored = reproduced = 0
    for path in SCHEDULES:
        found = json.loads(gantry("check", path, "--json").stdout)["stored_dates"]
        stored, reproduced = stored + found["stored"], reproduced + found["reproduced"]
        if path.suffix == ".xml":
            erased = re.sub(rb"<((?:Early|Late)(?:Start|Finish))>[^<]*</\1>", b"", path.read_bytes())
        else:
            erased = re.sub(rb"\t(early_|late_|restart_|reend_|target_start|target_end)", rb"\tx\1", path.read_bytes())
        Path(path.name).write_bytes(erased)
        assert solve(path.name, "--ignore-resources")["activities"] == solve(path, "--ignore-resources")["activities"]
    assert reproduced >= 0.99 * stored > 4000


@needs_shared
@pytest.mark.parametrize("path", SCHEDULES, ids=lambda path: path.name)
def test_a_shared_schedule_is_levelled_and_keeps_its_dates_in_the_xml(path):
    solve(path, "--schedules", 50, "--output", "plan.json", "--xml", "plan.xml")
    gantry("check", path, "plan.json")
    assert json.loads(gantry("check", "plan.xml", "--json").stdout)["stored_dates"]["differences"] == []


@needs_shared
def test_the_shared_sheets_are_read_rightly():
    days = {
        "summary-rows": 11, "total-row": 7, "duration-hours": 3, "duration-wks": 21, "estimated": 12,
        "task-named-budget": 16, "inactive-task": 7, "link-column-unknown": 12, "row-per-link": 11, "row-numbers": 12,
        "p6-link-details": 12, "ganttproject-link": 10, "negative-lag-advice": 18, "zero-lag": 21,
    }  # fmt: skip
    assert {name: solve(SHEETS / f"{name}.csv")["makespan"] for name in days} == days
    for name, cause in {
        "blank-id": "id is missing",
        "wrong-id": "predecessor 'A-2'",
        "resource-marks": "capacity",
    }.items():
        assert cause in gantry("check", SHEETS / f"{name}.csv", status=2).stderr
    constrained = solve(SHEETS / "constraint-p6.csv", "--earliest-start", "2027-03-01")
    assert constrained["activities"][1]["start_time"] == "2027-06-01T00:00"
    shown = gantry(
        "solve", SHEETS / "milestone-dates.csv", "--weather", DATA / "weather.csv", "--csv", "plan.csv"
    ).stdout
    with open("plan.csv", encoding="utf-8-sig") as file:
        milestone = next(row for row in csv.DictReader(file) if row["id"] == "M")
    assert re.search(rf"\bM .*{milestone['start_date']} +{milestone['start_date']}", shown)
    assert milestone["start_date"] == milestone["finish_date"]
