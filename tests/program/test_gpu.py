"""The CUDA source under the host emulation."""

import json
import os
import platform
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD, DATA, ROOT, SCHOOL, SHARED, WIND_FARM, essence, gantry, needs_shared, run, solve

EMULATED = BUILD / "tests/gantry_emulated"
BARRIERS = [
    (path.name, number)
    for path in sorted((ROOT / "kernels/cuda").rglob("*.cuh"))
    for number, line in enumerate(path.read_text().splitlines(), 1)
    if "__syncwarp()" in line
]


def under_sanitizer(*words, **environment):
    # GCC 12's ThreadSanitizer cannot start where addresses are widely randomised.
    fixed = ["setarch", platform.machine(), "-R"]
    prefix = fixed if subprocess.run([*fixed, "true"], capture_output=True).returncode == 0 else []
    environment |= os.environ | {"TSAN_OPTIONS": "halt_on_error=1 symbolize=0"}
    return subprocess.run(
        [*prefix, BUILD / "tests/cuda_races", *words], capture_output=True, text=True, env=environment
    )


def emulated(*words, status=0, **environment):
    return run(EMULATED, *words, status=status, env=os.environ | environment)


def test_no_lanes_race():
    done = under_sanitizer()
    assert done.returncode == 0, done.stderr[:3000]


@pytest.mark.parametrize(("file", "line"), BARRIERS)
def test_lanes_race_without_each_barrier(file, line):
    assert "data race" in under_sanitizer(CUDA_HOST_DROP_BARRIER=file, CUDA_HOST_DROP_LINE=str(line)).stderr


@pytest.mark.parametrize(
    ("misuse", "message"), [("host-pointer", "not into its device's memory"), ("early-reuse", "reused before")]
)
def test_the_emulation_catches_misuse(misuse, message):
    assert under_sanitizer("none").returncode == 0
    assert message in under_sanitizer(misuse).stderr


def test_the_first_command_gives_the_same_plan_and_odds_as_on_the_cpu():
    result = json.loads(emulated("solve", *WIND_FARM, "--backend", "cuda", "--json").stdout)
    assert result["backend"] == "cuda"
    assert essence(result) == essence(solve(*WIND_FARM, "--backend", "cpu"))


def test_the_guide_s_study_and_decision_give_the_same_odds_as_on_the_cpu():
    study = [
        *SCHOOL,
        "--latest-start",
        "2027-06-30",
        "--deadline",
        "2027-12-23",
        "--schedules",
        20_000,
        "--scenarios",
        1000,
    ]
    assert essence(json.loads(emulated("solve", *study, "--backend=cuda", "--json").stdout)) == essence(solve(*study))
    words = ["decide", *study, "--register", DATA / "school-responses.csv", "--json"]
    assert json.loads(emulated(*words, "--backend=cuda").stdout)["front"] == json.loads(gantry(*words).stdout)["front"]


@needs_shared
def test_the_hotel_s_study_gives_the_same_odds_as_on_the_cpu():
    data = SHARED / "data"
    words = [data / "schedules/hotel.xer", "--project", "HBTF-2", "--ignore-resources", "--scenarios", 200]
    words += ["--side-sheet", data / "odds-cases/hotel-rules.csv", "--weather", data / "weather/long/cabauw.csv"]
    result = json.loads(emulated("solve", *words, "--backend=cuda", "--json").stdout)
    assert essence(result) == essence(solve(*words))
    assert len(result["analysis"]["tornado"]) == 7


def test_a_fault_under_cuda_saves_the_best_plan(projects):
    words = ["solve", projects / "p00.json", "--backend", "cuda", "--schedules", 5000, "--output", "plan.json"]
    assert "launch failure" in emulated(*words, status=3, CUDA_HOST_FAULT="launch:20").stderr
    gantry("check", projects / "p00.json", "plan.json")


def test_a_fault_under_auto_goes_on_with_the_cpu(projects):
    done = emulated("solve", projects / "p00.json", "--time-limit", 1.6, "--json", CUDA_HOST_FAULT="launch:1")
    assert json.loads(done.stdout)["backend"] == "cpu"
    assert "the CPU did the work instead" in done.stderr


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_batch_spreads_over_the_usable_devices(projects, ranks):
    if ranks > 1 and not shutil.which("mpirun"):
        pytest.skip("no mpirun")
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", ranks] if ranks > 1 else []
    options = [projects, "--schedules", 40, "--seeds", "1-3", "--output"]
    run(
        *launcher,
        EMULATED,
        "batch",
        *options,
        "gpu",
        "--backend=cuda",
        env=os.environ | {"CUDA_HOST_DEVICES": "86,61,90"},
    )
    gantry("batch", *options, "cpu")
    results = {path.name: json.loads(path.read_text()) for path in Path("gpu").glob("*.json")}
    assert {result["device"] for result in results.values()} == {0, 2}
    for name, result in results.items():
        assert essence(result) == essence(json.loads(Path("cpu", name).read_text()))


@pytest.mark.parametrize("status", [0, 1])
def test_one_command_reports_on_a_gpu(status):
    stand_in = Path("compute-sanitizer")
    stand_in.write_text(f'#!/bin/sh\necho "<stand-in> $2"\nexit {status}\n')
    stand_in.chmod(0o755)
    emulated("devices", "--report", "gpu.html", "--projects", 1, status=status, PATH=str(Path.cwd()))
    page = Path("gpu.html").read_text()
    for words in ("equals reference on 1 projects", "priority simulations", "&#60;stand-in&#62; racecheck"):
        assert words in page
    assert ("FAILED" in page) == (status == 1)


@pytest.mark.parametrize(
    ("present", "built"), [("8.6\\n8.6\\n9.0", "86;90"), ("6.1", "75"), ("13.0", "120"), ("", "75")]
)
def test_the_build_is_for_the_gpus_that_are_present(present, built):
    for name, text in (("nvidia-smi", present), ("nvcc", "compute_120 compute_61 compute_75 compute_86 compute_90")):
        Path(name).write_text(f'#!/bin/sh\nprintf "{text}"\n')
        Path(name).chmod(0o755)
    Path("ask.cmake").write_text(
        f'include({ROOT}/cmake/architectures.cmake)\ngantry_present_architectures(found)\nmessage("${{found}}")\n'
    )
    environment = os.environ | {"PATH": f"{Path.cwd()}:{os.environ['PATH']}"}
    assert run("cmake", "-DCMAKE_CUDA_COMPILER=nvcc", "-P", "ask.cmake", env=environment).stderr.strip() == built
