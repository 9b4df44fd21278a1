from pathlib import Path

import pytest
from conftest import BUILD, ROOT, run


def run_example(source, *options):
    run("cmake", "-S", source, "-B", "consumer", "-G", "Ninja", *options)
    run("cmake", "--build", "consumer", "--parallel", 2)
    output = run("consumer/plan_a_project", ROOT / "data/footbridge.json", ROOT / "data/weather.csv").stdout
    assert "0 faults" in output
    assert "80% finish by 202" in output


def test_the_deb_runs_the_main_job_and_serves_find_package():
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", ".")
    (deb,) = Path().glob("gantry_*.deb")
    depends = run("dpkg-deb", "--field", deb, "Depends").stdout
    assert all(library in depends for library in ("libtbb", "libhwy", "libfmt"))
    assert "cuda" not in depends
    assert "Inst gantry" in run("apt-get", "--simulate", "install", deb.resolve()).stdout
    run("dpkg-deb", "--extract", deb, "root")
    usr = Path("root/usr").resolve()
    data = usr / "share/gantry/data"
    assert (
        "80% chance"
        in run(usr / "bin/gantry", "solve", data / "wind-farm.csv", "--weather", data / "weather.csv").stdout
    )
    assert "gantry solve" in (usr / "share/man/man1/gantry.1").read_text()
    complete = 'source "$0"; COMP_WORDS=(gantry solve --sche); COMP_CWORD=2; _gantry; echo "${COMPREPLY[@]}"'
    assert run("bash", "-c", complete, usr / "share/bash-completion/completions/gantry").stdout == "--schedules\n"
    run_example(usr / "share/gantry/examples/library", f"-DCMAKE_PREFIX_PATH={usr}")


def test_fetch_content_builds_from_a_git_url():
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    commit = run("git", "-C", ROOT, "rev-parse", "HEAD").stdout.strip()
    run_example(
        ROOT / "examples/library",
        f"-DGANTRY_GIT_URL={ROOT.as_uri()}",
        f"-DGANTRY_GIT_TAG={commit}",
        "-DGANTRY_CUDA=OFF",
        "-DCMAKE_CXX_FLAGS=-DHWY_COMPILE_ONLY_STATIC",
    )
