#!/usr/bin/env python3
"""Runs open instances for longer, and saves any new record: records.py SET SCHEDULES [SEED] [INSTANCE...]"""

import sys

from common import header, instances, known, require_shared, row, solve_all


def open_instances(name: str) -> list[str]:
    """Those whose best known makespan is not proved optimal."""
    return [path.name for path in instances(name) if known()[path]["lower_bound"] != known()[path]["best_known"]]


if __name__ == "__main__":
    require_shared()
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    name, schedules, seed = sys.argv[1], sys.argv[2], sys.argv[3] if len(sys.argv) > 3 else 1
    paths = {path.name: path for path in instances(name)}
    header("Instance", "Makespan", "Best known")
    for instance in sys.argv[4:] or open_instances(name):
        (result,) = solve_all([paths[instance]], "--schedules", schedules, "--seed", seed)
        row(instance, result["makespan"], known()[paths[instance]]["best_known"])
