"""An estimation-of-distribution search on random keys, with Gantry as its decoder: own_eda.py PROJECT"""

import sys

import gantry
import numpy as np

GENERATIONS, POPULATION, ELITE, LEARNING_RATE = 30, 500, 50, 0.5

project = gantry.read_project(sys.argv[1])
evaluator = gantry.Evaluator(project)
random = np.random.default_rng(1)
mean, deviation = np.zeros(len(project)), np.ones(len(project))
best = np.inf

for generation in range(GENERATIONS):
    keys = random.normal(mean, deviation, size=(POPULATION, len(project)))
    schedules = evaluator.decode(keys=keys, direction="justified", starts=True)
    assert schedules.starts is not None
    # The model learns from where the best schedules ended up, and not from the keys that they began as.
    elite = schedules.starts[np.argsort(schedules.makespans)[:ELITE]]
    elite /= elite.std()
    mean += LEARNING_RATE * (elite.mean(axis=0) - mean)
    deviation += LEARNING_RATE * (elite.std(axis=0) + 0.05 - deviation)
    best = min(best, schedules.makespans.min())
    print(f"generation {generation + 1}: mean {schedules.makespans.mean():.1f}, best {best:.0f}")
