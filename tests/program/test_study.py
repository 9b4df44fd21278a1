"""Health, the register, and what the report and the workbook say."""

import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from conftest import DATA, SCHOOL, as_read, dated_project, gantry, project, solve, written
from test_report import HOSTILE, render

TWO = [{"id": "a", "duration": 10}, {"id": "b", "duration": 10, "predecessors": ["a"]}]


def test_each_check_of_health_names_its_activities():
    activities = [
        {"id": "early", "duration": 2, "actual_start": "2027-03-01", "actual_finish": "2027-03-09"},
        {"id": "long", "duration": 60, "predecessors": ["early"]},
        {"id": "lead", "duration": 5, "predecessors": [{"id": "long", "lag": -2}], "finish_by": "2027-04-01"},
        {"id": "lag", "duration": 5, "predecessors": [{"id": "lead", "type": "SS", "lag": 9}]},
        {"id": "loose", "duration": 10},
    ]
    found = json.loads(gantry("check", dated_project(activities, data_date="2027-03-03"), "--json").stdout)
    assert {key: check["activities"] for key, check in found["health"].items() if key != "no_resources"} == {
        "no_predecessor": ["loose"], "no_successor": ["lag", "loose"], "leads": ["lead"], "lags": ["lag"],
        "link_types": ["lag"], "hard_constraints": ["lead"], "high_float": ["loose"],
        "negative_float": ["long", "lead"], "long_durations": ["long"], "invalid_dates": ["early"],
        "critical_path_test": [], "unlinked_work": ["lead", "loose"],
    }  # fmt: skip
    assert (found["health"]["leads"]["count"], found["health"]["leads"]["of"]) == (1, 3)
    assert found["health"]["unlinked_work"]["share"] == pytest.approx(15 / 80)
    assert "baseline execution index" in gantry("check", "p.json").stdout


def test_a_register_as_analysts_keep_it():
    register = """Risk register, made up
Risk ID;Title;Owner;Type;Activity ID;Probability;Min;Most likely;Max;Cost impact;Residual probability;Mitigation cost
;;;;;%;days;days;days;EUR;%;EUR
R1;Flood;Site;Threat;a;30%;2;4;9;1.200,50;10%;500
R1;Flood;Site;Threat;b;30%;1;1;1;;;
R2;Dry summer;Site;Opportunity;b;50%;1;2;3;;;
Total;;;;;;;;;1.200,50;;500
"""
    read = as_read(project(TWO), "--register", written("register.csv", register))
    flood, summer = read["risks"]
    assert (flood["chance"], flood["cost"], flood["delay"]["likely"], flood["delays"]) == (0.3, 1200.5, 4, {"b": 1})
    assert (summer["delay"]["min"], summer["delay"]["max"]) == (-3, -1)
    (response,) = read["responses"]
    assert (response["cost"], list(response["risks"].values())) == (500, [{"chance": 0.1}])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,R,20%,5,,\nb,R,30%,5,,", "disagree on the chance"),
        ("a,R,20%,5,,\na,R,20%,6,,", "disagree on the impact"),
        ("a,,,,8,12\na,,,,8,13", "disagree"),
        ("a,R,20%,5,,\nb,S,3,5,,", "could be a score"),
    ],
)
def test_rows_that_disagree_are_an_error(rows, cause):
    rules = written("rules.csv", f"ID,Risk,Chance,Likely,Min,Max\n{rows}\n")
    message = gantry("check", project(TWO), "--side-sheet", rules, status=2).stderr
    assert "rules.csv: line 3" in message
    assert cause in message


def test_ranges_beside_the_duration_and_on_remaining_work():
    assert solve(project(TWO), "--estimate", "*=110%..150%")["makespan"] == pytest.approx(26, abs=0.05)
    running = [{"id": "a", "duration": 100, "actual_start": "2027-03-01", "remaining_duration": 4}]
    path = project(running, data_date="2027-03-11")
    rules = written("rules.csv", "ID,Min,Max,Distribution,Remaining\na,2,10,uniform,yes\n")
    assert solve(path, "--side-sheet", rules)["makespan"] == pytest.approx(16, abs=0.1)


def test_the_first_screen_answers_a_manager_and_any_milestone_can_be_chosen():
    options = ["--schedules", 3000, "--deadline", "2027-09-01", "--report", "plan.html"]
    risk = solve(*SCHOOL, *options)["risk"]
    choose = """(() => {
      const chooser = d.getElementById('chooser'), words = () => d.getElementById('chosen-words').textContent;
      const first = words();
      chooser.selectedIndex = 1;
      chooser.dispatchEvent(new Event('change'));
      return [first, words(), d.querySelector('#chosen-curve polyline').points.length];
    })()"""
    seen = render("plan.html", 1200, choose)
    top, rest = seen["text"].split("\nOdds\n")
    for words in ("Planned finish", "Contingency for P80", "deadline, 1 September 2027", "Late steel"):
        assert words in top
    for words in (str(DATA), "akespan", "NPV", "Likely cost"):
        assert words not in seen["text"]
    assert "--" not in top
    order = [rest.index(f"\n{title}\n") for title in ("Milestones", "What drives the date", "Order of work", "Inputs")]
    assert order == sorted(order)
    whole, block, points = seen["clicked"]
    assert f"(P80): {datetime.fromisoformat(risk['p80_date']):%-d %B %Y}" in whole != block
    assert points == 19


def test_the_workbook_has_the_study_and_text_stays_text():
    activities = [TWO[0], {"id": "m", "name": HOSTILE, "duration": 0, "predecessors": ["a"], "wbs": "w"}]
    risks = [{"id": HOSTILE, "chance": 0.5, "delay": 5, "cost": 100, "activities": ["a"]}]
    path = dated_project(activities, risks=risks, wbs=[{"id": "w", "name": HOSTILE}])
    solve(path, "--xlsx", "study.xlsx", "--report", "study.html", "--cost-target", 50, "--deadline", 12)
    book = openpyxl.load_workbook("study.xlsx")
    assert book.sheetnames == ["Plan", "Summary", "Percentiles", "Milestones", "Causes", "Health", "Activities"]
    rows = {sheet.title: list(sheet.values) for sheet in book}
    assert rows["Percentiles"][80][2:] == (datetime(2027, 3, 19), 100)
    assert rows["Milestones"][1][:4] == ("milestone", "m", HOSTILE, datetime(2027, 3, 12))
    assert rows["Causes"][1][:3] == ("risk", HOSTILE, 7)
    assert dict(rows["Summary"])["Contingency for P80"] == "7 days"
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    seen = render("study.html", 360)
    assert (seen["fetching"], seen["title"], seen["width"] <= 360) == (0, "p.json", True)
    assert "Cost against finish" in seen["text"]


def test_a_batch_gets_the_whole_study():
    path = project(TWO, risks=[{"id": "r", "delay": 3, "cost": 10, "activities": ["a"]}])
    gantry("batch", path, "--cost-target", 10, "--deadline", 23, "--confidence", 90, "--output", "out")
    result = json.loads(Path("out/p.json.json").read_text())
    assert (result["risk"]["joint_chance"], result["analysis"]["percentile"]) == (1, 90)
    assert result["health"]["no_successor"]["count"] == 1


def test_a_risk_that_is_typed_in_other_capitals_is_the_same_risk():
    register = written("risks.csv", "Risk,ID,Chance,Likely\nRock,a,30%,2\nROCK.,b,30%,2\n")
    path = project([{"id": name, "duration": 5} for name in "ab"])
    (risk,) = as_read(path, "--register", register)["risks"]
    assert (risk["id"], risk["activities"]) == ("Rock", ["a", "b"])


def test_a_range_without_a_likely_value_gets_the_usual_one_or_its_middle():
    drivers = [
        {"id": name, "percent": {"min": least, "max": 140}, "activities": ["a"]}
        for name, least in (("x", 90), ("y", 120))
    ]
    rows = "Risk,ID,Min,Likely,Max,Cost min,Cost max\nrock,a,1,,5,100,500\nslow,a,-10%,+5%,+40%,,\n"
    read = as_read(project([{"id": "a", "duration": 5}], drivers=drivers), "--register", written("risks.csv", rows))
    assert [driver["percent"]["likely"] for driver in read["drivers"]] == [100, 130, 105]
    assert (read["risks"][0]["delay"]["likely"], read["risks"][0]["cost"]["likely"]) == (3, 300)


def test_even_a_little_unlinked_work_is_warned_of_when_a_risk_lies_on_it():
    activities = [{"id": "main", "duration": 500}, {"id": "stray", "duration": 1}]
    for target, is_warned in (("main", False), ("stray", True)):
        result = solve(project(activities, risks=[{"id": "r", "chance": 0.5, "delay": 2, "activities": [target]}]))
        assert any("no chain of links" in warning for warning in result.get("warnings", [])) == is_warned


def test_a_joint_chance_needs_both_a_deadline_and_a_cost_target():
    path = project([{"id": "a", "duration": 5, "daily_cost": 10, "estimate": {"min": 4, "max": 9}}])
    goals = [["--deadline", 6], ["--cost-target", 60], ["--deadline", 6, "--cost-target", 60]]
    assert ["joint_chance" in solve(path, *goal)["risk"] for goal in goals] == [False, False, True]
