"""Plans as MS Project XML and as XER."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import (
    BUILD,
    DATA,
    SCHOOL,
    SHARED,
    WEEKDAYS,
    as_read,
    dated_project,
    gantry,
    needs_mpxj,
    needs_shared,
    run,
    solve,
)


def read_by_mpxj(*words):
    printed = run("java", "-cp", BUILD / "mpxj/lib/*", Path(__file__).with_name("Reschedule.java"), *words).stdout
    return [line.split("\t")[1:] for line in printed.splitlines() if line.startswith("task\t")]


def elements(kind):
    tree = ElementTree.fromstring(Path("plan.xml").read_text().replace(" xmlns=", " x="))
    return [{child.tag: child.text for child in element} for element in tree.iter(kind)]


@needs_mpxj
@pytest.mark.parametrize("generated", [False, True])
def test_mpxj_s_scheduler_gives_the_xml_the_plan_s_dates(generated):
    gantry(
        "generate", "--activities", 60, "--calendars", 2, "--working-hours", "--typed-links", 0.3, "--output", "g.json"
    )
    plan = solve("g.json" if generated else DATA / "school.xer", "--schedules", 2000, "--xml", "plan.xml")
    expected = {row["id"]: [row["start_time"], row["finish_time"]] for row in plan["activities"]}
    assert {name: dates for name, *dates, _ in read_by_mpxj("plan.xml", "reschedule")} == expected
    assert sum(task["ConstraintType"] != "0" for task in elements("Task") if task["Summary"] == "0") < len(expected) / 5


def test_a_policy_is_saved_with_the_planner_s_durations_and_marked_links():
    plan = solve(*SCHOOL, "--policy", "flow", "--schedules", 3000, "--xml", "plan.xml")
    durations = [
        {task["name"]: task["duration"] for task in as_read(path)["activities"]} for path in (SCHOOL[0], "plan.xml")
    ]
    assert durations[0] == durations[1]
    marked = [
        field["Value"]
        for field in elements("ExtendedAttribute")
        if field["FieldID"] == "188743734" and "Value" in field
    ]
    assert sorted("; ".join(marked).split("; ")) == sorted(giver for giver, _ in plan["resource_links"])


def test_the_xml_keeps_within_what_ms_project_accepts():
    shifts = [f"{hour:02}:00-{hour:02}:30" for hour in range(8, 16)]
    calendars = [{"id": "é" * 60 + end, "workdays": WEEKDAYS, "hours": shifts} for end in "12"]
    changes = [{"from": "2030-01-01", "capacity": 2}, {"from": "2060-01-01", "capacity": 9}]
    resources = [{"id": "a, [b]", "capacity": 1, "changes": changes}, {"id": "A; (b)", "capacity": 1}]
    activities = [
        {
            "id": "3000000",
            "name": "x" * 300,
            "duration": 2,
            "actual_start": "2027-03-01",
            "actual_finish": "2027-03-02",
        },
        {
            "id": "1",
            "duration": 4,
            "actual_start": "2027-03-01",
            "demands": {"a, [b]": 1},
            "calendar": calendars[1]["id"],
        },
    ]
    path = dated_project(
        activities, calendars=calendars, calendar=calendars[0]["id"], resources=resources, data_date="2027-03-03"
    )
    solve(path, "--xml", "plan.xml")
    assert [each["Name"] for each in elements("Resource")] == ["a; (b)", "A; (b) (2)"]
    assert [each["Name"] for each in elements("Calendar")] == ["All hours", "é" * 51, "é" * 47 + " (2)"]
    assert sorted((task["UID"], len(task["Name"])) for task in elements("Task")) == [("1", 1), ("2", 255)]
    assert [each["AvailableTo"][:4] for each in elements("AvailabilityPeriod")] == ["2029", "2049"]
    assert len(elements("WorkingTime")) == 7 + 2 * 5 * 5
    assert elements("Project")[0]["CurrencyCode"] == "XXX"
    done, running = elements("Assignment")
    assert (done["ResourceUID"], done["ActualFinish"], done["RemainingWork"]) == (
        "-65535",
        "2027-03-02T15:30:00",
        "PT0H0M0S",
    )
    assert (running["ActualWork"], running["PercentWorkComplete"]) == ("PT8H0M0S", "50")


def assert_only_links_were_added(path, *options, encoding="latin-1"):
    plan = solve(path, *options, "--schedules", 200, "--xer", "plan.xer")
    assert solve("plan.xer", "--ignore-resources")["makespan"] == plan["makespan"]
    before, after = (Path(each).read_bytes().decode(encoding).split("\n") for each in (path, "plan.xer"))
    known = set(before)
    assert [line for line in after if line in known] == before
    added = [line for line in after if line not in known]
    assert all("\tPR_" in line for line in added)
    return len(added)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_an_xer_gains_links_and_keeps_its_encoding(encoding):
    text = (DATA / "school.xer").read_text().replace("Pour", "Béton").replace("\n", "\r\n")
    Path("site.xer").write_bytes(text.encode(encoding))
    assert assert_only_links_were_added("site.xer", encoding=encoding) > 0


def test_only_an_xer_can_be_saved_as_one():
    assert "use --xml" in gantry("solve", DATA / "depot.json", "--xer", "plan.xer", status=2).stderr


@needs_shared
@needs_mpxj
@pytest.mark.parametrize("path", sorted((SHARED / "data/schedules").glob("*.xer")), ids=lambda path: path.name)
def test_a_shared_xer_is_levelled_and_mpxj_opens_it(path):
    added = assert_only_links_were_added(path)
    before, after = (sum(int(row[-1]) for row in read_by_mpxj(each)) for each in (path, "plan.xer"))
    # MPXJ does not count a link from one project to another.
    assert (before < after <= before + added) if added else after == before
    assert json.loads(gantry("check", "plan.xer", "--json").stdout)["valid"]
