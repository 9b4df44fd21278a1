#!/usr/bin/env python3
"""Plots quality against time on a sample of J120, into docs/quality-against-time.svg."""

import math

from common import ROOT, header, instances, percent_over, require_shared, row, sample, solve_all

LIMITS = (0.01, 0.03, 0.1, 0.3, 1.0)
COLOURS = {"auto": "#0072b2", "random-key-eda": "#d55e00", "position-eda": "#009e73"}


def plot(curves: dict[str, list[float]]) -> str:
    top = math.ceil(max(max(curve) for curve in curves.values()))
    xs = [50 + 190 * math.log10(limit / LIMITS[0]) for limit in LIMITS]
    parts = [
        '<rect width="560" height="290" fill="#fff"/>',
        '<text x="10" y="16">% over the best known makespan</text>',
    ]
    for level in range(top + 1):
        y = 250 - 220 * level / top
        parts.append(f'<path d="M50 {y:.0f}H430" stroke="#ddd"/><text x="30" y="{y + 4:.0f}">{level}</text>')
    parts += [f'<text x="{x - 14:.0f}" y="272">{limit:g} s</text>' for x, limit in zip(xs, LIMITS, strict=True)]
    for name, curve in curves.items():
        ys = [250 - 220 * value / top for value in curve]
        points = " ".join(f"{x:.0f},{y:.0f}" for x, y in zip(xs, ys, strict=True))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{COLOURS[name]}" stroke-width="2.5"/>')
        parts.append(f'<text x="438" y="{ys[-1] + 4:.0f}" fill="{COLOURS[name]}">{name}</text>')
    opening = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="560" height="290" font-family="sans-serif" font-size="13">'
    )
    return "\n".join([opening, *parts, "</svg>\n"])


if __name__ == "__main__":
    require_shared()
    paths = sample(instances("j120"), 8)
    header("Algorithm", *(f"{limit:g} s" for limit in LIMITS))
    measured = {}
    for algorithm in COLOURS:
        runs = (solve_all(paths, "--algorithm", algorithm, "--time-limit", limit) for limit in LIMITS)
        measured[algorithm] = [percent_over("best_known", paths, results) for results in runs]
        row(algorithm, *measured[algorithm])
    (ROOT / "docs/quality-against-time.svg").write_text(plot(measured))
