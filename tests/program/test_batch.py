import json
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from conftest import GANTRY, essence, gantry, run, solve, table

STUDY = Path("study")


def stamps(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("*.json")}


def results(folder):
    return {path.name: essence(json.loads(path.read_text())) for path in folder.glob("*.json")}


def start(*words):
    return subprocess.Popen([GANTRY, *map(str, words)], stdout=subprocess.DEVNULL)


def wait_for_results(count, process):
    while len(stamps(STUDY)) < count and process.poll() is None:
        time.sleep(0.002)


@pytest.fixture(scope="module")
def study(projects, tmp_path_factory):
    """A batch's words, and the folder that they give when it is left alone."""
    words = ["batch", projects, "--schedules", 8000, "--seeds", "1-5", "--algorithms", "auto,position-eda"]
    folder = tmp_path_factory.mktemp("alone")
    gantry(*words, "--output", folder)
    return words, folder


def test_a_batch_killed_20_times_resumes_to_the_same_results(study):
    words, alone = study
    rng, finished = random.Random(1), {}
    for moment in sorted(rng.sample(range(100), 20)):
        process = start(*words, "--output", STUDY)
        wait_for_results(moment, process)
        time.sleep(rng.uniform(0, 0.02))
        process.kill()
        process.wait()
        finished = stamps(STUDY) | finished
    gantry(*words, "--output", STUDY)
    assert finished.items() <= stamps(STUDY).items()
    assert table(STUDY) == table(alone)
    assert results(STUDY) == results(alone)


def test_shards_merge_to_the_same_results(study):
    words, alone = study
    for shard in (1, 2, 3):
        gantry(*words, "--shard", f"{shard}/3", "--output", f"part{shard}")
        assert len(table(Path(f"part{shard}"))) == 40
    gantry("merge", "part1", "part2", "part3", "--output", STUDY)
    assert table(STUDY) == table(alone)
    assert results(STUDY) == results(alone)


def test_mpi_ranks_give_the_same_results(study):
    if "libmpi" not in run("ldd", GANTRY).stdout:
        pytest.skip("built without MPI")
    words, alone = study
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "-n", 2]
    run(*launcher, GANTRY, *words, "--output", STUDY)
    assert table(STUDY) == table(alone)
    assert results(STUDY) == results(alone)


def test_a_second_run_is_kept_out_and_an_interrupt_is_resumed(projects):
    words = ["batch", projects, "--output", STUDY]
    process = start(*words, "--schedules", 10**12)
    time.sleep(2)
    assert "another run" in gantry(*words, status=2).stderr
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    assert {"interrupted", "pending"} <= {row["status"] for row in table(STUDY)}
    gantry(*words, "--schedules", 100)
    assert {row["status"] for row in table(STUDY)} <= {"feasible", "optimal"}


def test_only_changed_jobs_are_redone_and_a_bad_file_fails_alone(projects):
    shutil.copytree(projects, "in")
    Path("in/=bad.json").write_text("{")
    words = ["batch", "in", "--schedules", 100, "--output", STUDY]
    gantry(*words, status=1)
    bad, *good = table(STUDY)
    assert (bad["instance"], bad["status"]) == ("'=bad.json", "error")
    assert "truncated" in bad["cause"]
    assert all(row["makespan"] for row in good)

    before = stamps(STUDY)
    shutil.copy("in/p01.json", "in/p00.json")
    shutil.copy("in/p01.json", "in/=bad.json")
    (STUDY / "p05.json.json").write_text("{")
    gantry(*words, "--threads", 1)
    assert {name for name, _ in stamps(STUDY).items() - before.items()} == {
        "p00.json.json",
        "p05.json.json",
        "=bad.json.json",
    }
    gantry(*words, "--seed", 2)
    assert not stamps(STUDY).items() & before.items()


def test_a_full_disk_loses_no_finished_job(projects):
    words = ["batch", projects, "--schedules", 100, "--output", STUDY]
    gantry(*words)
    before = results(STUDY)
    done = gantry(
        *words, "--seed", 2, status=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))
    )
    assert "cannot write" in done.stderr
    assert results(STUDY) == before
    assert not [name for name in os.listdir(STUDY) if name.endswith(".draft")]


def test_a_manifest_with_reference_values(projects):
    job = {"project": str(projects / "p00.json"), "options": {"algorithm": "tail-ga", "set": ["gap=1"], "seed": 3}}
    Path("jobs.json").write_text(json.dumps({"jobs": [job, job | {"options": {"weather": "seasonal"}}]}))
    Path("known.csv").write_text("instance,best_known\np00.json,100\n")
    gantry(
        "batch",
        "--manifest",
        "jobs.json",
        "--schedules",
        300,
        "--reference",
        "known.csv",
        "--output",
        STUDY,
        "--report",
        "study.html",
    )
    direct = solve(job["project"], "--algorithm", "tail-ga", "--set", "gap=1", "--seed", 3, "--schedules", 300)
    first, second = table(STUDY)
    assert float(first["percent_over_best_known"]) == direct["makespan"] - 100
    assert second["result"] == "p00.json~2.json"
    assert "tail-ga" in Path("study.html").read_text()


@pytest.mark.parametrize(("algorithm", "array"), [("auto", "L16"), ("mode-eda", "L25")])
def test_tuned_parameters_are_confirmed_and_read_back(projects, algorithm, array):
    done = gantry("tune", projects, "--algorithm", algorithm, "--array", array, "--schedules", 400, "--output", "tuned")
    assert "On 3 held-out runs" in done.stdout
    assert len(list(Path("tuned/runs").glob("*.treatment-*.json"))) == 9 * int(array[1:])
    assert not list(Path("tuned/runs").glob("p01.json.treatment-*"))
    chosen = json.loads(Path("tuned/parameters.json").read_text())["parameters"]
    result = solve(projects / "p00.json", "--parameters", "tuned/parameters.json", "--schedules", 100)
    assert (result["algorithm"], len(result["options"]["set"])) == (algorithm, len(chosen))
