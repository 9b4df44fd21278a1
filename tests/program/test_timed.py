"""Links, calendars, constraints and progress."""

import json
import random
from datetime import date
from pathlib import Path

import pytest
from conftest import DATA, gantry, solve
from timed_rules import WEEKDAYS, Rules

SITE = {"id": "site", "workdays": WEEKDAYS[:5], "holidays": ["2027-03-26"]}


def saved(activities, **keys):
    project = {"start": "2027-03-01", "calendar": "site", "calendars": [SITE], "activities": activities} | keys
    Path("p.json").write_text(json.dumps(project))
    return "p.json"


def times(result):
    return {row["id"]: (row["start_time"][5:], row["finish_time"][5:]) for row in result["activities"]}


def random_project(seed, size, shifts):
    draw = random.Random(seed)

    def day():
        return f"2027-03-{draw.randint(2, 6):02}"

    calendars = [
        {"id": f"c{index}", "workdays": draw.sample(WEEKDAYS, 5), "holidays": [day()], "hours": hours}
        for index, hours in enumerate(shifts)
    ]
    activities = [
        {
            "id": str(index),
            "duration": f"{draw.randint(1, 4)}h",
            "calendar": draw.choice(calendars)["id"],
            "demands": {"crew": draw.randint(1, 2)},
            "predecessors": [
                {
                    "id": str(draw.randrange(index)),
                    "type": draw.choice(["FS", "SS", "FF", "SF"]),
                    "lag": f"{draw.randint(-3, 3)}h",
                }
                for _ in range(draw.randint(0, 2) if index else 0)
            ],
        }
        | ({draw.choice(["not_before", "finish_not_before"]): day()} if draw.random() < 0.2 else {})
        for index in range(size)
    ]
    changes = [{"from": "2027-03-03", "capacity": 1}, {"from": "2027-03-05", "capacity": 3}]
    resources = [{"id": "crew", "capacity": 2, "changes": changes}]
    saved(activities, calendar="c0", calendars=calendars, resources=resources)
    return Rules(json.loads(Path("p.json").read_text()))


SHIFTS = [["08:00-12:00", "13:00-17:00"], ["22:00-06:00"], ["06:00-09:00"]]


@pytest.mark.parametrize("seed", range(12))
def test_plans_keep_the_rules(seed):
    rules = random_project(seed, 25, SHIFTS)
    result = solve("p.json", "--schedules", 300, "--backend", "reference", "--output", "plan.json")
    assert rules.check(result) == round(24 * result["makespan"])
    gantry("check", "p.json", "plan.json")
    free = solve("p.json", "--ignore-resources")
    assert rules.check(free, resources=False) == round(24 * result["makespan_without_resources"])
    assert result["lower_bound"] <= result["makespan"]


@pytest.mark.parametrize("seed", range(20))
def test_brute_force_finds_no_shorter_plan(seed):
    rules = random_project(seed, 4, [["08:00-10:00"], ["09:00-11:00"]])
    makespan = rules.check(solve("p.json", "--schedules", 2000, "--backend", "reference"))
    assert rules.beats(makespan + 1, {})
    # A list is sure to reach the best plan in which no successor starts first. It reaches most of the others.
    assert not rules.beats(makespan, {}, in_link_order=True)


def test_a_successor_can_take_a_resource_ahead_of_its_predecessor():
    activities = [
        {"id": "a", "duration": 5, "demands": {"crew": 1}},
        {"id": "b", "duration": 2, "demands": {"crew": 1}, "predecessors": [{"id": "a", "type": "SS", "lag": -2}]},
        {"id": "c", "duration": 10, "predecessors": ["b"]},
    ]
    Path("p.json").write_text(json.dumps({"resources": [{"id": "crew", "capacity": 1}], "activities": activities}))
    assert solve("p.json")["makespan"] == 12
    assert solve("p.json", "--set", "hold-chance=0")["makespan"] == 17


@pytest.mark.parametrize("policy", ["priority", "order"])
@pytest.mark.parametrize("seed", range(6))
def test_a_simulation_without_doubt_or_conflict_gives_the_critical_path_dates(seed, policy):
    random_project(seed, 25, SHIFTS)
    early = solve("p.json", "--ignore-resources", "--output", "early.json")
    words = ["--ignore-resources", "--weather", DATA / "weather.csv", "--policy", policy, "--scenarios", 3, "--json"]
    assert times(json.loads(gantry("evaluate", "p.json", "early.json", *words).stdout)) == times(early)


def test_late_dates_float_and_the_critical_path():
    activities = [
        {"id": "dig", "duration": 5},
        {"id": "pipe", "duration": 2, "predecessors": [{"id": "dig", "type": "SS", "lag": 2}]},
        {"id": "cure", "duration": "2ed", "predecessors": ["dig"]},
        {"id": "fill", "duration": 1, "predecessors": ["pipe", "cure"], "finish_by": "2027-03-05"},
    ]
    result = solve(saved(activities), "--ignore-resources")
    assert times(result)["pipe"] == ("03-03T00:00", "03-05T00:00")
    assert times(result)["fill"] == ("03-08T00:00", "03-09T00:00")
    assert result["critical_path"] == ["dig", "cure", "fill"]
    assert (result["activities"][3]["lateness"], result["activities"][3]["total_float"]) == (3, -1)
    assert result["activities"][1]["total_float"] == 0


def test_finished_work_stays_put_and_running_work_holds_its_resources():
    crane = {"demands": {"crane": 1}}
    activities = [
        {"id": "done", "duration": 9, "actual_start": "2027-03-01", "actual_finish": "2027-03-02"} | crane,
        {"id": "urgent", "duration": 1} | crane,
        {"id": "after", "duration": 9, "predecessors": ["urgent"]},
        {"id": "running", "duration": 9, "actual_start": "2027-03-03", "remaining_duration": 3} | crane,
    ]
    path = saved(activities, data_date="2027-03-08", resources=[{"id": "crane", "capacity": 1}])
    for weather in ([], ["--weather", DATA / "weather.csv", "--schedules", 500]):
        seen = times(solve(path, *weather))
        assert seen["done"] == ("03-01T00:00", "03-03T00:00")
        assert seen["running"] == ("03-03T00:00", "03-11T00:00")
        assert seen["urgent"] == ("03-11T00:00", "03-12T00:00")


def test_odds_fall_on_working_days():
    path = saved([{"id": "lift", "duration": 12, "weather": "lift"}], weather_limits={"lift": {"wind": {"max": 6}}})
    risk = solve(path, "--weather", DATA / "weather.csv")["risk"]
    assert risk["p50"] > 16
    assert all(date.fromisoformat(risk[f"{level}_date"]).weekday() < 5 for level in ("p50", "p80", "p90"))


@pytest.mark.parametrize(
    ("keys", "status", "words"),
    [
        ({"calendar": "idle"}, 2, "no working time"),
        ({"calendar": "moon"}, 2, "unknown calendar"),
        ({"actual_start": "2027-03-05", "actual_finish": "2027-03-02"}, 2, "lies before its actual start"),
        ({"not_before": "2027-02-30"}, 2, "not a date"),
        ({"predecessors": [{"id": "a", "type": "SS"}]}, 2, "cycle: a -> a"),
        ({"demands": {"crane": 3}}, 1, "never above 2"),
        ({"demands": {"crane": 2}, "not_before": "2027-06-01"}, 1, "no time was found"),
    ],
)
def test_bad_input_names_the_file_the_activity_and_the_cause(keys, status, words):
    changes = [{"from": "2027-04-01", "capacity": 2}, {"from": "2027-05-01", "capacity": 0}]
    calendars = [SITE, {"id": "idle", "workdays": []}] if keys.get("calendar") == "idle" else [SITE]
    path = saved(
        [{"id": "a", "duration": 2} | keys],
        calendars=calendars,
        resources=[{"id": "crane", "capacity": 0, "changes": changes}],
    )
    message = gantry("solve", path, status=status).stderr
    assert all(part in message for part in ("p.json", "'a'", words))


def test_a_paper_s_algorithm_says_what_it_lacks():
    assert (
        "cannot plan calendars"
        in gantry("solve", saved([{"id": "a", "duration": 1}]), "--algorithm=tail-ga", status=2).stderr
    )


def test_a_large_project_gets_all_its_scenarios():
    gantry("generate", "--activities", 8000, "--calendars", 2, "--rs", 1, "--output", "large.json")
    options = ["large.json", "--weather", "seasonal", "--ignore-resources", "--schedules", 1]
    assert solve(*options)["risk"]["scenarios"] == 10000
