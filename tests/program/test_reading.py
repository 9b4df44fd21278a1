"""Each tool's own rules, converted formats, and sheets and records as people keep them."""

import json
import os
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest
import xlwt
from conftest import (
    BUILD,
    DATA,
    SHARED,
    as_read,
    by_id,
    dated_project,
    gantry,
    needs_mpxj,
    needs_shared,
    run,
    solve,
    written,
)

CASES = SHARED / "data/file-cases"


def finishes(*words):
    return {name: row["finish_time"][5:] for name, row in by_id(solve(*words, "--ignore-resources")).items()}


def record(text, *options):
    return json.loads(gantry("weather", "--weather", written("w.csv", text), *options, "--json").stdout)


def test_p6_s_rules_on_actuals_and_work_of_no_length():
    activities = [
        {"id": "future", "duration": 5, "actual_start": "2027-03-01", "actual_finish": "2027-04-02T16:00"},
        {"id": "after", "duration": 1, "predecessors": ["future"]},
        {"id": "spent", "duration": 5, "actual_start": "2027-03-01", "remaining_duration": 0},
        {"id": "ahead", "duration": 1, "actual_start": "2027-03-15", "remaining_duration": 1},
        {"id": "signed", "duration": 0, "kind": "finish_milestone"},
        {"id": "done", "duration": 0, "kind": "finish_milestone", "predecessors": ["after"]},
        {"id": "later", "duration": 1, "not_before": "2027-03-15"},
        {"id": "until", "duration": 2, "predecessors": [{"id": "later", "type": "SF"}]},
    ]
    path = dated_project(activities, data_date="2027-03-06", rules="p6")
    assert finishes(path) == {
        "future": "04-02T16:00", "after": "03-08T16:00", "spent": "03-08T08:00", "ahead": "03-08T16:00",
        "signed": "03-08T08:00", "done": "03-08T16:00", "later": "03-15T16:00", "until": "03-15T08:00",
    }  # fmt: skip
    solve(path, "--output", "plan.json")
    gantry("check", path, "plan.json")
    plain = finishes(dated_project(activities, data_date="2027-03-06"))
    assert [plain[name] for name in ("after", "signed", "until")] == ["04-05T16:00", "03-06T00:00", "03-12T16:00"]


@pytest.mark.parametrize("form", ["2027-3-1 8:00", "01-Mar-27 08.00", "2027/03/01 8:00 AM", "01.03.2027 08:00"])
def test_an_xer_s_dates_in_other_forms(form):
    text = (DATA / "school.xer").read_text()
    assert "2027-03-01 08:00" in text
    assert finishes(written("a.xer", text.replace("2027-03-01 08:00", form))) == finishes(DATA / "school.xer")


def mspdi(tasks, assignments=""):
    rows = "".join(
        f"<Task><UID>{uid}</UID><OutlineLevel>1</OutlineLevel>{task}</Task>" for uid, task in enumerate(tasks, 1)
    )
    body = f"<StartDate>2027-03-01T08:00:00</StartDate><Tasks>{rows}</Tasks><Assignments>{assignments}</Assignments>"
    return written("a.xml", f"<Project>{body}</Project>")


def test_ms_project_s_pauses_early_constraints_and_levelling_delays():
    day = "<Duration>PT8H0M0S</Duration>"
    tasks = [
        f"{day}<Start>2027-03-01T08:00:00</Start><Finish>2027-03-04T17:00:00</Finish>",
        day,
        f"{day}<ConstraintType>4</ConstraintType><ConstraintDate>2027-02-22T08:00:00</ConstraintDate>",
        f"{day}<Finish>2027-03-03T17:00:00</Finish><LevelingDelay>28800</LevelingDelay>",
        "<Duration>PT3H20M0S</Duration><DurationFormat>19</DurationFormat>",
    ]
    assignments = "<Assignment><TaskUID>1</TaskUID><WorkContour>8</WorkContour></Assignment>"
    assignments += "<Assignment><TaskUID>2</TaskUID><Delay>4800</Delay></Assignment>"
    path = mspdi(tasks, assignments)
    assert [end[:5] for end in finishes(path).values()] == ["03-04", "03-02", "02-22", "03-01", "03-02"]
    checked = gantry("check", path)
    assert "reproduces 2 of the 2" in checked.stdout
    assert "lengthened by their pauses" in checked.stderr


@needs_mpxj
def test_primavera_xml_keeps_p6_s_rules_and_no_file_is_left_behind():
    written("school.xer", (DATA / "school.xer").read_text())
    run("java", "-cp", BUILD / "mpxj/lib/*", "org.mpxj.sample.MpxjConvert", "school.xer", "school.pmxml")
    name = written("$(a) b.xml", Path("school.pmxml").read_text().replace("Pour", "Бетон"))
    Path("tmp").mkdir()
    gantry("check", name, "--output", "read.json", env=os.environ | {"TMPDIR": "tmp"})
    read = json.loads(Path("read.json").read_text())
    assert (read["rules"], sum("Бетон" in task["name"] for task in read["activities"])) == ("p6", 6)
    assert finishes("read.json") == finishes("school.xer")
    assert not list(Path("tmp").iterdir())


@needs_mpxj
def test_a_gantt_project_file_keeps_its_placed_tasks():
    task = '<task id="{}" name="T" start="2027-03-{}" duration="2" complete="0" meeting="false">{}</task>'
    tasks = (
        task.format(0, "01", '<depend id="1" type="2" difference="0"/>')
        + task.format(1, "03", "")
        + task.format(2, "15", "")
    )
    week = '<default-week id="1" sun="1" mon="0" tue="0" wed="0" thu="0" fri="0" sat="1"/>'
    body = f"<calendars><day-types>{week}</day-types></calendars>"
    body += f"<tasks><taskproperties/>{tasks}</tasks><resources/><allocations/><vacations/>"
    path = written("a.gan", f'<?xml version="1.0"?><project name="A" webLink="" locale="en">{body}</project>')
    assert sorted(end[:5] for end in finishes(path).values()) == ["03-02", "03-04", "03-16"]


@needs_mpxj
def test_an_old_workbook():
    book = xlwt.Workbook()
    book.add_sheet("Cover").write(0, 0, "Nothing here")
    sheet = book.add_sheet("Tasks")
    rows = [
        ["ID", "Name", "Duration", "Predecessors", "Not before", "% Complete"],
        [1, 'Dig, "deep"', 2.5],
        [2, "Pour", 4, 1],
    ]
    for line, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    sheet.write(1, 4, datetime(2027, 3, 4), xlwt.easyxf(num_format_str="DD/MM/YYYY"))
    sheet.write(2, 5, 0.25, xlwt.easyxf(num_format_str="0%"))
    book.save("tasks.xls")
    dig, pour = as_read("tasks.xls")["activities"]
    assert (dig["name"], dig["not_before"], pour["predecessors"], pour["remaining_duration"]) == (
        'Dig, "deep"',
        "2027-03-04",
        ["1"],
        3,
    )


@needs_mpxj
@pytest.mark.parametrize("content", [b"", b"no schedule", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(range(256)) * 9])
def test_a_damaged_file_gets_one_clear_line(content):
    Path("plan.mpp").write_bytes(content)
    (line,) = gantry("check", "plan.mpp", status=2).stderr.splitlines()
    assert line.startswith("gantry: plan.mpp: ")
    assert "damaged" in line or "empty" in line


def test_what_is_missing_is_named_with_its_command():
    bare = {"PATH": "/nowhere", "GANTRY_MPXJ": "/nowhere"}
    message = gantry("check", written("plan.mpp", "x"), status=2, env=bare).stderr
    assert "apt-get install default-jre-headless && pip install" in message
    gantry("check", DATA / "school.xer", env=bare)


@pytest.mark.parametrize(
    ("sheet", "days"),
    [
        ("ID,Duration,Predecessors,Kind,Lag\n1,6,,,\n2,6,1,Start to start,1\n", 7),
        ("ID,Duration,Predecessors,Type\n1,6,,Task\n2,6,1,Task\n", 12),
        ("ID,Duration,Predecessors,Score,Weight\n1,6,,2,0.5\n2,6,1,1,0.5\n", 12),
        ("ID,Duration,Predecessors,Progress\n1,6,,50%\n2,6,1,0%\n", 9),
        ("ID,Duration,Predecessors,Progress\n1,6,,Going well\n2,6,1,Not started\n", 12),
        ("Numbers;Tasks;Times;Preceded by\nA;Dig;2,5;\nB;Pour;2;A\n", 4.5),
        ("ID,Duration,Predecessors\n1,2-4-6,\n2,3 to 7,1\n", 9),
        ("ID,Min days,Max days,Predecessors\n1,2,4,\n2,1,9,1\n", 8),
    ],
)
def test_columns_are_known_by_their_values_too(sheet, days):
    assert solve(written("tasks.csv", sheet))["makespan"] == pytest.approx(days, abs=0.1)


def test_unused_columns_get_one_note():
    (note,) = solve(written("tasks.csv", "ID,Duration,Predecessors,Slack,Score\n1,6,,1,7\n2,6,1,0,9\n"))["notes"]
    assert "'Slack', 'Score'" in note


@pytest.mark.parametrize(
    ("header", "row", "layout", "wind"),
    [
        ("time,temp,prcp,wdir,wspd,wpgt,coco", "2021-01-{:02} 00:00,1,0,200,18,36,1", "Meteostat", 5),
        ("Vuosi,Kk,Pv,Klo,Aikavyöhyke,Tuulen nopeus (m/s)", "2021,1,{},00:00,UTC,4", "FMI", 4),
        (
            "Observation station,Year,Month,Day,Time [UTC],Average wind speed [m/s]",
            "Made up,2021,1,{},00:00,4",
            "FMI",
            4,
        ),
        ("Data;Hora UTC;VENTO, VELOCIDADE HORARIA (m/s);", "2021/01/{:02};0000 UTC;,8;", "INMET", 0.8),
        ("day,id,code,reading", "2021-01-{:02},XX000000001,AWND,35", "GHCN-Daily", 3.5),
        ("date,wdir,wspd", "2021-01-{:02},200,18", "", None),
        ("date,wnd,tmp", "2021-01-{:02},18,5", "", None),
        ("date,stn,FG", "2021-01-{:02},1,18", "", None),
        ("date,tavg,prcp", "2021-01-{:02},18,5", "", None),
    ],
)
def test_a_layout_is_named_only_on_its_own_evidence(header, row, layout, wind):
    text = "\n".join([header, *(row.format(day) for day in range(1, 21))]) + "\n"
    assert record(text)["layout"] == layout
    if wind:
        limits = [f"--limit=under: wind <= {wind - 0.01}", f"--limit=at: wind <= {wind}"]
        assert {name: each["workable_days"] for name, each in record(text, *limits)["classes"].items()} == {
            "under": 0,
            "at": 20,
        }


def test_records_read_by_day_with_unnamed_times_or_a_false_leap_day():
    days = [date(1900, 2, 10) + timedelta(days=n) for n in range(30)]
    rows = [f"{day},{hour}:00,{hour}" for day in days for hour in (7, 13, 19)]
    found = record("\n".join(["date,when,wind", *rows, "1900-02-29,7:00,-999"]), "--limit=a: wind <= 19")
    assert (found["days"], found["missing_days"], found["classes"]["a"]["workable_days"]) == (30, 0, 30)
    untimed = written("w.csv", "\n".join(["date,wind", *(f"{day},{n}" for day in days for n in range(3))]))
    assert "--repeated-dates" not in gantry("weather", "--weather", untimed, status=2).stderr


@needs_shared
def test_the_shared_file_cases():
    for path in CASES.glob("*.x*"):
        assert json.loads(gantry("check", path, "--json").stdout)["stored_dates"]["differences"] == [], path.name
    assert "--capacity" in gantry("solve", CASES / "availability-over.xml", status=1).stderr
    days = {
        "type-column": 12,
        "computed-columns": 6,
        "progress-heading": 4,
        "plural-headings": 5,
        "three-in-a-cell": 5,
        "range-only": 5,
    }
    assert {name: solve(CASES / f"{name}.csv", "--durations", "fixed")["makespan"] for name in days} == days
    for name, limit, counts in (
        ("meteostat-kmh", "wind <= 8", (20, 20)),
        ("three-a-day", "temperature >= 0", (365, 334)),
        ("hour-with-utc", "gust <= 15.5", (3, 3)),
        ("year-m-d", "precipitation <= 2", (20, 20)),
    ):
        found = record((CASES / f"{name}.csv").read_text(), f"--limit=a: {limit}")
        assert (found["days"], found["classes"]["a"]["workable_days"]) == counts


@needs_shared
@needs_mpxj
@pytest.mark.parametrize(("name", "count"), [("task-links.mpp", 16), ("percent-complete.xml", 12)])
def test_the_shared_files_of_other_formats(name, count):
    found = json.loads(gantry("check", SHARED / "data/schedules-other" / name, "--json").stdout)
    assert found["stored_dates"] == {"stored": count, "reproduced": count, "differences": []}
