"""Resource links, crews, and limits that look unset."""

import json
import random
from pathlib import Path

import pytest
from conftest import SHARED, as_read, by_id, dated_project, essence, gantry, needs_shared, project, solve, written

SHAPE = ["--activities", 40, "--rs", 0.15, "--calendars", 2, "--working-hours", "--typed-links", 0.4]
CREW = [{"id": "crew", "capacity": 1}]
JOBS = [{"id": name, "duration": 5, "demands": {"crew": 1}, "estimate": {"min": 4, "max": 9}} for name in "abc"]


@pytest.mark.parametrize("seed", range(10))
def test_no_durations_overdraw_a_capacity(seed):
    gantry("generate", *SHAPE, "--seed", seed, "--output", "made.json")
    options = ["--estimate", "*=90%..140%", "--policy", "flow", "--schedules", 300 * 2**seed // 16, "--scenarios", 8]
    links = solve("made.json", *options, "--output", "plan.json")["resource_links"]
    gantry("check", "made.json", "plan.json")
    made = as_read("made.json")
    tasks = by_id(made)
    for giver, taker in links:
        tasks[taker].setdefault("predecessors", []).append(giver)
    draw = random.Random(seed)
    for _ in range(8):
        for task in tasks.values():
            task["duration"] = task["duration"] and f"{draw.choice([1, 3, 20, 500])}h"
        rows = solve(written("wild.json", json.dumps(made)), "--ignore-resources")["activities"]
        for resource in made["resources"]:
            for moment in (row["start"] for row in rows):
                running = [tasks[row["id"]] for row in rows if row["start"] <= moment < row["finish"]]
                assert sum(task.get("demands", {}).get(resource["id"], 0) for task in running) <= resource["capacity"]


def test_check_refuses_links_that_do_not_keep_the_capacity():
    plan = solve(dated_project(JOBS, resources=CREW), "--policy", "flow", "--schedules", 500)
    assert len(plan["resource_links"]) == 2
    written("plan.json", json.dumps(plan | {"resource_links": plan["resource_links"][:1]}))
    assert "'crew'" in gantry("check", "p.json", "plan.json", status=1).stderr


def test_with_no_spread_the_policy_follows_a_levelled_schedule():
    gantry("generate", *SHAPE, "--output", "made.json")
    levelled = solve("made.json", "--schedules", 5000)
    policy = solve("made.json", "--estimate", "*=100%..100%", "--schedules", 30_000, "--scenarios", 32)
    assert policy["makespan"] <= 1.01 * levelled["makespan"] < 1.01 * levelled["baseline"]["makespan"]
    assert policy["makespan_without_resources"] == pytest.approx(levelled["makespan_without_resources"])
    assert policy["schedules"] <= 30_000


def test_a_search_for_links_is_the_same_on_the_reference():
    gantry("generate", *SHAPE, "--output", "made.json")
    words = ["made.json", "--estimate", "*=90%..140%", "--policy", "flow", "--schedules", 4000, "--scenarios", 50]
    assert essence(solve(*words, "--backend", "reference")) == essence(solve(*words))


def test_a_capacity_that_changes_gets_another_class_and_a_note():
    changing = [CREW[0] | {"changes": [{"from": "2027-03-10", "capacity": 2}]}]
    result = solve(dated_project(JOBS, resources=changing), "--schedules", 3000)
    assert result["policy"] != "flow"
    assert "changes over time" in " ".join(result["notes"])
    assert "changes over time" in gantry("solve", "p.json", "--policy", "flow", status=2).stderr


def test_a_goal_counts_under_uncertainty():
    tail = {"id": "tail", "duration": 30, "predecessors": ["a"]}
    jobs = [*JOBS[:2], JOBS[2] | {"finish_by": "2027-03-12"}, tail]
    assert by_id(solve(dated_project(jobs, resources=CREW), "--schedules", 5000))["c"]["goal_chance"] == 1


def test_costly_work_is_put_off_for_the_npv():
    activities = [{"id": "long", "duration": 100, "estimate": {"min": 99, "max": 101}}]
    activities.append({"id": "dear", "duration": 2, "fixed_cost": 1000})
    result = solve(project(activities, payment=2000, daily_discount_rate=0.01), "--objective", "npv")
    assert 90 < by_id(result)["dear"]["start"] < 100
    assert result["risk"]["npv"]["mean"] > 2000 / 1.01**100 - 1000 / 1.01**90


def test_a_side_sheet_adds_crews_and_a_limit_can_be_dropped():
    path = project([{"id": n, "name": f"Pour {n}", "duration": 2} for n in range(4)])
    rules = ["--side-sheet", written("rules.csv", "Name,Uses,Resource,Capacity\nPour *,crew=4,,\n,,crew,8\n")]
    assert solve(path, *rules)["makespan"] == 4
    assert solve(path, *rules, "--capacity", "crew=none")["makespan"] == 2


@needs_shared
def test_limits_that_look_unset_are_left_out_and_real_ones_bind():
    schedules = SHARED / "data/schedules"
    free = solve(schedules / "mdl4d.xer", "--schedules", 200)
    assert free["makespan"] < 300
    assert "Weekly Expenses" in " ".join(free["notes"])
    assert solve(schedules / "mdl4d.xer", "--schedules", 200, "--all-limits")["makespan"] > 700
    ozb = [schedules / "ozb-workshops.xer", "--project", "OZB-16"]
    levelled = max(task.get("stored_finish", "") for task in as_read(*ozb)["activities"])
    assert max(row["finish_time"] for row in solve(*ozb)["activities"]) == levelled
    assert "Finish without the limits" in gantry("solve", *ozb, "--report", "plan.html").stdout
    assert "Finish without the limits" in Path("plan.html").read_text()
