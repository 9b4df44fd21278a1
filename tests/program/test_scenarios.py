"""What a scenario means, and the odds against calculations that share no code with Gantry."""

import json
import random
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from conftest import SHARED, as_read, by_id, dated_project, essence, gantry, needs_shared, project, solve, written

CASES = SHARED / "data/odds-cases"
DRAWS = 400_000
Z90 = NormalDist().inv_cdf(0.9)
rng = np.random.default_rng(1)


def times(result):
    return [(row["start_time"], row["finish_time"]) for row in result["activities"]]


def assert_agrees(odds, samples, scenarios=10_000):
    """The mean within four standard errors, and each percentile at its own share of the samples."""
    assert odds["mean"] == pytest.approx(samples.mean(), abs=4 * odds["std_error"] + 0.002 * samples.std())
    for level in (0.5, 0.8, 0.9):
        error = 4 * np.sqrt(level * (1 - level) / scenarios) + 0.002
        value = odds[f"p{round(100 * level)}"]
        assert (samples < value - 0.002).mean() - error < level < (samples <= value + 0.002).mean() + error


@pytest.mark.parametrize("seed", range(24))
def test_a_certain_delay_gives_the_dates_of_the_same_delay_typed_as_a_duration(seed):
    shape = ["--activities", 30, "--calendars", 3, "--working-hours", "--typed-links", 0.6, "--resources", 0]
    gantry("generate", *shape, "--seed", seed, "--output", "made.json")
    made = as_read("made.json")
    draw = random.Random(seed)
    tasks = [task for task in made["activities"] if task["duration"]]
    delays = {task["id"]: draw.randint(1, 20) for task in draw.sample(tasks, 4)}
    for task in tasks:
        task["duration"] = draw.randint(1, 9)
    risks = [{"id": name, "delay": days, "activities": [name]} for name, days in delays.items()]
    written("risky.json", json.dumps(made | {"risks": risks}))
    for task in tasks:
        task["duration"] += delays.get(task["id"], 0)
    typed = solve(written("typed.json", json.dumps(made)), "--ignore-resources")
    policy = ["order", "priority", "waits", "flow"][seed % 4]
    assert times(solve("risky.json", "--policy", policy, "--schedules", 200, "--scenarios", 5)) == times(typed)


def trigen(least, likely, most):
    """The triangle whose 10th and 90th percentiles these are."""
    low, high = least, most
    for _ in range(200):
        low, high = (
            least - np.sqrt(0.1 * (high - low) * (likely - low)),
            most + np.sqrt(0.1 * (high - low) * (high - likely)),
        )
    return rng.triangular(low, likely, high, DRAWS)


SHAPES = {
    "uniform": lambda: rng.uniform(30, 70, DRAWS),
    "triangular": lambda: rng.triangular(30, 45, 70, DRAWS),
    "pert": lambda: 30 + 40 * rng.beta(1 + 4 * 15 / 40, 1 + 4 * 25 / 40, DRAWS),
    "trigen": lambda: trigen(30, 45, 70),
    "normal": lambda: rng.normal(50, 20 / Z90, DRAWS),
    "lognormal": lambda: rng.lognormal(np.log(30 * 70) / 2, np.log(70 / 30) / 2 / Z90, DRAWS),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_distribution_as_an_estimate_a_delay_and_a_cost(shape):
    spread = {"min": 30, "likely": 45, "max": 70, "distribution": shape}
    assert_agrees(solve(project([{"id": "a", "duration": 40, "estimate": spread}]))["risk"], SHAPES[shape]())
    risk = {"id": "r", "chance": 0.6, "delay": spread, "cost": spread, "activities": ["a"]}
    odds = solve(project([{"id": "a", "duration": 40}], risks=[risk]))["risk"]
    happens = rng.random(DRAWS) < 0.6
    assert_agrees(odds, 40 + happens * SHAPES[shape]())
    assert_agrees(odds["cost"], happens * SHAPES[shape]())


def chain(count, **keys):
    return [{"id": n, "duration": 10, "predecessors": [n - 1] if n else []} | keys for n in range(count)]


@pytest.mark.parametrize("correlation", [0, 0.3, 0.9])
def test_correlation_within_a_group(correlation):
    group = {"id": "all", "activities": list(range(30)), "min": "80%", "max": "140%", "distribution": "normal"}
    result = solve(project(chain(30), estimates=[group | {"correlation": correlation}]))
    deviation = 3 / Z90 * np.sqrt(30 + 30 * 29 * correlation)
    assert_agrees(result["risk"], rng.normal(330, deviation, DRAWS))
    assert any("cancel out" in warning for warning in result.get("warnings", [])) == (correlation == 0)


def test_cost_runs_with_time_and_is_met_together_with_the_date():
    spread = {"min": 10, "max": 30, "distribution": "uniform"}
    activities = [
        {"id": "a", "duration": 20, "estimate": spread, "fixed_cost": 500, "daily_cost": 100},
        {"id": "b", "duration": 20, "estimate": spread, "predecessors": ["a"]},
        {"id": "site", "duration": 1, "kind": "level_of_effort", "daily_cost": 40},
    ]
    activities[2]["predecessors"] = [{"id": "a", "type": "SS"}, {"id": "b", "type": "FF"}]
    risks = [{"id": "luck", "chance": 0.3, "delay": -4, "cost": -300, "activities": ["b"]}]
    words = [project(activities, risks=risks), "--deadline", 42, "--cost-target", 4200]
    result = solve(*words)
    first, second = rng.uniform(10, 30, (2, DRAWS))
    lucky = rng.random(DRAWS) < 0.3
    finish = first + second - 4 * lucky
    cost = 500 + 100 * first + 40 * finish - 300 * lucky
    assert_agrees(result["risk"], finish)
    assert_agrees(result["risk"]["cost"], cost)
    assert result["risk"]["joint_chance"] == pytest.approx(((finish <= 42) & (cost <= 4200)).mean(), abs=0.02)
    assert result["risk"]["cost"]["target_chance"] == pytest.approx((cost <= 4200).mean(), abs=0.02)
    for days, money in result["risk"]["cost"]["frontier"]:
        assert ((finish <= days) & (cost <= money)).mean() == pytest.approx(0.8, abs=0.02)
    assert essence(solve(*words, "--backend", "reference")) == essence(result)


def test_milestones_branches_and_criticality():
    spread = {"min": 10, "max": 30, "distribution": "uniform"}
    activities = [
        {"id": "a", "duration": 20, "estimate": spread, "wbs": "left"},
        {"id": "m", "duration": 0, "predecessors": ["a"], "finish_by": "2027-03-15"},
        {"id": "b", "duration": 25},
    ]
    result = solve(project(activities, start="2027-03-01", wbs=[{"id": "left"}]))
    rows = by_id(result)
    assert rows["a"]["criticality"] == pytest.approx(0.25, abs=0.02)
    assert rows["b"]["criticality"] == pytest.approx(0.75, abs=0.02)
    assert rows["m"]["goal_chance"] == pytest.approx(0.25, abs=0.02)
    for odds in (*result["risk"]["milestones"], *result["risk"]["branches"]):
        assert (odds["p50"], odds["p80"]) == pytest.approx((20, 26), abs=0.5)
        assert (odds["planned_date"], odds["planned_chance"]) == ("2027-03-20", pytest.approx(0.5, abs=0.02))
    assert sum(result["risk"]["histogram"]["counts"]) == 10_000


def test_causes_that_mask_each_other_or_are_rare_still_show():
    activities = [{"id": "a", "duration": 10}, {"id": "b", "duration": 10}]
    risks = [{"id": name, "delay": 20, "activities": [name]} for name in "ab"]
    risks.append({"id": "flood", "chance": 0.1, "delay": 300, "activities": ["a", "b"]})
    causes = {each["name"]: each for each in solve(project(activities, risks=risks))["analysis"]["tornado"]}
    assert [causes[name]["days"] for name in ("a", "b", "flood")] == [0, 0, 0]
    assert causes["a"]["days_in_turn"] + causes["b"]["days_in_turn"] == 20
    assert (next(iter(causes)), causes["flood"]["mean_days"]) == ("flood", pytest.approx(30, abs=4))


def test_a_fixed_date_that_hides_delays_is_warned_of_and_can_be_relaxed():
    activities = [
        {"id": "a", "duration": 5},
        {"id": "b", "duration": 5, "predecessors": ["a"], "fixed_start": "2027-03-08"},
    ]
    path = dated_project(activities, risks=[{"id": "r", "chance": 0.4, "delay": 2, "activities": ["a"]}])
    held = solve(path, "--deadline", "2027-03-12")
    assert (held["risk"]["deadline_chance"], held["risk"]["override_share"]) == (1, pytest.approx(0.4, abs=0.02))
    assert any("overrode a link" in warning for warning in held["warnings"])
    relaxed = solve(path, "--deadline", "2027-03-12", "--relax-constraints")
    assert relaxed["risk"]["deadline_chance"] == by_id(relaxed)["b"]["goal_chance"] == pytest.approx(0.6, abs=0.02)


@needs_shared
def test_the_shared_cases_of_what_a_scenario_means():
    def p80(name, *options):
        weather = CASES / f"{name}-weather.csv"
        past = ["--weather", weather, "--weather-model", "history"] if weather.exists() else []
        return solve(CASES / f"{name}.json", *past, *options)["risk"]["p80_date"][5:]

    right = {"lead": "06-02", "finish-to-finish": "03-26", "finish-to-finish-chain": "05-28", "milestone-risk": "03-26"}
    assert {name: p80(name) for name in right} == right
    assert p80("late-crane") == "03-13"
    assert {p80("history", "--seed", seed) for seed in range(1, 7)} == {"05-09"}
    assert p80("two-rows", "--side-sheet", CASES / "two-rows.csv") == "04-27"
    hourly = ["--weather", CASES / "pausable-weather.csv", "--weather-model", "history", "--by-hours"]
    assert solve(CASES / "pausable.json", *hourly)["makespan"] == pytest.approx(10.25, abs=0.05)
    removed = by_id(solve(CASES / "as-late.json", "--ignore-resources"))["remove crane"]
    assert "2027-07-16" < removed["finish_time"] < "2027-07-22"
    assert solve(CASES / "daily-cost.json", "--durations", "u1")["risk"]["cost"]["mean"] == pytest.approx(1e4, rel=0.01)


@needs_shared
def test_the_shared_cases_of_plans_and_studies():
    assert by_id(solve(CASES / "finish-by.json"))["m"]["goal_chance"] == 1
    assert solve(CASES / "deferred-cost.json", "--objective", "npv")["risk"]["npv"]["mean"] >= 404_476
    assert "no chain of links" in solve(CASES / "open-ends.json", "--deadline", "2027-07-02")["warnings"][0]
    mandatory = [CASES / "mandatory.json", "--deadline", "2027-04-23"]
    assert any("overrode" in warning for warning in solve(*mandatory)["warnings"])
    assert solve(*mandatory, "--relax-constraints")["risk"]["deadline_chance"] == pytest.approx(0.05, abs=0.03)
    parallel = solve(CASES / "parallel-risks.json")["analysis"]["tornado"]
    assert sum(cause["days_in_turn"] for cause in parallel if cause["kind"] == "risk") == pytest.approx(28, abs=1)
    assert solve(CASES / "rare-risk.json")["analysis"]["tornado"][0]["mean_days"] == pytest.approx(42, abs=4)
    solve(CASES / "export.json", "--xml", "plan.xml")
    assert sorted(task["duration"] for task in as_read("plan.xml")["activities"]) == [10, 20, 20, 20]
    assert "<ConstraintDate>" not in Path("plan.xml").read_text()
