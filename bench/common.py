"""What the benchmark scripts share. GANTRY_SHARED names the folder with the benchmark sets and yardsticks."""

import csv
import datetime
import importlib
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
GANTRY = Path(os.environ.get("GANTRY", ROOT / "build/gantry"))
SHARED = Path(os.environ.get("GANTRY_SHARED", ROOT.parent / "shared"))
KNMI = [
    "--weather",
    str(SHARED / "data/weather/knmi-273-daily.txt"),
    "--column=wind=FG*0.1",
    "--column=precipitation=RH*0.1",
]

Result = dict[str, Any]


def require_shared() -> None:
    if not (SHARED / "data").is_dir():
        print(f"Skipped: no benchmark data in {SHARED}; set GANTRY_SHARED.")
        sys.exit(0)


def output_of(*words: object) -> str:
    return subprocess.run([str(word) for word in words], stdout=subprocess.PIPE, text=True, check=True).stdout


def cost(*words: object) -> tuple[float, float]:
    """Seconds, and peak MiB as the system last saw it: a child's own rusage would include this interpreter."""
    began, peak = time.perf_counter(), 0.0
    process = subprocess.Popen([str(word) for word in words], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
            if line.startswith("VmHWM"):
                peak = int(line.split()[1]) / 1024
        time.sleep(0.02)
    if process.returncode != 0:
        raise RuntimeError(f"{words} failed")
    return time.perf_counter() - began, peak


def gantry(*words: object) -> Any:
    return json.loads(output_of(GANTRY, *words, "--json"))


@cache
def known() -> dict[Path, dict[str, int]]:
    with (SHARED / "data/best-known.csv").open() as file:
        return {
            SHARED / "data/instances" / row["set"] / row["instance"]: {
                key: int(row[key] or 0) for key in ("best_known", "critical_path", "lower_bound")
            }
            for row in csv.DictReader(file)
        }


def instances(name: str, ending: str = "") -> list[Path]:
    return [path for path in known() if path.parent.name == name and path.name.endswith(ending)]


def sample(paths: Sequence[Path], count: int) -> list[Path]:
    """Evenly spaced, so that no one picks them."""
    return [paths[(2 * index + 1) * len(paths) // (2 * count)] for index in range(count)]


def knmi_days() -> dict[datetime.date, dict[str, float]]:
    """Read here, apart from Gantry's reader. Days that lack a value are left out."""
    lines = (SHARED / "data/weather/knmi-273-daily.txt").read_text().split("# STN")[-1].replace(" ", "").splitlines()
    return {
        datetime.date.fromisoformat(line["YYYYMMDD"]): {
            "wind": int(line["FG"]) / 10,
            "precipitation": int(line["RH"]) / 10,
        }
        for line in csv.DictReader(lines)
        if line["FG"] and line["RH"]
    }


def referee() -> Any:
    sys.dont_write_bytecode = True
    sys.path.append(str(SHARED / "tools"))
    return importlib.import_module("referee")


def judge(path: Path, result: Result) -> None:
    """Has the referee check a schedule, and keeps it, with the value that it beat, if it beats the best known."""
    if "risk" in result or path not in known():
        return
    judge_module = referee()
    record = ROOT / "bench/records" / path.parent.name / f"{path.name}.json"
    best_known = known()[path]["best_known"]
    best = min(best_known, json.loads(record.read_text())["makespan"]) if record.exists() else best_known
    if judge_module.check(judge_module.read_project(path), result) < best:
        record.parent.mkdir(parents=True, exist_ok=True)
        record.write_text(json.dumps({"beats": best_known} | result) + "\n")


def solve_all(paths: Sequence[Path], *options: object) -> list[Result]:
    """Timed jobs run one by one, each with every core; others run as a batch."""
    if "--time-limit" in options:
        results = [gantry("solve", path, *options) for path in paths]
    else:
        with tempfile.TemporaryDirectory() as folder:
            output_of(GANTRY, "batch", *paths, *options, "--output", folder)
            results = [json.loads(Path(folder, f"{path.name}.json").read_text()) for path in paths]
    for path, result in zip(paths, results, strict=True):
        judge(path, result)
    return results


def percent_over(base: str, paths: Sequence[Path], results: Sequence[Result]) -> float:
    pairs = zip(paths, results, strict=True)
    return statistics.fmean(100 * (result["makespan"] / known()[path][base] - 1) for path, result in pairs)


def makespans(results: Iterable[Result]) -> list[float]:
    return [result["makespan"] for result in results]


def paired(values: Sequence[float], others: Sequence[float]) -> str:
    """The mean difference, with its 95% interval."""
    differences = [value - other for value, other in zip(values, others, strict=True)]
    margin = 1.96 * statistics.stdev(differences) / math.sqrt(len(differences))
    return f"{statistics.fmean(differences):+.2f} ± {margin:.2f}"


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))
