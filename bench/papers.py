#!/usr/bin/env python3
"""Rebuilds the tables of Gantry against the five papers. The referee checks every schedule."""

from statistics import fmean

from common import header, instances, makespans, paired, percent_over, require_shared, row, sample, solve_all

BEST, PATH = "best_known", "critical_path"
MODE_EDA = {"j10mm": 0.12, "j12mm": 0.14, "j14mm": 0.43, "j16mm": 0.59, "j18mm": 0.90, "j20mm": 1.28}
PUBLISHED = [
    ("position-eda", "j30", BEST, 0.14),
    ("position-eda", "j60", PATH, 11.43),
    ("position-eda", "j120", PATH, 33.61),
    *(("mode-eda", name, BEST, figure) for name, figure in MODE_EDA.items()),
    ("random-key-eda", "j10mm", BEST, 0.09),
    ("random-key-eda", "j20mm", BEST, 0.71),
    ("random-key-eda", "j30mm", PATH, 13.65),
    ("random-key-eda", "mmlib50", PATH, 26.20),
    ("random-key-eda", "mmlib100", PATH, 27.47),
]


def published_figures() -> None:
    header("Algorithm", "Set", "% over", "Gantry", "Published")
    for algorithm, name, base, figure in PUBLISHED:
        results = solve_all(instances(name), "--algorithm", algorithm, "--schedules", 5000)
        row(
            f"`{algorithm}`",
            name,
            "optimum" if base == BEST else "critical path",
            percent_over(base, instances(name), results),
            figure,
        )


def tuned_position_eda() -> None:
    settings = [
        f"--set={setting}" for setting in ("cumulative=1", "weight-power=3", "learning-rate=0.3", "swap-chance=0")
    ]
    for name in ("j60", "j120"):
        results = solve_all(instances(name), "--algorithm", "position-eda", "--schedules", 5000, *settings)
        row("`position-eda`, tuned", name, "critical path", percent_over(PATH, instances(name), results), "")


def other_readings() -> None:
    header("`random-key-eda` on 135 of mmlib50", "% over the critical path")
    paths = sample(instances("mmlib50"), 135)
    for setting in ("sigma-is-variance=0", "sigma-is-variance=1", "rank-by-start=1"):
        row(
            f"`{setting}`",
            percent_over(PATH, paths, solve_all(paths, "--algorithm", "random-key-eda", "--set", setting)),
        )


def tails_against_chance() -> None:
    header("Generation", "Tail-seeded", "Random", "Difference")
    paths = instances("j30", "_1.sm")
    for generation in (1, 5, 20, 100):
        options = ["--algorithm", "tail-ga", "--schedules", 50 * generation]
        tails, chance = (
            [
                percent_over(BEST, paths, solve_all(paths, *options, "--seed", seed, "--set", f"random-start={start}"))
                for seed in range(1, 21)
            ]
            for start in (0, 1)
        )
        row(generation, fmean(tails), fmean(chance), paired(tails, chance))


def weather_rivals() -> None:
    header("Method", "Mean days", "Against the row above")
    options = ["--algorithm", "weather-eda", "--weather", "seasonal", "--schedules", 30000]
    above: list[float] = []
    for setting in ("fixed-scenarios=0", "fixed-scenarios=10", "expected-durations=1"):
        days = makespans(solve_all(instances("j120", "_1.sm"), *options, "--set", setting))
        row(f"`{setting}`", fmean(days), paired(days, above) if above else "")
        above = days


if __name__ == "__main__":
    require_shared()
    published_figures()
    tuned_position_eda()
    other_readings()
    tails_against_chance()
    weather_rivals()
