"""Responses, and the choice among them."""

import json
import signal
import subprocess
import time
from pathlib import Path

import pytest
from conftest import DATA, GANTRY, SCHOOL, WEEKDAYS, dated_project, gantry, project, solve, written
from test_report import HOSTILE, render


def decide(*words):
    return json.loads(gantry("decide", *words, "--json").stdout)


def front(decision):
    return [(point["cost"], point["finish"]) for point in decision["front"]]


def parallel_paths():
    """No response helps alone. The ranges are so narrow that the finishes can be worked out."""
    activities = [{"id": name, "duration": days} for name, days in (("a", 20), ("b", 20), ("idle", 2))]
    responses = [
        {"id": "a little", "cost": 10, "activities": ["a"], "days": 2},
        {"id": "a lot", "cost": 50, "activities": ["a"], "percent": 50, "excludes": ["a little"]},
        {"id": "road", "cost": 5},
        {"id": HOSTILE, "cost": 20, "activities": ["b"], "percent": 60, "requires": ["road"]},
        {"id": "waste", "cost": 1, "activities": ["idle"], "days": 1},
    ]
    return project(activities, responses=responses)


def test_the_front_and_each_kind_of_choice():
    path = parallel_paths()
    decision = decide(path, "--deadline", 19)
    assert front(decision) == [(0, 20), (35, 18), (75, 12)]
    assert (decision["choice"]["responses"], decision["meets_deadline"]) == (["a little", "road", HOSTILE], True)
    values = {each["id"]: (each["days"], each.get("why_nothing")) for each in decision["responses"]}
    assert (values["a little"], values["waste"]) == ((2, None), (0, "off the critical path"))
    assert decide(path, "--spend", 74)["choice"]["cost"] == 35
    assert [decide(path, "--deadline", 10, "--late-cost", each)["choice"]["cost"] for each in (9, 10)] == [0, 75]
    nothing = decide(path, "--deadline", 20)
    assert (nothing["choice"]["cost"], nothing["responses"][0]["why_nothing"]) == (0, "masked by another")
    nearest = decide(path, "--deadline", 11)
    assert (nearest["choice"]["cost"], nearest["meets_deadline"]) == (75, False)
    assert "No set of responses" in gantry("decide", path, "--deadline", 11).stdout


def test_the_report_draws_the_decision():
    gantry("decide", parallel_paths(), "--deadline", 19, "--report", "decision.html")
    seen = render("decision.html", 360)
    assert (seen["fetching"], seen["width"] <= 360) == (0, True)
    for words in ("Buy 3 responses for 35", "What an earlier finish costs", "off the critical path", HOSTILE):
        assert words in seen["text"]


@pytest.mark.parametrize(
    "effect",
    [
        {"risks": {"strike": {"chance": 0.05}}},
        {"risks": {"strike": {"delay": {"min": 1, "max": 3}}}},
        {"risks": {"strike": {"percent": 40}}},
        {"risks": {"slow": {"percent": 110}}},
        {"activities": ["lift", "fit"], "percent": 70},
        {"activities": ["fit"], "calendar": "every day"},
        {"capacity": {"crew": 2}},
        {"weather_limits": {"windy": {"wind": {"max": 12}}}},
    ],
    ids=json.dumps,
)
def test_a_patch_earns_what_the_response_earns_when_it_is_taken(effect):
    activities = [
        {"id": "lift", "duration": 20, "weather": "windy", "demands": {"crew": 1}},
        {"id": "fit", "duration": 20, "demands": {"crew": 1}, "estimate": {"min": 15, "max": 30}},
    ]
    days = {"week": WEEKDAYS, "every day": [*WEEKDAYS, "sat", "sun"]}
    path = dated_project(
        activities,
        calendars=[{"id": name, "workdays": week, "hours": ["08:00-16:00"]} for name, week in days.items()],
        resources=[{"id": "crew", "capacity": 1}],
        weather_limits={"windy": {"wind": {"max": 4}}},
        risks=[{"id": "strike", "chance": 0.5, "delay": 10, "activities": ["fit"]}],
        drivers=[{"id": "slow", "percent": 150, "activities": ["fit"]}],
        responses=[{"id": "it", "cost": 7} | effect],
    )
    words = [path, "--weather", DATA / "weather.csv"]
    decision = decide(*words, "--schedules", 30_000, "--spend", 7, "--xml", "plan.xml")
    before, after = (solve(*words, "--schedules", 2000, *take)["risk"]["p80"] for take in ([], ["--take", "it"]))
    assert before - after > 4
    assert decision["responses"][0]["days"] == pytest.approx(before - after, abs=3.5)
    assert front(decision) == [(0, pytest.approx(before, abs=3.5)), (7, pytest.approx(after, abs=3.5))]
    assert decision["schedules"] <= 30_000


def many_responses(stages):
    """Stages in series, each of two parallel tasks. A day off a stage costs both of its responses."""
    activities, responses = [], []
    for stage in range(stages):
        for side in "ab":
            before = [f"{stage - 1}{each}" for each in "ab" if stage]
            activities.append({"id": f"{stage}{side}", "duration": 10, "predecessors": before})
            responses.append(
                {"id": f"{stage}{side}", "cost": 1 + stage * 7 % 20, "activities": [f"{stage}{side}"], "days": 1}
            )
    return project(activities, responses=responses)


def test_the_search_finds_the_optimum_where_no_response_helps_alone():
    decision = decide(many_responses(20), "--deadline", 192, "--schedules", 1_500_000, "--scenarios", 100)
    assert decision["choice"]["cost"] == 2 * sum(range(1, 9))


def test_the_front_is_the_same_on_every_back_end_and_thread_count():
    words = [many_responses(8), "--estimate", "*=80%..130%", "--schedules", 60_000, "--scenarios", 200]
    engines = (["--threads", 1], ["--threads", 2], ["--backend", "reference"])
    first, *others = (decide(*words, "--deadline", 84, *engine)["front"] for engine in engines)
    assert others == [first, first]


@pytest.mark.parametrize("seed", range(1, 7))
def test_a_set_that_meets_the_deadline_only_by_luck_is_not_recommended(seed):
    responses = [
        {"id": "nearly", "cost": 1, "risks": {"r": {"chance": 0.203}}},
        {"id": "enough", "cost": 2, "risks": {"r": {"chance": 0.19}}},
    ]
    risks = [{"id": "r", "chance": 0.5, "delay": 9, "activities": ["a"]}]
    path = project([{"id": "a", "duration": 5}], risks=risks, responses=responses)
    assert decide(path, "--deadline", 5, "--seed", seed)["choice"]["responses"] == ["enough"]


def test_an_interrupt_saves_the_front_so_far():
    words = ["decide", many_responses(40), "--estimate", "*=80%..130%", "--time-limit", "600", "--output", "out.json"]
    with subprocess.Popen([GANTRY, *words], stdout=subprocess.DEVNULL) as process:
        time.sleep(2)
        process.send_signal(signal.SIGINT)
    saved = json.loads(Path("out.json").read_text())
    assert (process.returncode, saved["interrupted"]) == (130, True)
    assert saved["front"][-1]["finish"] < saved["front"][0]["finish"]


def test_the_guide_s_decision_can_be_taken_and_checked():
    words = [*SCHOOL, "--register", DATA / "school-responses.csv", "--deadline", "2027-09-03"]
    decision = decide(*words, "--schedules", 300_000)
    assert decision["choice"]["risk"]["deadline_chance"] >= 0.8 > decision["before"]["risk"]["deadline_chance"]
    taken = [f"--take={name}" for name in decision["choice"]["responses"]]
    again = gantry(
        "evaluate", words[0], written("plan.json", json.dumps(decision["after"])), *words[1:], *taken, "--json"
    )
    assert json.loads(again.stdout)["risk"] == decision["choice"]["risk"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("x,5,nobody,80%,,", "nobody"),
        ("x,5,a,100%,,", "no effect"),
        ("x,5,a,80%,ok,ok", "excludes"),
        ("x,5,a,80%,,absent", "no response 'absent'"),
        ("x,,a,80%,,", "Response cost"),
    ],
)
def test_a_bad_response_names_its_file_and_row(row, cause):
    rules = written("rules.csv", f"Response,Response cost,ID,Percent,Excludes,Requires\nok,1,a,90%,,\n{row}\n")
    message = gantry("decide", project([{"id": "a", "duration": 5}]), "--side-sheet", rules, status=2).stderr
    assert "rules.csv: line 3" in message
    assert cause in message


def test_taking_responses_keeps_their_rules():
    path = parallel_paths()
    assert solve(path, "--take", "a lot", "--take", "road", "--take", HOSTILE)["makespan"] == 12
    for taken, cause in ((["a lot", "a little"], "excludes"), ([HOSTILE], "requires"), (["?"], "no response")):
        assert cause in gantry("solve", path, *(f"--take={name}" for name in taken), status=2).stderr
