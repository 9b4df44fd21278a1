"""The installed package. GANTRY names the program that it must agree with."""

import importlib.metadata
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import gantry
import numpy as np
import pandas
import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "data"
OWN_PROGRAM = Path(sys.executable).with_name("gantry")


def output_of(*words):
    return subprocess.run([str(word) for word in words], capture_output=True, text=True, check=True).stdout


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def project():
    output_of(OWN_PROGRAM, "generate", "--activities", 30, "--rs", 0.15, "--output", "p.json")
    return gantry.read_project("p.json")


def random_lists(project, count):
    activities = project.to_dict()["activities"]
    random = np.random.default_rng(0)
    lists = []
    for _ in range(count):
        listed = {}
        while len(listed) < len(activities):
            free = [
                i
                for i, a in enumerate(activities)
                if a["id"] not in listed and all(p in listed for p in a.get("predecessors", []))
            ]
            index = random.choice(free)
            listed[activities[index]["id"]] = index
        lists.append(list(listed.values()))
    return np.array(lists)


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("footbridge.json", {}),
        ("school.xer", {"durations": "u1"}),
        ("wind-farm.csv", {"weather": DATA / "weather.csv"}),
    ],
)
def test_the_same_result_as_the_program(file, options):
    result = gantry.solve(gantry.read_project(DATA / file), schedules=2000, seed=7, **options)
    words = [word for name, value in options.items() for word in (f"--{name}", value)]
    own = json.loads(
        output_of(os.environ["GANTRY"], "solve", DATA / file, "--schedules", 2000, "--seed", 7, "--json", *words)
    )
    for key in ("makespan", "schedules", "activities", "risk", "order", "waits", "start_date"):
        assert result.to_dict().get(key) == own.get(key)
    assert gantry.check(result.project, result) == []


@pytest.mark.parametrize("direction", ["forward", "backward", "justified"])
def test_decoded_schedules_are_valid(project, direction):
    lists = random_lists(project, 20)
    evaluator = gantry.Evaluator(project)
    schedules = evaluator.decode(lists, direction=direction, starts=True)
    activities = project.to_dict()["activities"]
    for makespan, starts in zip(schedules.makespans, schedules.starts, strict=True):
        rows = [
            {"id": a["id"], "start": s, "finish": s + a["duration"]} for a, s in zip(activities, starts, strict=True)
        ]
        assert gantry.check(project, {"makespan": makespan, "activities": rows}) == []
    for same in (
        {"keys": lists.argsort()},
        {"lists": np.asfortranarray(lists, np.uint8)},
        {"lists": lists.astype(np.int32)},
    ):
        assert (evaluator.decode(**same, direction=direction).makespans == schedules.makespans).all()
    if direction == "justified":
        assert (schedules.makespans <= evaluator.decode(lists).makespans).all()


@pytest.mark.parametrize("policy", ["order", "priority"])
def test_simulations_are_those_of_evaluate(project, policy):
    lists = random_lists(project, 3)
    outcomes = gantry.Evaluator(project, weather="seasonal").simulate(
        lists, policy=policy, scenarios=500, start_day=100
    )
    plan = {"policy": policy, "order": [project.ids[index] for index in lists[2]], "start_day": 100}
    assert outcomes.makespans.shape == (3, 500)
    assert outcomes.makespans[2].mean() == pytest.approx(
        gantry.evaluate(project, plan, weather="seasonal", scenarios=500).makespan
    )


def test_the_version_is_the_library_s():
    assert importlib.metadata.version("gantry") == gantry.__version__


def test_modes_and_budgets():
    modes = [{"duration": 1, "demands": {"fuel": 9}}, {"duration": np.int64(4)}]
    project = gantry.Project(
        [{"id": "a", "modes": modes}], resources=[{"id": "fuel", "capacity": 5, "renewable": False}]
    )
    schedules = gantry.Evaluator(project).decode([[0], [0]], modes=[[1], [2]])
    assert (schedules.makespans.tolist(), schedules.feasible.tolist()) == ([1, 4], [False, True])


def test_bad_input_names_its_row(project):
    evaluator = gantry.Evaluator(project)
    good = random_lists(project, 4)

    def changed(array, value):
        array = array.copy()
        array[2, : np.size(value)] = value
        return array

    for arguments, message in [
        ({"lists": changed(good, 2**40)}, "row 2: .* is no activity"),
        ({"lists": changed(good, good[2, 1])}, "row 2 is no permutation"),
        ({"lists": changed(good, good[2, ::-1])}, "row 2 breaks a link"),
        ({"lists": good, "modes": changed(np.ones_like(good), 2**32 + 1)}, "row 2: mode .* out of range"),
        ({"keys": changed(good * 1.0, np.nan)}, "row 2: the key"),
        ({"lists": good * 1.0}, "float64"),
        ({"lists": good[:, 1:]}, "shape"),
        ({"lists": [list(good[0]), [0]]}, "row 1 has 1 entries"),
    ]:
        with pytest.raises(gantry.InputError, match=message):
            evaluator.decode(**arguments)
    assert evaluator.decode(good[:0]).makespans.shape == (0,)
    with pytest.raises(ValueError, match=r"absent\.sm: cannot read"):
        gantry.read_project("absent.sm")
    with pytest.raises(TypeError, match="shedules"):
        gantry.solve(project, shedules=5)


def test_weather_from_arrays_is_that_from_the_file():
    table = pandas.read_csv(DATA / "weather.csv", comment="#", parse_dates=["date"])
    weather = gantry.Weather(table["date"], {name: table[name] for name in ("wind", "precipitation")})
    farm = gantry.read_project(DATA / "wind-farm.csv")
    from_arrays, from_file = (
        gantry.solve(farm, schedules=200, scenarios=200, weather=each) for each in (weather, DATA / "weather.csv")
    )
    assert from_arrays.risk == from_file.risk


def test_a_pickled_project_saves_an_xer_in_its_own_encoding():
    original = (DATA / "school.xer").read_text(encoding="cp1252")
    Path("site.xer").write_bytes(original.replace("Excavate", "Котлован").encode("cp1251", "replace"))
    project = gantry.read_project("site.xer", encoding="cp1251")
    copy = pickle.loads(pickle.dumps(project))
    assert copy._encoding == "cp1251"
    gantry.solve(copy, schedules=100).save("plan.xer")
    assert "Котлован".encode("cp1251") in Path("plan.xer").read_bytes()


def test_a_pickled_result_saves_the_same_files():
    project = gantry.read_project(DATA / "school.xer", side_sheet=DATA / "school-rules.csv")
    result = gantry.solve(project, weather=gantry.read_weather(DATA / "weather.csv"), schedules=500, scenarios=300)
    copy = pickle.loads(pickle.dumps(result))
    for form in ("json", "csv", "xlsx", "xml"):
        result.save(f"one.{form}")
        copy.save(f"other.{form}")
        assert Path(f"one.{form}").read_bytes() == Path(f"other.{form}").read_bytes()
    assert "Late steel" in copy._repr_html_()
    assert copy.to_pandas()["finish_time"].max().year == 2027


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_other_processes_can_solve(project, method):
    here = gantry.solve(project).makespan
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert [result.makespan for result in pool.map_async(gantry.solve, [project] * 2).get(120)] == [here] * 2


def test_ctrl_c_ends_long_work_and_progress_is_reported(project):
    stages = []

    def press(progress):
        stages.append(progress.stage)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        gantry.solve(project, weather="seasonal", schedules=10**12, progress=press)
    assert stages == ["search"]
    evaluator, lists = gantry.Evaluator(project, weather="seasonal"), random_lists(project, 20)
    # The timer can only fire if the simulation has let go of the interpreter.
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        evaluator.simulate(lists, scenarios=10**7)


def test_the_examples(project):
    lines = output_of(sys.executable, ROOT / "examples/python/own_eda.py", "p.json").splitlines()
    means = [float(line.split()[3].rstrip(",")) for line in lines]
    assert means[-1] < means[0]
    assert "criticality" in output_of(sys.executable, ROOT / "examples/python/risk_study.py", DATA, "odds.png")
    assert Path("odds.png").read_bytes().startswith(b"\x89PNG")


def test_a_study_and_a_decision():
    risks = [{"id": "strike", "chance": 0.5, "delay": 10, "cost": 100, "activities": ["a"]}]
    responses = [{"id": "talks", "cost": 30, "risks": {"strike": {"chance": 0.1}}}]
    project = gantry.Project([{"id": "a", "duration": 5}], risks=risks, responses=responses)
    study = gantry.solve(project, deadline=5, cost_target=0)
    assert (study.risk.cost.p80, study.causes[0]["days"], study.health["leads"]["count"]) == (100, 10, 0)
    assert study.risk.joint_chance == study.risk.planned_chance == pytest.approx(0.5, abs=0.02)
    decision = gantry.decide(project, deadline=5)
    assert [(point.cost, point.finish) for point in decision.front] == [(0, 15), (30, 5)]
    assert (decision.choice.responses, decision.responses[0].days) == (["talks"], 10)
    assert decision.after.risk == gantry.solve(project.with_responses(["talks"]), deadline=5).risk
    for name in ("decision.html", "plan.xml"):
        pickle.loads(pickle.dumps(decision)).save(name)
    assert "talks" in Path("decision.html").read_text()
    assert gantry.solve(gantry.read_project("plan.xml")).makespan == 5


def test_flow_policies_in_a_batch(project):
    lists = random_lists(project, 8)
    certain = gantry.Evaluator(gantry.read_project("p.json", estimates="*=100%..100%"))
    levelled = certain.decode(lists).makespans
    linked = certain.simulate(lists, policy="flow", scenarios=3).makespans[:, 0]
    assert (linked <= levelled).all()
    assert linked.mean() > 0.97 * levelled.mean()


def test_a_primavera_file_is_saved_with_its_links():
    result = gantry.solve(gantry.read_project(DATA / "school.xer"), schedules=500)
    result.save("plan.xer")
    assert gantry.solve(gantry.read_project("plan.xer"), ignore_resources=True).makespan == result.makespan


def test_the_extra_brings_the_converter():
    Path("plan.mpp").write_text("no schedule")
    with pytest.raises(gantry.InputError, match="damaged"):
        gantry.read_project("plan.mpp")


@pytest.mark.parametrize(
    "work",
    [
        "gantry.solve(project, weather='seasonal', time_limit=600)",
        "gantry.Evaluator(project, weather='seasonal').simulate(keys=[range(len(project))], scenarios=10**7)",
        "gantry.read_project('p.json')",
    ],
)
def test_python_exits_cleanly_with_a_daemon_thread_at_work(project, work):
    script = f"""
import threading, time, gantry
project = gantry.read_project('p.json')
def forever():
    while True: {work}
threading.Thread(target=forever, daemon=True).start()
time.sleep(0.3)
"""
    for _ in range(3):
        done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
        assert (done.returncode, done.stderr) == (0, "")


def test_a_program_written_against_the_second_release():
    assert output_of(sys.executable, ROOT / "tests/fixtures/5802660/program.py") == "ok\n"
