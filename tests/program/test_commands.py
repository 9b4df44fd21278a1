import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import jsonschema
import pytest
from conftest import BUILD, DATA, GANTRY, ROOT, WIND_FARM, essence, gantry, run, solve

BRIDGE = DATA / "footbridge.json"
FIXTURES = ROOT / "tests/fixtures/format-1"


def validate(document, name):
    jsonschema.validate(document, json.loads((DATA / f"schemas/{name}.schema.json").read_text()))


def test_every_command_has_help_with_examples():
    names = re.findall(r"^  (\w+)  ", gantry("--help").stdout, re.MULTILINE)
    assert {"solve", "evaluate", "check", "batch", "bench", "devices", "tune", "generate"} <= set(names)
    for name in names:
        assert f"gantry {name}" in gantry(name, "--help").stdout.split("Examples:")[1]


@pytest.mark.parametrize(
    "options",
    [
        "--schedules 0",
        "--schedules many",
        "--seed=-1",
        "--time-limit 0",
        "--nonsense",
        "--backend fpga",
        "--objective npv",
        "--station 1",
    ],
)
def test_bad_usage_exits_2_and_names_the_option(options):
    done = gantry("solve", BRIDGE, *options.split(), status=2)
    assert re.split("[ =]", options)[0][2:] in done.stderr
    assert done.stdout == ""


def test_an_absent_gpu_exits_3():
    assert (
        "cuda"
        in gantry("solve", BRIDGE, "--backend", "cuda", status=3, env=os.environ | {"CUDA_VISIBLE_DEVICES": ""}).stderr
    )


def test_infeasible_projects_and_invalid_plans_exit_1():
    result = solve(BRIDGE, "--capacity", "crew=3", status=1)
    assert result["status"] == "infeasible"
    validate(result, "result")
    plan = solve(BRIDGE, "--schedules", 500)
    plan["activities"][1]["start"] -= 1
    Path("plan.json").write_text(json.dumps(plan))
    assert "north" in gantry("check", BRIDGE, "plan.json", status=1).stderr
    gantry("evaluate", BRIDGE, "plan.json", "--weather", "seasonal", status=1)


def test_outputs_are_checked_before_the_search():
    endless = ["solve", *WIND_FARM, "--schedules", 10**12]
    assert "cannot write" in gantry(*endless, "--report", "absent/plan.html", status=2).stderr
    Path("mine.json").write_text(BRIDGE.read_text())
    gantry("solve", "mine.json", "--output", "./mine.json", status=2)
    assert Path("mine.json").read_text() == BRIDGE.read_text()


def test_an_interrupt_saves_the_best_plan(projects):
    process = subprocess.Popen(
        [GANTRY, "solve", projects / "p00.json", "--schedules", str(10**12), "--output", "plan.json"]
    )
    time.sleep(2)
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    assert json.loads(Path("plan.json").read_text())["interrupted"]
    gantry("check", projects / "p00.json", "plan.json")


def test_a_sheet_and_its_json_give_the_same_result():
    options = [*WIND_FARM[1:], "--schedules", 5000, "--earliest-start", "2027-01-01"]
    assert essence(solve(DATA / "wind-farm.csv", *options)) == essence(solve(DATA / "wind-farm.json", *options))


def test_a_result_holds_what_repeats_it():
    first = solve(*WIND_FARM, "--schedules", 5000, "--seed", 7, "--capacity", "main crane=2", "--years", "2012-2020")
    words = [f"--{name}={value}" for name, value in first["options"].items()]
    assert essence(solve(WIND_FARM[0], *words)) == essence(first)


def test_real_files_match_the_schemas():
    validate(solve(DATA / "depot.json", "--ignore-resources"), "result")
    for project in (BRIDGE, DATA / "wind-farm.json", DATA / "depot.json"):
        validate(json.loads(project.read_text()), "project")
    validate(json.loads(gantry("generate", "--modes", 3).stdout), "project")
    with pytest.raises(jsonschema.ValidationError):
        validate({"activities": [{"id": "a", "duration": 1, "durration": 1}]}, "project")
    validate(solve(BRIDGE, "--output", "plain.json"), "result")
    weather = ["--weather", DATA / "weather.csv", "--deadline", 40]
    validate(solve(BRIDGE, *weather, "--objective", "pareto", "--output", "front.json"), "result")
    compared = json.loads(gantry("evaluate", BRIDGE, "plain.json", "front.pareto-1.json", *weather, "--json").stdout)
    validate(compared, "result")
    assert compared["comparison"][1]["difference"]["makespan"]["ci95"][1] < 0


def test_files_of_format_1_still_open():
    gantry("check", FIXTURES / "project.json", FIXTURES / "schedule.json")
    again = gantry("evaluate", FIXTURES / "project.json", FIXTURES / "policy.json", "--weather", "seasonal", "--json")
    assert json.loads(again.stdout)["risk"]["mean"] == pytest.approx(
        json.loads((FIXTURES / "policy.json").read_text())["risk"]["mean"], rel=0.02
    )
    gantry("merge", FIXTURES / "batch", "--output", "study")
    assert Path("study/results.csv").read_text() == (FIXTURES / "batch/results.csv").read_text()
    gantry("batch", FIXTURES / "project.json", "--schedules", 500, "--seeds", "1-2", "--output", "study")
    assert Path("study/results.csv").read_text() == (FIXTURES / "batch/results.csv").read_text()


def test_bench_reports_each_back_end(projects):
    rows = json.loads(gantry("bench", projects / "p00.json", "--population", "20,40", "--threads", 1, "--json").stdout)
    assert [(row["backend"], row["population"]) for row in rows if row["backend"] != "cuda"] == [
        ("reference", 20),
        ("cpu", 20),
        ("reference", 40),
        ("cpu", 40),
    ]
    assert all(row["decodes_per_second"] > 0 and row["simulations_per_second"] > 0 for row in rows)


def test_the_manual_s_commands_run():
    for name, target in (("build", BUILD), ("data", DATA)):
        Path(name).symlink_to(target)
    ran = 0
    for page in ("README.md", "docs/guide.md"):
        for block in re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
            # These tests are themselves what scripts/build and scripts/test lead to.
            script = re.sub(r"^scripts/\w+( && )?.*?(?=build/gantry|$)", "", block, flags=re.MULTILINE)
            run("bash", "-euc", script)
            ran += script.count("build/gantry")
    assert ran >= 6


def test_the_listings_name_what_there_is():
    algorithms = gantry("algorithms").stdout
    assert re.findall(r"^([\w-]+):", algorithms, re.MULTILINE)[:2] == ["auto", "position-eda"]
    assert re.search(r"mate-tries .*\(4\)", algorithms)
    assert "gantry decide" in gantry("manual").stdout
    assert "--late-cost" in gantry("manual", "--completion").stdout
    table = gantry("bench", DATA / "footbridge.json", "--population", 20, "--scenarios", 20, "--repeats", 1).stdout
    assert re.search(r"reference +1 +20 +20 .* 1\.0× reference", table)


def test_the_devices_are_tested_and_reported():
    assert "equals reference" in gantry("devices", "--self-test", "--projects", 1).stdout
    run(BUILD / "tests/gantry_emulated", "devices", "--report", "gpu.html", "--projects", 1, env={"PATH": ""})
    assert "equals reference on 1 projects" in Path("gpu.html").read_text()
