#!/usr/bin/env python3
"""How wide `auto`'s batches are at ten million schedules, and how much of a one-thread run is the host's own work."""

from statistics import fmean

from common import header, instances, makespans, require_shared, row, solve_all

NUMBERS = (6, 12, 17, 27, 31, 38, 46, 57)

if __name__ == "__main__":
    require_shared()
    paths = [path for path in instances("j120") if path.name in {f"j120{number}_1.sm" for number in NUMBERS}]
    header("Search", "Mean batch", "Host's share, %", "Mean makespan")
    for policy in ("", "order", "priority"):
        weather = ["--weather=seasonal", f"--policy={policy}", "--scenarios=40000"] if policy else []
        results = solve_all(paths, "--schedules", 10_000_000, "--backend=cpu", *weather)
        batches, seconds, host = (
            sum(each["work"][key] for each in results) for key in ("batches", "seconds", "host_seconds")
        )
        width = round(sum(each["schedules"] for each in results) / batches)
        row(f"`{policy}`" if policy else "Without weather", width, 100 * host / seconds, fmean(makespans(results)))
