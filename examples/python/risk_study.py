"""From a schedule file to a plot of the odds for each size of crew: risk_study.py DATA_FOLDER PLOT.png"""

import sys
from pathlib import Path

import gantry
import matplotlib.pyplot as plt

data = Path(sys.argv[1])
weather = gantry.read_weather(data / "weather.csv")
figure, axes = plt.subplots()
for crew in (6, 9, 12):
    project = gantry.read_project(data / "school.xer", side_sheet=data / "school-rules.csv", capacities={"CREW": crew})
    result = gantry.solve(project, weather=weather, schedules=10_000, scenarios=2_000)
    assert result.risk is not None
    axes.plot(result.risk.percentiles, range(1, 100), label=f"crew of {crew}: P80 {result.risk.p80_date}")

print(result.to_pandas().nlargest(5, "criticality")[["id", "name", "criticality"]])
axes.set(xlabel="days from the start", ylabel="% chance of having finished", title="A made-up school")
axes.legend()
figure.savefig(sys.argv[2])
